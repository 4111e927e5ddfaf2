// The controls that edit one value. Each takes a slot (see form.js) and returns its elements:
// `control`, and optionally `aside` to go beside the label and `isTall` if it needs several lines.

import { CodeEditor } from "./code.js";
import { h, insertMenu, options } from "./dom.js";

const FREE_TEXT = "\u0000"; // The value of the "Type my own text…" option, which no variable can equal.
const withoutBraces = (text) => String(text).replace(/^\{\{\s*|\s*\}\}$/g, "").trim();

/** An input or textarea that stores what is typed in it, after passing it through `parse`. */
function textControl(tag, slot, properties = {}, parse = (text) => text) {
  const { id, field, value } = slot;
  const control = h(tag, { id, placeholder: field.placeholder, value: value ?? "", ...properties });
  control.addEventListener("input", () => slot.set(parse(control.value)));
  return control;
}

const asNumber = (text) => (text === "" ? undefined : Number(text));

function withInsertMenu(slot, control) {
  const menu = insertMenu(slot.form.variables, (variable) => {
    control.setRangeText(variable, control.selectionStart, control.selectionEnd, "end");
    control.dispatchEvent(new Event("input"));
    control.focus();
  });
  return { control, aside: menu, isTall: true };
}

function template(slot) {
  return withInsertMenu(slot, textControl("textarea", slot, { rows: 2 }));
}

/** The extra choice to list if `value` names a column that this data lacks. Otherwise none. */
function absentColumn(value, variables) {
  const name = value.match(/^\{\{\s*item\.([^.[\]{}]+?)\s*\}\}$/)?.[1];
  const isHere = variables.some(([, column]) => column.toLowerCase() === name?.toLowerCase());
  return name && !isHere ? [[value, `${name} (not in this data)`]] : [];
}

/** A list of columns to choose from, or a text box if the value is anything but one column. */
function source(slot) {
  const { freeTextIds } = slot.form;
  const value = String(slot.value ?? slot.field.default ?? "");
  const variables = [...absentColumn(value, slot.form.variables), ...slot.form.variables];
  const chosen = variables.find(([variable]) => value.startsWith("{{") && withoutBraces(variable) === withoutBraces(value));
  if (freeTextIds.has(slot.id) || (value && !chosen)) {
    freeTextIds.add(slot.id);
    return template(slot);
  }
  const choices = [...(chosen ? [] : [["", "Choose a column…"]]), ...variables, [FREE_TEXT, "Type my own text…"]];
  const control = h("select", { id: slot.id, value: chosen?.[0] ?? "" }, options(choices));
  control.addEventListener("change", () => {
    if (control.value !== FREE_TEXT) return slot.set(control.value);
    freeTextIds.add(slot.id);
    slot.set("");
    return slot.form.redraw(slot.id);
  });
  return { control };
}

function select(slot, choices = slot.field.choices) {
  const value = slot.value ?? slot.field.default ?? "";
  const unlisted = choices.some(([choice]) => choice === value) ? [] : [[value, value || "Choose…"]];
  const control = h("select", { id: slot.id, value }, options([...unlisted, ...choices]));
  control.addEventListener("change", () => {
    slot.set(control.value, slot.field.presets[control.value]);
    slot.form.redraw(slot.id);
  });
  return { control };
}

function checkbox(slot) {
  const control = h("input", { id: slot.id, type: "checkbox", checked: slot.value ?? slot.field.default });
  control.addEventListener("change", () => {
    slot.set(control.checked);
    slot.form.redraw(slot.id);
  });
  return { control };
}

/** A list of texts, one to a line. */
function lines(slot) {
  const value = [slot.value ?? []].flat().join("\n");
  const parse = (text) => text.split("\n").map((line) => line.trim()).filter(Boolean);
  const control = textControl("textarea", slot, { rows: 2, value }, parse);
  return slot.field.templates ? withInsertMenu(slot, control) : { control, isTall: true };
}

function range(slot) {
  const ends = Array.isArray(slot.value) ? slot.value : (slot.field.placeholder || "0 1").split(" ").map(Number);
  const inputs = ["Lowest score", "Highest score"].map((label, end) =>
    h("input", { id: end ? "" : slot.id, type: "number", step: "any", value: ends[end], "aria-label": label }),
  );
  const control = h("div", { className: "row" }, inputs[0], "to", inputs[1]);
  control.addEventListener("input", () => slot.set(inputs.map(({ value }) => asNumber(value) ?? null)));
  return { control };
}

function model(slot) {
  const { defaultModel } = slot.form.setup;
  return { control: textControl("input", slot, { list: "model-names", autocomplete: "off", placeholder: defaultModel }) };
}

/** A JSON text box, for any value without a control of its own. Text that isn't JSON yet is kept as text. */
function json(slot) {
  const isText = slot.value === undefined || typeof slot.value === "string";
  const value = isText ? slot.value ?? "" : JSON.stringify(slot.value, null, 2);
  const parse = (text) => {
    try {
      return JSON.parse(text);
    } catch {
      return text;
    }
  };
  return { control: textControl("textarea", slot, { rows: 2, className: "code", value }, parse), isTall: true };
}

function code(slot) {
  const control = h("div", { id: slot.id, className: "code-editor inline" });
  const editor = new CodeEditor(control, {
    mode: "python",
    label: slot.field.title,
    onEdit: (text) => slot.set(text),
    tabSize: 4,
    minLines: 12,
    maxLines: 40,
  });
  editor.text = String(slot.value ?? "");
  control.showProblems = (problems) =>
    editor.mark(problems.map((problem) => ({ ...problem, line: Number(problem.message.match(/line (\d+)/i)?.[1] ?? 1) })));
  return { control, isTall: true };
}

export const CONTROLS = {
  text: (slot) => ({ control: textControl("input", slot) }),
  long: (slot) => ({ control: textControl("textarea", slot, { rows: 1 }) }),
  number: (slot) => ({ control: textControl("input", slot, { type: "number", step: "any", placeholder: slot.field.default ?? "" }, asNumber) }),
  connection: (slot) => select(slot, [["", "Automatic"], ...slot.form.setup.connections.map((name) => [name, name])]),
  template, source, select, checkbox, lines, range, model, json, code,
};
