// Draws each [data-chart] with one theme, taken from the stylesheet's variables.

function themedAxis(axis) {
  return {
    automargin: true,
    fixedrange: true,
    zeroline: false,
    ticks: "",
    gridcolor: "var(--line)",
    linecolor: "var(--line-strong)",
    ...axis,
    title: { ...axis.title, font: { size: 12 }, standoff: 8 },
  };
}

function themed({ data, layout }) {
  return {
    data: data.map((trace) => ({ hoverinfo: "text", ...trace })),
    layout: {
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      font: { family: "var(--font)", size: 11.5, color: "var(--text-soft)" },
      margin: { l: 8, r: 8, t: 20, b: 8 },
      legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" },
      hovermode: "closest",
      hoverlabel: { bgcolor: "var(--surface)", bordercolor: "var(--line-strong)", font: { color: "var(--text)" } },
      dragmode: false,
      ...layout,
      xaxis: themedAxis({ showgrid: false, showline: true, ...layout.xaxis }),
      yaxis: themedAxis({ nticks: 5, ...layout.yaxis }),
    },
  };
}

/** Replace each "var(--name)" in the figure with its value in the stylesheet. */
function resolveCssVariables(figure) {
  const style = getComputedStyle(document.documentElement);
  return JSON.parse(JSON.stringify(figure), (_, value) => {
    const name = typeof value === "string" && value.match(/^var\((--[\w-]+)\)$/)?.[1];
    return name ? style.getPropertyValue(name).trim() : value;
  });
}

/** Make each point a link to the address in its `customdata`. */
function followClicks(element) {
  const setCursor = (cursor) => (element.querySelector(".nsewdrag").style.cursor = cursor);
  element.on("plotly_hover", ({ points }) => setCursor(points[0].customdata ? "pointer" : ""));
  element.on("plotly_unhover", () => setCursor(""));
  element.on("plotly_click", ({ points }) => {
    if (points[0].customdata) location.href = points[0].customdata;
  });
}

async function draw(element) {
  const { data, layout } = resolveCssVariables(themed(JSON.parse(element.dataset.chart)));
  const isNew = !element.layout;
  await Plotly.react(element, data, layout, { displayModeBar: false, responsive: true });
  if (isNew) followClicks(element);
}

function drawAll(selector = "[data-chart]") {
  document.querySelectorAll(selector).forEach(draw);
}

drawAll();
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => drawAll());
document.addEventListener("htmx:afterSwap", () => drawAll("[data-chart]:empty"));
document.addEventListener("htmx:beforeCleanupElement", ({ target }) => {
  if (target.dataset?.chart) Plotly.purge(target);
});
