// One run in full, with its solution drawn.

let openRun = null;
let unpacked = {};

async function readChunk(chunk) {
  const bytes = new Uint8Array(await unpack(`details-${chunk}`).arrayBuffer());
  const lineEnd = bytes.indexOf(10);
  const { columns, lists } = JSON.parse(new TextDecoder().decode(bytes.subarray(0, lineEnd)));
  for (const [name, { type, start, lengths }] of Object.entries(lists)) {
    const Numbers = globalThis[`${type}Array`];
    let end = lineEnd + 1 + start;
    const take = (length) => bytes.buffer.slice(end, (end += length * Numbers.BYTES_PER_ELEMENT));
    columns[name] = lengths.map((length) => (length === null ? null : [...new Numbers(take(length))]));
  }
  return columns;
}

async function detailsOf(run) {
  const chunk = Math.floor(run / data.runsAChunk);
  if (unpacked.chunk !== chunk) unpacked = { chunk, columns: readChunk(chunk) };
  const entries = (columns, row) => Object.entries(columns).map(([k, c]) => [k, cell(c, row)]);
  const details = entries(await unpacked.columns, run % data.runsAChunk);
  const all = Object.fromEntries([...entries(data.runs, run), ...details]);
  return { ...all, picture: JSON.parse(all.picture), names: JSON.parse(all.rows).names };
}

function factsOf(run) {
  const named = (row) => run.names?.[row] ?? row;
  const nodeLimit = run.node_limit === null ? "" : counted(run.node_limit, "node");
  return [
    ["Status", [run.status, run.stop_reason.replaceAll("_", " ")].filter(Boolean).join(", ")],
    ["Objective", exact(run.objective)],
    ["Bound", exact(run.bound)],
    ["Best known", exact(run.reference)],
    ["Run time", duration(run.seconds)],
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
  const [seconds, objective] = [run.trace_seconds ?? [], run.trace_objectives];
  const { panels, error } = run.picture;
  // A model that draws its solutions knows better than the plain chart what their values mean.
  const isLeftOut = run.solution && !panels && !error && data.pictured.includes(run.set);
  const plain = isLeftOut ? [] : [{ title: "Solution", view: "sequence", solution: run.solution }];
  const shown = panels?.length ? panels : plain;
  if (isLeftOut) drawings.append(element("p", "No picture of this solution was stored.", "note"));
  if (error) drawings.append(element("p", `The model's picture failed: ${error}`, "note"));
  await Promise.all([
    seconds.length > 1 && addFigure(trace, "Improvements", "trace", { seconds, objective }),
    ...(run.solution ? shown : []).map((each) => addFigure(drawings, each.title, each.view, each)),
  ]);
  panel.style.minHeight = "";
}
