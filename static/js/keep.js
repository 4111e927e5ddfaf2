// What is typed in a form marked data-keep survives a reload, an error page or a sign-in.

const PREFIX = "typed:";
const SENT = "typed-and-sent"; // Holds the storage key of the form that was just submitted.
const KEPT_FIELDS = "textarea, select, input:is([type=checkbox], [type=text], [type=number], [type=email], [type=url])";

function fieldsOf(form) {
  return [...form.querySelectorAll(KEPT_FIELDS)].filter((field) => field.name);
}

const isCheckbox = (field) => field.type === "checkbox";
const keyOf = (field) => (isCheckbox(field) ? `${field.name}=${field.value}` : field.name);
const propertyOf = (field) => (isCheckbox(field) ? "checked" : "value");

function remember(key, form) {
  const typed = Object.fromEntries(fieldsOf(form).map((field) => [keyOf(field), field[propertyOf(field)]]));
  try {
    sessionStorage.setItem(key, JSON.stringify(typed));
  } catch {
    // More was pasted than the browser will hold. The form itself still has it.
  }
}

function restore(key, form) {
  const typed = JSON.parse(sessionStorage.getItem(key) ?? "{}");
  for (const field of fieldsOf(form)) field[propertyOf(field)] = typed[keyOf(field)] ?? field[propertyOf(field)];
}

/** Forget the form that was just submitted, unless this is an error or sign-in page: then it didn't arrive. */
function forgetSubmittedForm() {
  const sent = sessionStorage.getItem(SENT);
  sessionStorage.removeItem(SENT);
  if (sent && !document.querySelector("main.alone, .messages .error")) sessionStorage.removeItem(sent);
}

export function keepTypedText() {
  forgetSubmittedForm();
  for (const form of document.querySelectorAll("form[data-keep]")) {
    const key = PREFIX + location.pathname + location.search + form.dataset.keep;
    restore(key, form);
    form.addEventListener("input", () => remember(key, form));
    form.addEventListener("submit", () => sessionStorage.setItem(SENT, key));
    form.querySelector("[data-discard]")?.addEventListener("click", () => sessionStorage.removeItem(key));
  }
}
