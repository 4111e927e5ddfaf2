// Behaviour that every page has. Pages work without it, apart from the workbench and the charts.

import { keepTypedText } from "./keep.js";
import { reportFailure } from "./requests.js";

/** Listen on the document, so that elements which arrive later are handled too. */
function on(type, selector, handler) {
  document.addEventListener(type, (event) => {
    const element = event.target.closest?.(selector);
    if (element) handler(element, event);
  });
}

// A whole table row is a target for the mouse; the keyboard uses the link inside it.
on("click", "tr[data-href]", (row, event) => {
  const isSelecting = getSelection().toString() !== "";
  if (!isSelecting && !event.target.closest("a, button, input, summary")) location.href = row.dataset.href;
});

on("change", "[data-submit-on-change]", (field) => field.form.requestSubmit());
on("click", "[data-print]", () => print());
on("click", "[data-close]", (button) => button.closest("dialog").close());

// A remote image loads only on a click, since loading it tells its host that someone is looking.
on("click", "[data-image]", (button) => {
  const image = Object.assign(new Image(), { alt: "The image in this row", referrerPolicy: "no-referrer" });
  image.src = button.dataset.image;
  button.replaceWith(image);
});

for (const type of ["dragenter", "dragleave", "drop"]) {
  on(type, ".drop", (zone) => zone.classList.toggle("over", type === "dragenter"));
}

// Ask the form's data-confirm question, if it has one, and then mark its button as busy.
on("submit", "form[method=post]", (form, event) => {
  if (form.dataset.confirm && !confirm(form.dataset.confirm)) event.preventDefault();
  if (event.defaultPrevented) return;
  // A second key press before the next page arrives must not send the form again.
  if (form.querySelector("[aria-busy]")) return event.preventDefault();
  (event.submitter ?? form.querySelector(".button.primary"))?.setAttribute("aria-busy", "true");
});

// Back can restore a page whose button is still marked as busy.
addEventListener("pageshow", () => {
  for (const button of document.querySelectorAll("[aria-busy]")) button.removeAttribute("aria-busy");
});

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) menu.open = menu === except;
}

document.addEventListener("click", (event) => {
  closeMenus(event.target.closest("summary")?.parentElement);
});

// A control with data-key is pressed by that key, unless the person is typing.
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") closeMenus();
  if (event.key === "Escape" && event.target.matches("[data-escapes]")) event.target.blur();
  const isTyping = event.target.closest("input, textarea, select, dialog");
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey || event.repeat) return;
  const control = document.querySelector(`[data-key~="${CSS.escape(event.key.toLowerCase())}"]`);
  if (!control) return;
  event.preventDefault();
  control.click();
});

// A 422 carries an error message. Show it where a successful response would have gone.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (detail.xhr.status === 422) Object.assign(detail, { shouldSwap: true, isError: false });
});
document.addEventListener("htmx:responseError", ({ detail }) => reportFailure(detail.xhr.status));
document.addEventListener("htmx:sendError", () => reportFailure(0));

keepTypedText();
