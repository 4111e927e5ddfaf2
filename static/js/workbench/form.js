// Draws a definition as a form, from the fields that the server derives from its kind.
// Edits change the definition in place, so keys that the form doesn't know are never lost.

import { CONTROLS } from "./controls.js";
import { h, icon } from "./dom.js";

const idOf = (path) => `field-${path.join("-")}`;
const isObject = (value) => value !== null && typeof value === "object" && !Array.isArray(value);

/** One field at one place in the definition. */
export class Slot {
  /** `root` is the path of the grader that the field belongs to: a multi holds others. */
  constructor(form, field, path, root = []) {
    Object.assign(this, { form, field, path, root, id: idOf(path) });
  }

  get value() {
    return this.path.reduce((parent, step) => parent?.[step], this.form.definition) ?? undefined;
  }

  /** The slot of a field that lies `steps` below this one. */
  at(field, ...steps) {
    return new Slot(this.form, field, [...this.path, ...steps], this.root);
  }

  /** Store the value, or remove it if it is empty and optional. `siblings` are set beside it. */
  set(value, siblings = {}) {
    const parent = this.path.slice(0, -1).reduce((outer, step) => (outer[step] ??= {}), this.form.definition);
    const key = this.path.at(-1);
    if (value === undefined || (value === "" && !this.field.required)) delete parent[key];
    else parent[key] = value;
    Object.assign(parent, structuredClone(siblings));
    this.form.onEdit();
  }

  /** Set a value whose members have come or gone, and draw the form again. */
  replace(value, focusId = this.id) {
    this.set(value);
    this.form.freeTextIds.clear();
    this.form.redraw(focusId);
  }
}

/** A field's control, with its label and help. */
export function drawField(slot) {
  const { field } = slot;
  const { control, aside, isTall, isGroup } = (GROUPS[field.widget] ?? CONTROLS[field.widget])(slot);
  const help = field.help && h("p", { className: "help" }, field.help);
  const className = `field ${field.widget}-field ${isTall || isGroup ? "tall" : ""}`;
  const box = { className, "data-path": JSON.stringify(slot.path) };
  if (isGroup) return h("fieldset", box, field.title && h("legend", {}, field.title), help, control);
  if (field.widget === "checkbox") return h("div", box, h("label", { className: "check" }, control, field.title), help);
  const label = h("label", { htmlFor: slot.id }, field.title);
  return h("div", box, h("div", { className: "field-head" }, label, aside), control, help);
}

/** Whether, in the slot's grader, each dotted key of `conditions` has one of its listed values. */
function conditionsHold(slot, conditions) {
  const valueOf = (key) => new Slot(slot.form, {}, [...slot.root, ...key.split(".")]).value ?? null;
  return Object.entries(conditions).every(([key, values]) => values.includes(valueOf(key)));
}

/** Draw the fields below `parent`, except those whose `onlyIf` isn't met. */
export function drawFields(parent, fields) {
  return fields.filter(({ onlyIf }) => conditionsHold(parent, onlyIf)).map((field) => drawField(parent.at(field, field.key)));
}

export function removeButton(noun, remove) {
  const properties = { type: "button", className: "button quiet square small remove", onclick: remove };
  return h("button", { ...properties, "aria-label": `Remove this ${noun}` }, icon("cross"));
}

/** A list of objects, such as a rubric's criteria. Members can be added and removed while `growsIf` is met. */
function list(slot) {
  const { fields, noun, growsIf } = slot.field;
  const canGrow = conditionsHold(slot, growsIf);
  const members = Array.isArray(slot.value) ? slot.value : [];
  const drawn = members.map((member, index) =>
    h("div", { className: "member", "data-path": JSON.stringify([...slot.path, index]) },
      isObject(member) ? drawFields(slot.at(slot.field, index), fields) : JSON.stringify(member),
      canGrow && removeButton(noun, () => slot.replace(members.toSpliced(index, 1))),
    ),
  );
  if (!canGrow) drawn.forEach((member) => member.querySelector("input")?.setAttribute("readonly", ""));
  const blank = Object.fromEntries(fields.filter(({ required }) => required).map(({ key }) => [key, ""]));
  const add = addButton(slot, () => slot.replace([...members, blank], idOf([...slot.path, members.length, fields[0].key])));
  return { control: h("div", { className: "members" }, drawn, canGrow && add), isGroup: true };
}

/** A message's content: text, or parts of text, image and audio. */
function content(slot) {
  if (typeof slot.value !== "object") return CONTROLS.template(slot);
  const parts = Array.isArray(slot.value) ? slot.value.map((_, index) => slot.at(slot.field, index)) : [slot];
  const drawn = parts.map((part) => {
    const [title, ...steps] = PART_FIELDS[part.value?.type] ?? (isObject(part.value) ? ["Text", "text"] : ["Text"]);
    return drawField(part.at({ ...slot.field, widget: "template", title }, ...steps));
  });
  return { control: h("div", { className: "stack tight" }, drawn), isGroup: true };
}

// For each type of content part, its title and then the path to its template.
const PART_FIELDS = { input_image: ["Image", "image_url"], input_audio: ["Audio", "input_audio", "data"] };

/** A list of columns, such as a ranking's candidates. */
function sources(slot) {
  const members = Array.isArray(slot.value) ? slot.value : [];
  const { noun } = slot.field;
  const drawn = members.map((_, index) => {
    const title = `${noun[0].toUpperCase()}${noun.slice(1)} ${String.fromCharCode(65 + index)}`;
    const field = { widget: "source", title, required: true, placeholder: "" };
    return h("div", { className: "member labelled" }, drawField(slot.at(field, index)), removeButton(noun, () => slot.replace(members.toSpliced(index, 1))));
  });
  return { control: h("div", { className: "members" }, drawn, addButton(slot, () => slot.replace([...members, ""]))), isGroup: true };
}

function addButton(slot, onclick) {
  return h("button", { type: "button", id: slot.id, className: "button small", onclick }, icon("plus"), `Add ${slot.field.noun}`);
}

/** The widgets that hold other fields. Those for a single value are in controls.js. */
export const GROUPS = {
  list,
  sources,
  content,
  group: (slot) => ({ control: h("div", { className: "stack" }, drawFields(slot, slot.field.fields)), isGroup: true }),
};

/** A kind's fields, with the seldom-used ones folded away. */
export function drawKind(slot, fields) {
  const advanced = drawFields(slot, fields.filter((field) => field.advanced));
  const more = h("details", { className: "fold", open: slot.form.unfoldedIds.has(slot.id) },
    h("summary", {}, "More options"),
    h("div", { className: "stack" }, advanced),
  );
  more.addEventListener("toggle", () => slot.form.unfoldedIds[more.open ? "add" : "delete"](slot.id));
  return [...drawFields(slot, fields.filter((field) => !field.advanced)), advanced.length > 0 && more];
}

/** The whole form. It calls `onEdit` after each change to `definition`. */
export class DefinitionForm {
  definition = null;
  freeTextIds = new Set(); // The column fields that show a text box in place of their list.
  unfoldedIds = new Set(); // The graders whose "More options" is open.
  #problems = [];

  constructor(element, setup, onEdit) {
    Object.assign(this, { element, setup, onEdit, variables: setup.variables });
  }

  load(definition) {
    this.definition = definition;
    this.freeTextIds.clear();
    this.redraw();
  }

  redraw(focusId = document.activeElement?.id) {
    const kind = Object.hasOwn(this.setup.kinds, this.definition?.type) && this.setup.kinds[this.definition.type];
    const drawn = kind
      ? drawKind(new Slot(this, {}, []), kind.fields)
      : [h("p", { className: "muted" }, "The form can't show this until the mistake in the JSON tab is fixed.")];
    this.element.replaceChildren(...drawn.filter(Boolean));
    this.mark(this.#problems);
    if (focusId) this.element.querySelector(`#${CSS.escape(focusId)}`)?.focus();
  }

  /** Show each problem under its field. Returns the ones that have no field here. */
  mark(problems) {
    this.#problems = problems;
    this.element.querySelectorAll(".problem").forEach((old) => old.remove());
    this.element.querySelectorAll("[aria-invalid]").forEach((control) => control.removeAttribute("aria-invalid"));
    for (const editor of this.element.querySelectorAll(".code-editor")) {
      editor.showProblems(problems.filter(({ path }) => idOf(path) === editor.id));
    }
    return problems.filter((problem) => !this.#place(problem));
  }

  /** Show a problem under the nearest field on its path. Returns whether there is one. */
  #place({ path, level, message }) {
    const boxes = new Map([...this.element.querySelectorAll("[data-path]")].map((box) => [box.dataset.path, box]));
    const box = path.map((_, cut) => boxes.get(JSON.stringify(path.slice(0, path.length - cut)))).find(Boolean);
    if (!box) return false;
    box.append(h("p", { className: `problem ${level}` }, message));
    if (level === "error") box.querySelector(":scope > :is(input, textarea, select)")?.setAttribute("aria-invalid", "true");
    box.closest("details")?.setAttribute("open", "");
    return true;
  }
}
