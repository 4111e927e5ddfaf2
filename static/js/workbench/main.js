// The workbench: checks the draft as it changes, keeps it in the browser, tests and saves it.

import { post, show, toast, whileBusy } from "../requests.js";
import { Editor } from "./editor.js";

const CHECK_DELAY_MS = 150;
const $ = (id) => document.getElementById(id);
const setup = JSON.parse($("setup").textContent);
const bench = $("bench").dataset; // The page's URLs, and which grader and version it edits.

const editor = new Editor(setup, () => {
  storeDraft();
  $("result").replaceChildren();
  checkSoon();
});

let checkTimer;
let isSaved = Boolean(bench.grader);

/** What every request sends: the draft, and the row that is being shown. */
function fields(extraFields = {}) {
  const place = { dataset: $("dataset").value, output: bench.output, row: $("row").value };
  return { text: editor.text, grader: bench.grader, question: bench.question, ...place, ...extraFields };
}

function checkSoon() {
  clearTimeout(checkTimer);
  checkTimer = setTimeout(check, CHECK_DELAY_MS);
}

/** Have the server check the draft, and show its problems and preview. `step` is -1 when moving back a row. */
async function check(step = 0) {
  const sent = fields();
  const checked = await (await post(bench.checkUrl, { ...sent, step }))?.json();
  // Drop a reply that is out of date: the draft or the row changed while it was on its way.
  if (!checked || JSON.stringify(sent) !== JSON.stringify(fields())) return;
  editor.update(checked);
  if (checked.preview !== null) show($("preview"), checked.preview);
  $("preview").classList.toggle("stale", checked.preview === null);
  $("row-count").textContent = checked.rowCount.toLocaleString("en");
  $("row").max = checked.rowCount;
  $("row").value = checked.row;
  if (typeof checked.definition?.name === "string") $("name").textContent = checked.definition.name || "Untitled";
  if ($("example")) $("example").hidden = !checked.takesExamples || !checked.rowCount;
  showQuestions(checked.questions);
  setSaved(checked.isSaved);
}

/** Offer the questions whose labels could check the grader. The server sends none unless there is a choice. */
function showQuestions(questions) {
  if (!$("question")) return;
  $("question").replaceChildren(...questions.map(({ id, name, isChosen }) => new Option(name, id, isChosen, isChosen)));
  $("checked-against").hidden = !questions.length;
}

/** A saved grader keeps the choice at once, and a new one when it is first saved. */
function chooseQuestion() {
  bench.question = $("question").value;
  $("result").replaceChildren();
  $("trial").replaceChildren();
  if (bench.questionUrl) post(bench.questionUrl, { question: bench.question });
}

function setSaved(saved) {
  isSaved = saved;
  $("unsaved").hidden = saved;
  if (saved) {
    localStorage.removeItem(setup.draftKey);
    $("restored").hidden = true;
  }
}

function storeDraft() {
  isSaved = false;
  localStorage.setItem(setup.draftKey, JSON.stringify({ text: editor.text, basedOn: bench.basedOn }));
}

/** Load the draft that the browser has kept or, without one, the text that came with the page. */
function openDraft() {
  const draft = JSON.parse(localStorage.getItem(setup.draftKey));
  editor.text = draft?.text ?? setup.text;
  bench.basedOn = draft?.basedOn ?? bench.version;
  $("restored").hidden = !draft;
  check();
}

function moveToRow(row, step = 0) {
  $("row").value = Math.min(Math.max(row || 1, 1), Number($("row").max) || Infinity);
  $("result").replaceChildren();
  updateAddress(location.pathname);
  check(step);
}

/** Start at the first row, and at the new dataset's own answer column. */
function changeDataset() {
  bench.output = "";
  $("answer-column")?.remove();
  moveToRow(1);
}

/** Put the dataset and the row in the address bar, so that a reload comes back to them. */
function updateAddress(path) {
  const query = new URLSearchParams(path === location.pathname ? location.search : "");
  query.set("dataset", $("dataset").value);
  query.set("row", $("row").value);
  if (bench.output) query.set("output", bench.output);
  else query.delete("output");
  history.replaceState(null, "", `${path}?${query}`);
}

async function postAndShow(button, url, target, extraFields) {
  const response = await whileBusy(button, () => post(url, fields(extraFields)));
  if (!response) return;
  show(target, await response.text());
  if (target.id === "trial") target.scrollIntoView({ behavior: "smooth" });
}

/** Save the draft. Resolves to the saved version, or to null once the page says why not. */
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
  updateAddress(saved.url);
  if (!bench.grader) return location.reload(); // A new grader gains its tabs and menu.
  bench.version = bench.basedOn = saved.number;
  $("version").textContent = `v${saved.number}`;
  $("note").value = "";
  toast(`Saved as v${saved.number}.`);
}

async function runOnAll(button) {
  const saved = await whileBusy(button, () => save(""));
  if (!saved) return;
  updateAddress(saved.url);
  const query = new URLSearchParams({ dataset: $("dataset").value });
  if (bench.output) query.set("output", bench.output);
  location.href = `${saved.runUrl}&${query}`;
}

async function addExample() {
  const response = await whileBusy($("example"), () => post($("example").dataset.url, fields()));
  if (!response) return;
  if (!response.ok) return show($("notice"), await response.text());
  editor.text = (await response.json()).text;
  storeDraft();
  await check();
  document.querySelector(`[data-path='["examples"]']`)?.scrollIntoView({ block: "center" });
  toast("Added to your draft. Test it, then save a version.");
}

function askToSave() {
  if (isSaved) toast("There are no changes to save.");
  else $("save-dialog").showModal();
}

function scrollToEditor() {
  $("bench").scrollIntoView({ behavior: "smooth" });
}

const CLICK_HANDLERS = {
  "#previous": () => moveToRow(Number($("row").value) - 1, -1),
  "#next": () => moveToRow(Number($("row").value) + 1),
  // A download takes a while, and only a job on the worker can show its progress.
  "#test": (button) =>
    $("needs-download") ? postAndShow(button, bench.trialUrl, $("trial")) : postAndShow(button, bench.testUrl, $("result")),
  "[data-trial]": (button) => postAndShow(button, bench.trialUrl, $("trial"), { size: button.dataset.trial }),
  "#example": addExample,
  "#save": askToSave,
  "#run, [data-run]": runOnAll,
  "[data-edit]": scrollToEditor,
  "[data-save-over]": (button) => {
    bench.basedOn = button.dataset.saveOver;
    askToSave();
  },
  "[data-discard-draft]": () => {
    localStorage.removeItem(setup.draftKey);
    location.reload();
  },
  "[data-row]": (button) => {
    moveToRow(Number(button.dataset.row));
    scrollToEditor();
  },
};

document.addEventListener("click", ({ target }) => {
  for (const [selector, handler] of Object.entries(CLICK_HANDLERS)) {
    if (target.closest(selector)) handler(target.closest(selector));
  }
});

document.addEventListener("keydown", (event) => {
  const button = (event.ctrlKey || event.metaKey) && $({ s: "save", Enter: "test" }[event.key]);
  if (!button) return;
  event.preventDefault();
  button.click();
});

$("row").addEventListener("change", () => moveToRow(Number($("row").value)));
$("dataset").addEventListener("change", changeDataset);
$("question")?.addEventListener("change", chooseQuestion);
$("save-form").addEventListener("submit", saveAndStay);
// Reload a page that Back restores from memory: it may predate a save, even the grader's first.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
openDraft();
if (location.hash === "#example" && $("example")) {
  updateAddress(location.pathname);
  addExample();
}
