// The pass-mark slider. The counts for every position come with the page, so moving it makes no request.

const { marks, current, suggested } = JSON.parse(document.getElementById("marks").textContent);
const form = document.getElementById("slider");
const range = form.querySelector("[type=range]");

function showCounts() {
  const { mark, rows, falsePass, falseFail } = marks[range.value];
  const agrees = `${Math.round((100 * (rows - falsePass - falseFail)) / rows)}%`;
  for (const [name, value] of Object.entries({ mark, agrees, falsePass, falseFail })) {
    form.querySelector(`[data-shows=${name}]`).textContent = value.toLocaleString("en", { maximumFractionDigits: 6 });
  }
  form.elements.mark.value = mark;
  range.setAttribute("aria-valuetext", mark);
  form.querySelector(".primary")?.toggleAttribute("disabled", Number(range.value) === current);
}

Object.assign(range, { max: marks.length - 1, value: current });
range.addEventListener("input", showCounts);
document.getElementById("suggested")?.addEventListener("click", () => {
  range.value = suggested;
  showCounts();
});
showCounts();
