// Starting the page. The root element gets data-ready once everything is drawn.

function showProgress(index) {
  const scope = data.scopes[index];
  const label = byId("scope").selectedOptions[0].textContent;
  for (const small of document.querySelectorAll("#progress h3 small")) small.textContent = label;
  const draw = (name) => drawChart(byId(`${name}-chart`), name, scope[name], scope.parameters);
  return Promise.all([draw("proved"), draw("gap")]);
}

function showCurves(metric, clock) {
  const { points, metrics, clocks } = data.curves;
  const rows = points.map((p) => ({ name: p.name, x: p.clocks[clock], y: p.metrics[metric] }));
  const titles = { xTitle: clocks[clock], yTitle: metrics[metric] };
  return drawChart(byId("learning-chart"), "learning", rows, titles);
}

function followSweep(settings, index) {
  const select = byId(`sweep-${index + 1}-setting`);
  return select && follow([select.id], () => {
    const xTitle = select.selectedOptions[0].textContent;
    return drawChart(byId(`sweep-${index + 1}-chart`), "sweep", settings[xTitle], { xTitle });
  });
}

async function load() {
  const [library, content] = await Promise.all([unpack("library").text(), unpack("data").json()]);
  document.head.append(element("script", `(() => {${library}\n})()`));
  return content;
}

keepChartsCurrent();
const data = byId("data") && (await load());
if (data) {
  const runTable = new RunTable();
  offerDownloads(runTable);
  await Promise.all([
    runTable.list(),
    follow(["scope"], showProgress),
    byId("pairs") && follow(["pair-first", "pair-second", "pair-measure", "pair-set"], showPair),
    data.curves && follow(["curve-metric", "curve-clock"], showCurves),
    ...data.sweeps.map(followSweep),
  ]);
}
document.documentElement.dataset.ready = "";
