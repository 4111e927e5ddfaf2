// The checks inside a multi grader. Their weights write its formula, as long as it is a weighted mean.

import { h, options } from "./dom.js";
import { Slot, drawKind, removeButton } from "./form.js";

const NUMBER = String.raw`\d*\.?\d+(?:e[+-]?\d+)?`;
const withoutSpaces = (text) => String(text).replace(/\s/g, "");
const rounded = (number) => Number(number.toPrecision(12)); // So that 0.1 + 0.2 is 0.3.

/** A part's score on 0 to 1, so that a weight means the same whatever its scale. */
function scaledTerm(key, part) {
  const [low, high] = part?.range ?? (part?.scale === "one_to_five" ? [1, 5] : [0, 1]);
  return low === 0 && high === 1 ? key : `(${key} - ${low}) / ${rounded(high - low)}`;
}

/** The formula for the weighted mean of the parts' scores. */
function formulaFor(graders, weights) {
  const terms = Object.entries(graders).map(([key, part]) => `${weights[key]} * ${scaledTerm(key, part)}`);
  const total = Object.keys(graders).reduce((sum, key) => sum + weights[key], 0);
  return `(${terms.join(" + ")}) / ${rounded(total)}`;
}

/** The weights that a formula amounts to, or null if it is anything but a weighted mean. */
function weightsIn(formula, graders) {
  const text = withoutSpaces(formula);
  const weights = {};
  for (const key of Object.keys(graders)) {
    if (!/^\w+$/.test(key)) return null;
    // The weight may stand before the key or after it: 2*key, 2*(key… or key*2.
    const found = text.match(new RegExp(String.raw`(${NUMBER})\*\(?${key}\b|\b${key}\*(${NUMBER})`));
    if (!found) return null;
    weights[key] = Number(found[1] ?? found[2]);
  }
  // A mean is either a sum of weight * key whose weights add up to 1, or what formulaFor writes.
  const isPlainSum = /^[\w.+*]+$/.test(text.replace(/\(([\w.*]+)\)/g, "$1"));
  const isMean = isPlainSum && text.split(/[+*]/).length === 2 * Object.keys(graders).length && rounded(Object.values(weights).reduce((a, b) => a + b, 0)) === 1;
  return isMean || text === withoutSpaces(formulaFor(graders, weights)) ? weights : null;
}

/** A name like `wanted` that a formula can use, and that no part has yet. */
function unusedKey(graders, wanted) {
  const base = wanted.replace(/\W+/g, "_").replace(/^(?=\d|$)/, "check_");
  let key = base;
  for (let copy = 2; Object.hasOwn(graders, key); copy++) key = `${base}_${copy}`;
  return key;
}

function labelled(title, className, control) {
  return h("label", { className: `field ${className}` }, title, control);
}

/** The widget for a multi's parts: each one's name, weight and fields, and a menu to add another. */
export function parts(slot) {
  const { form } = slot;
  const isList = Array.isArray(slot.value);
  const graders = isList ? Object.fromEntries(slot.value.map((part) => [part?.name, part])) : slot.value ?? {};
  const formula = new Slot(form, { required: true }, ["calculate_output"]);
  const weights = weightsIn(formula.value ?? "", graders);
  const evenWeights = Object.fromEntries(Object.keys(graders).map((key) => [key, 1]));

  const change = (changed, newWeights) => {
    if (newWeights) formula.set(formulaFor(changed, newWeights));
    slot.replace(changed);
  };

  const rename = (key, typedName) => {
    const name = unusedKey(graders, typedName);
    const renamed = (object) => Object.fromEntries(Object.entries(object).map(([old, value]) => [old === key ? name : old, value]));
    formula.set(String(formula.value ?? "").replace(/[A-Za-z_]\w*/g, (word) => (word === key ? name : word)));
    change(renamed(graders));
  };

  const setWeight = (key, weight) => {
    weights[key] = Math.max(weight, 0);
    formula.set(formulaFor(graders, weights));
    document.getElementById(formula.id).value = formula.value;
  };

  const drawPart = ([key, part], index) => {
    const path = [...slot.path, isList ? index : key];
    const kind = form.setup.kinds[part?.type];
    const fields = kind?.fields.filter((field) => !["name", "pass_threshold", "required_pass_rate"].includes(field.key));
    const { [key]: _, ...others } = graders;
    return h("div", { className: "member", "data-path": JSON.stringify(path) },
      labelled(`${kind?.title ?? "Check"}, called`, "", h("input", { value: key, onchange: ({ target }) => rename(key, target.value) })),
      weights && labelled("Weight", "number-field", h("input", { type: "number", min: 0, step: "any", value: weights[key], oninput: ({ target }) => setWeight(key, Number(target.value)) })),
      fields && h("div", { className: "field tall stack" }, drawKind(new Slot(form, {}, path, path), fields)),
      removeButton("check", () => change(others, weights)),
    );
  };

  const add = ({ target }) => {
    const { name: _, ...part } = structuredClone(form.setup.kinds[target.value].starter);
    const key = unusedKey(graders, target.value);
    change({ ...graders, [key]: part }, weights && { ...weights, [key]: 1 });
  };

  const kinds = Object.entries(form.setup.kinds).filter(([name]) => !["multi", "rank_model", "trained"].includes(name));
  const control = h("div", { className: "members" },
    Object.entries(graders).map(drawPart),
    h("select", { id: slot.id, onchange: add, "aria-label": "Add a check" }, options([["", "Add a check…"], ...kinds.map(([name, { title }]) => [name, title])])),
    !weights && h("button", { type: "button", className: "button small", onclick: () => change(graders, evenWeights) }, "Replace the formula with weights"),
  );
  return { control, isGroup: true };
}
