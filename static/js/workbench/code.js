// The Ace editor, themed like the page, with problems marked on their lines.

const dark = matchMedia("(prefers-color-scheme: dark)");
const theme = () => `ace/theme/${dark.matches ? "github_dark" : "github_light_default"}`;

export class CodeEditor {
  #editor;
  #markers = [];
  #isLoading = false; // True while the text is set by code, which doesn't count as an edit.

  constructor(element, { mode, label, onEdit, ...aceOptions }) {
    this.#editor = ace.edit(element, {
      mode: `ace/mode/${mode}`,
      theme: theme(),
      useWorker: false, // The server checks the text, in plainer words.
      tabSize: 2,
      wrap: true,
      showPrintMargin: false,
      enableKeyboardAccessibility: true,
      textInputAriaLabel: label,
      ...aceOptions,
    });
    this.#editor.renderer.setScrollMargin(8, 8);
    this.#editor.on("change", () => this.#isLoading || onEdit(this.text));
    dark.addEventListener("change", () => this.#editor.setTheme(theme()));
  }

  get text() {
    return this.#editor.getValue();
  }

  set text(text) {
    this.#isLoading = true;
    this.#editor.session.setValue(text);
    this.#isLoading = false;
  }

  insert(text) {
    this.#editor.insert(text);
    this.#editor.focus();
  }

  goTo(line) {
    this.#editor.gotoLine(line, 0);
    this.#editor.focus();
  }

  redraw() {
    this.#editor.resize(true);
  }

  /** Mark each problem's line, in place of the earlier marks. */
  mark(problems) {
    const { session } = this.#editor;
    this.#markers.forEach((marker) => session.removeMarker(marker));
    this.#markers = problems.map(({ line, level }) =>
      session.addMarker(new ace.Range(line - 1, 0, line - 1, Infinity), `line-${level}`, "fullLine"),
    );
    session.setAnnotations(problems.map(({ line, level, message }) => ({ row: line - 1, type: level, text: message })));
  }
}
