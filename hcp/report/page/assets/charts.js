// Drawing charts, and drawing them again when the theme or the width changes.

const darkByDefault = matchMedia("(prefers-color-scheme: dark)");
const charts = new Map(); // by container

function theme() {
  return document.documentElement.dataset.theme ?? (darkByDefault.matches ? "dark" : "light");
}

function drawChart(container, name, rows, parameters = {}) {
  const chart = charts.get(container) ?? { turn: Promise.resolve() };
  charts.set(container, Object.assign(chart, { name, rows, parameters }));
  return redraw(container);
}

function filled({ name, rows, parameters }, width, look) {
  const spec = data.specs[name];
  const given = { ...parameters, room: width };
  return {
    height: Math.min(width - 70, 440),
    ...spec,
    width,
    config: data.themes[look],
    datasets: { rows: structuredClone(rows) },
    params: spec.params.map((p) => (p.name in given ? { ...p, value: given[p.name] } : p)),
  };
}

// Drawings of one container take turns, so that the last one asked for is the one that stays.
function redraw(container) {
  const chart = charts.get(container);
  const draw = async () => {
    if (!container.isConnected) return;
    container.style.minHeight = `${container.offsetHeight}px`; // keeps the page from jumping
    chart.result?.finalize();
    chart.width = container.clientWidth;
    const options = { actions: false, renderer: "svg", tooltip: { theme: theme() } };
    chart.result = await vegaEmbed(container, filled(chart, chart.width, theme()), options);
    container.style.minHeight = "";
  };
  chart.turn = chart.turn.then(draw, draw);
  return chart.turn;
}

function forgetRemovedCharts() {
  for (const [container, chart] of charts) {
    if (container.isConnected) continue;
    chart.result?.finalize();
    charts.delete(container);
  }
}

// In the light theme and at one width, whatever the screen: it is meant for a paper.
async function saveChart(container) {
  const chart = charts.get(container);
  const spec = filled(chart, chart.name === "pair" ? 480 : 720, "light");
  const result = await vegaEmbed(element("div"), spec, { actions: false, renderer: "svg" });
  download(`${chart.name}.svg`, await result.view.toSVG());
  result.finalize();
}

function keepChartsCurrent() {
  const redrawAll = () => charts.forEach((_, container) => redraw(container));
  darkByDefault.addEventListener("change", redrawAll);
  byId("theme").addEventListener("click", () => {
    document.documentElement.dataset.theme = theme() === "dark" ? "light" : "dark";
    redrawAll();
  });
  let resting;
  addEventListener("resize", () => {
    clearTimeout(resting);
    resting = setTimeout(() => {
      charts.forEach((chart, box) => box.clientWidth !== chart.width && redraw(box));
    }, 150);
  });
}
