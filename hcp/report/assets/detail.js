// One run in full, with its solution drawn.

const VIEW_TITLES = { map: "Tour", windows: "Time windows", selection: "Assets", sequence: "Solution" };
let openRun = null;
let unpacked = {};

async function detailsOf(run) {
  const chunk = Math.floor(run / data.runsAChunk);
  if (unpacked.chunk !== chunk) {
    unpacked = { chunk, columns: unpack(`details-${chunk}`).then(JSON.parse) };
  }
  const entries = (columns, row) => Object.entries(columns).map(([k, c]) => [k, cell(c, row)]);
  const details = entries(await unpacked.columns, run % data.runsAChunk);
  return Object.fromEntries([...entries(data.runs, run), ...details]);
}

function factsOf(run) {
  const named = (row) => run.picture.names?.[row] ?? row;
  const nodeLimit = run.node_limit === null ? "" : counted(run.node_limit, "node");
  return [
    ["Status", [run.status, run.stop_reason.replaceAll("_", " ")].filter(Boolean).join(", ")],
    ["Objective", exact(run.objective)],
    ["Bound", exact(run.bound)],
    ["Best known", exact(run.reference)],
    ["Time", duration(run.seconds)],
    ["First solution", duration(run.first_seconds)],
    ["Best solution", duration(run.best_seconds)],
    ["CPU time", duration(run.cpu_seconds)],
    ["Limits", [duration(run.time_limit), nodeLimit].filter(Boolean).join(", ")],
    ["Peak memory", run.peak_memory ? `${rounded(run.peak_memory / 2 ** 20)} MiB` : ""],
    ["Cache hits", run.cache_lookups ? `${whole(run.cache_hits)} of ${whole(run.cache_lookups)}` : ""],
    ["Node", run.host],
    ["Options", run.options.replaceAll('"', "").replace(/^\{|\}$/g, "")],
    ["Notes", (run.notes ?? []).join("\n")],
    ["Solution", run.solution && (run.solution.map(named).join(", ") || "empty")],
  ];
}

function addFigure(parent, title, name, row) {
  const figure = parent.appendChild(element("figure"));
  figure.appendChild(element("header")).append(element("h3", title));
  return drawChart(figure.appendChild(element("div", "", "chart")), name, [row]);
}

async function showRun(index) {
  openRun = index;
  const run = await detailsOf(index);
  if (openRun !== index) return;
  const [panel, trace, drawings] = ["run", "run-trace", "run-drawings"].map(byId);
  panel.style.minHeight = `${panel.offsetHeight}px`;
  byId("run-title").textContent = `${run.method} on ${run.instance} of ${run.set}, seed ${run.seed}`;
  const remark = { textContent: run.remark, hidden: !run.remark, className: `notice ${run.fault}` };
  Object.assign(byId("run-remark"), remark);
  showFacts(byId("run-facts"), factsOf(run));
  trace.replaceChildren();
  drawings.replaceChildren();
  forgetRemovedCharts();
  const [seconds, objective] = run.trace;
  const row = { ...run.picture, solution: run.solution };
  await Promise.all([
    seconds.length > 1 && addFigure(trace, "Improvements", "trace", { seconds, objective }),
    ...(run.solution ? row.views : []).map((view) => addFigure(drawings, VIEW_TITLES[view], view, row)),
  ]);
  panel.style.minHeight = "";
}
