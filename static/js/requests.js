// Talking to the server from a script, and saying so when that fails.

// By HTTP status. 0 means that there was no response.
const FAILURES = {
  0: "The server can't be reached. What you typed is still here.",
  401: "You have been signed out. Reload to sign in again: what you typed is kept.",
  403: "You can't do that with your role, or this page is out of date. Reload and try again.",
};

let toastTimer;

export function toast(text, level = "success") {
  const element = document.getElementById("toast");
  element.className = `toast alert ${level}`;
  element.textContent = text;
  element.hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (element.hidden = true), level === "success" ? 3000 : 10000);
}

export function reportFailure(status) {
  toast(FAILURES[status] ?? "Something went wrong on the server. What you typed is still here.", "error");
}

/** The CSRF token. It is read each time, because signing in again in another tab changes it. */
function csrfToken() {
  return document.cookie.match(/graderstudio_csrf=([^;]+)/)?.[1] ?? "";
}

/**
 * POST the fields. Resolves to the response, or to null once a failure has been reported.
 * A 409 or 422 counts as a response, since it carries a message for the caller to show.
 */
export async function post(url, fields) {
  const headers = { "X-CSRFToken": csrfToken(), "HX-Request": "true" };
  const body = new URLSearchParams(fields);
  const response = await fetch(url, { method: "POST", headers, body }).catch(() => null);
  if (response?.ok || response?.status === 409 || response?.status === 422) return response;
  reportFailure(response?.status ?? 0);
  return null;
}

/** Run `work` with the button marked as busy, and resolve to its result. Does nothing if it is busy already. */
export async function whileBusy(button, work) {
  if (button.getAttribute("aria-busy")) return undefined;
  button.setAttribute("aria-busy", "true");
  try {
    return await work();
  } finally {
    button.removeAttribute("aria-busy");
  }
}

/** Put HTML that the server rendered into the page. */
export function show(target, html) {
  htmx.swap(target, html, { swapStyle: "innerHTML" });
}
