// The workbench: checks the draft as it changes, keeps it in the browser, tests and saves it.

import { post, show, toast, whileBusy } from "../requests.js";
import { Editor } from "./editor.js";

const PAUSE_MS = 150;
const $ = (id) => document.getElementById(id);
const setup = JSON.parse($("setup").textContent);
const bench = $("bench").dataset;

const editor = new Editor(setup, () => {
  keepDraft();
  $("result").replaceChildren();
  checkSoon();
});

let timer;
let isSaved = Boolean(bench.grader);

function fields(more = {}) {
  return { text: editor.text, grader: bench.grader, dataset: $("dataset").value, row: $("row").value, ...more };
}

function checkSoon() {
  clearTimeout(timer);
  timer = setTimeout(check, PAUSE_MS);
}

async function check(step = 0) {
  const asked = fields();
  const answer = await (await post(bench.checkUrl, { ...asked, step }))?.json();
  if (!answer || JSON.stringify(asked) !== JSON.stringify(fields())) return;
  editor.update(answer);
  if (answer.preview !== null) show($("preview"), answer.preview);
  $("preview").classList.toggle("stale", answer.preview === null);
  $("row-count").textContent = answer.rowCount.toLocaleString("en");
  $("row").max = answer.rowCount;
  $("row").value = answer.row;
  if (typeof answer.definition?.name === "string") $("name").textContent = answer.definition.name || "Untitled";
  if ($("example")) $("example").hidden = !answer.takesExamples || !answer.rowCount;
  setSaved(answer.isSaved);
}

function setSaved(saved) {
  isSaved = saved;
  $("unsaved").hidden = saved;
  if (saved) {
    localStorage.removeItem(setup.draftKey);
    $("restored").hidden = true;
  }
}

function keepDraft() {
  isSaved = false;
  localStorage.setItem(setup.draftKey, JSON.stringify({ text: editor.text, basedOn: bench.basedOn }));
}

function openDraft() {
  const draft = JSON.parse(localStorage.getItem(setup.draftKey));
  editor.text = draft?.text ?? setup.text;
  bench.basedOn = draft?.basedOn ?? bench.version;
  $("restored").hidden = !draft;
  check();
}

function moveTo(row, step = 0) {
  $("row").value = Math.min(Math.max(row || 1, 1), Number($("row").max) || Infinity);
  $("result").replaceChildren();
  rememberPlace(location.pathname);
  check(step);
}

function rememberPlace(path) {
  const query = new URLSearchParams(path === location.pathname ? location.search : "");
  query.set("dataset", $("dataset").value);
  query.set("row", $("row").value);
  history.replaceState(null, "", `${path}?${query}`);
}

async function request(button, url, target, more) {
  const response = await whileBusy(button, () => post(url, fields(more)));
  if (!response) return;
  show(target, await response.text());
  if (target.id === "trial") target.scrollIntoView({ behavior: "smooth" });
}

/** Resolves to the saved version, or to null once the page says why not. */
async function save(note) {
  const response = await post(bench.saveUrl, fields({ note, based_on: bench.basedOn, description: bench.description }));
  $("save-dialog").close();
  if (!response?.ok) {
    if (response) show($("notice"), await response.text());
    scrollTo(0, 0);
    document.querySelector("#form [aria-invalid]")?.focus();
    return null;
  }
  const saved = await response.json();
  $("notice").replaceChildren();
  setSaved(true);
  return saved;
}

async function saveAndStay(event) {
  event.preventDefault();
  const saved = await whileBusy($("save-confirm"), () => save($("note").value));
  if (!saved) return;
  rememberPlace(saved.url);
  if (!bench.grader) return location.reload(); // A new grader gains its tabs and menu.
  bench.version = bench.basedOn = saved.number;
  $("version").textContent = `v${saved.number}`;
  $("note").value = "";
  toast(`Saved as v${saved.number}.`);
}

async function runOnAll(button) {
  const saved = await whileBusy(button, () => save(""));
  if (!saved) return;
  rememberPlace(saved.url);
  location.href = `${saved.runUrl}&dataset=${$("dataset").value}`;
}

async function addExample() {
  const response = await whileBusy($("example"), () => post($("example").dataset.url, fields()));
  if (!response) return;
  if (!response.ok) return show($("notice"), await response.text());
  editor.text = (await response.json()).text;
  keepDraft();
  await check();
  document.querySelector(`[data-path='["examples"]']`)?.scrollIntoView({ block: "center" });
  toast("Added to your draft. Test it, then save a version.");
}

function askToSave() {
  if (isSaved) toast("There are no changes to save.");
  else $("save-dialog").showModal();
}

function backToBench() {
  $("bench").scrollIntoView({ behavior: "smooth" });
}

const CLICKS = {
  "#previous": () => moveTo(Number($("row").value) - 1, -1),
  "#next": () => moveTo(Number($("row").value) + 1),
  // A download takes a while, and only a job on the worker can show its progress.
  "#test": (button) =>
    $("needs-download") ? request(button, bench.trialUrl, $("trial")) : request(button, bench.testUrl, $("result")),
  "[data-trial]": (button) => request(button, bench.trialUrl, $("trial"), { size: button.dataset.trial }),
  "#example": addExample,
  "#save": askToSave,
  "#run, [data-run]": runOnAll,
  "[data-edit]": backToBench,
  "[data-save-over]": (button) => {
    bench.basedOn = button.dataset.saveOver;
    askToSave();
  },
  "[data-discard-draft]": () => {
    localStorage.removeItem(setup.draftKey);
    location.reload();
  },
  "[data-row]": (button) => {
    moveTo(Number(button.dataset.row));
    backToBench();
  },
};

document.addEventListener("click", ({ target }) => {
  for (const [selector, act] of Object.entries(CLICKS)) {
    if (target.closest(selector)) act(target.closest(selector));
  }
});

document.addEventListener("keydown", (event) => {
  const button = (event.ctrlKey || event.metaKey) && $({ s: "save", Enter: "test" }[event.key]);
  if (!button) return;
  event.preventDefault();
  button.click();
});

$("row").addEventListener("change", () => moveTo(Number($("row").value)));
$("dataset").addEventListener("change", () => moveTo(1));
$("save-form").addEventListener("submit", saveAndStay);
// A page that Back brings out of memory may predate a save, even the grader's first.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
openDraft();
if (location.hash === "#example" && $("example")) {
  rememberPlace(location.pathname);
  addExample();
}
