// The left half of the workbench: one definition, edited as a form or as text.
// The text is what gets saved. A form edit rewrites it; a text edit reaches the form once it is checked.

import { CodeEditor } from "./code.js";
import { h, insertMenu } from "./dom.js";
import { DefinitionForm, GROUPS } from "./form.js";
import { parts } from "./parts.js";

GROUPS.parts = parts; // Added here, since it draws whole kinds and so depends on the form.

const $ = (id) => document.getElementById(id);

export class Editor {
  #code;
  #form;
  #problems = [];
  #formIsStale = true;

  constructor(setup, onEdit) {
    this.#code = new CodeEditor($("json"), {
      mode: "json",
      label: "The grader as JSON",
      onEdit: () => {
        this.#lockForm();
        onEdit();
      },
    });
    this.#form = new DefinitionForm($("form"), setup, () => {
      this.#code.text = JSON.stringify(this.#form.definition, null, 2);
      onEdit();
    });
    for (const name of ["form", "json"]) $(`${name}-tab`).addEventListener("click", () => this.#open(name));
  }

  get text() {
    return this.#code.text;
  }

  set text(text) {
    this.#code.text = text;
    this.#lockForm();
  }

  /** Show the result of the server's check of the current text, and unlock the form. */
  update({ definition, problems, variables }) {
    const hasNewColumns = JSON.stringify(variables) !== JSON.stringify(this.#form.variables);
    this.#form.variables = variables;
    if (this.#formIsStale || hasNewColumns) this.#form.load(definition);
    this.#formIsStale = $("form").inert = false;
    this.#problems = problems;
    this.#code.mark(problems);
    this.#listProblems();
    // Inside a JSON string, the quotes of a variable such as item["a b"] need escaping.
    const insert = (variable) => this.#code.insert(JSON.stringify(variable).slice(1, -1));
    if (hasNewColumns || !$("json-insert").firstChild) $("json-insert").replaceChildren(insertMenu(variables, insert));
  }

  /** Disable the form until the next check, since an edit in it would undo what was typed as text. */
  #lockForm() {
    this.#formIsStale = $("form").inert = true;
  }

  #open(name) {
    for (const other of ["form", "json"]) {
      $(`${other}-tab`).setAttribute("aria-selected", other === name);
      $(`${other}-panel`).hidden = other !== name;
    }
    $("json-insert").hidden = name !== "json";
    this.#code.redraw();
    this.#listProblems();
  }

  /** List the problems that aren't shown under a field: on the JSON tab, all of them. */
  #listProblems() {
    const unplaced = this.#form.mark(this.#problems);
    const listed = $("form-panel").hidden ? this.#problems : unplaced;
    $("problems").replaceChildren(
      ...listed.map(({ line, level, message }) => {
        const onclick = () => {
          this.#open("json");
          this.#code.goTo(line);
        };
        const text = /^line \d/i.test(message) ? message : `Line ${line}: ${message}`;
        return h("p", { className: `problem ${level}` }, h("button", { type: "button", onclick }, text));
      }),
    );
  }
}
