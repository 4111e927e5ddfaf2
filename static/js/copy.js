// A button with data-copy="element-id" copies that element's value or text.

import { toast } from "./requests.js";

function select(source) {
  if (source.select) source.select();
  else getSelection().selectAllChildren(source);
}

/** Resolves to whether the text was copied. */
async function copy(source) {
  try {
    await navigator.clipboard.writeText(source.value ?? source.textContent);
    return true;
  } catch {
    // Browsers offer navigator.clipboard only on https and localhost, and may refuse it even there.
    select(source);
    return document.execCommand("copy");
  }
}

document.addEventListener("click", async (event) => {
  const button = event.target.closest("[data-copy]");
  if (!button) return;
  event.preventDefault();
  if (await copy(document.getElementById(button.dataset.copy))) toast("Copied.");
  else toast("Your browser didn't allow that. The text is selected, so press Ctrl+C or ⌘C.", "warning");
});
