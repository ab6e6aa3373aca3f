// The table of every run. Only one page of it is in the document at a time.

const PAGE = 15;
const RUN_COLUMNS = [
  { key: "instance", title: "Instance" },
  { key: "set", title: "Set", filter: true },
  { key: "method", title: "Method", filter: true },
  { key: "seed", title: "Seed" },
  { key: "status", title: "Status", filter: true },
  { key: "objective", title: "Objective", show: exact },
  { key: "bound", title: "Bound", show: exact },
  { key: "gap", title: "Gap to best", show: percent },
  { key: "seconds", title: "Run time", show: duration },
  { key: "nodes", title: "Nodes", show: whole },
  { key: "stop_reason", title: "Stopped by", filter: true },
  { key: "fault", title: "Fault", filter: true },
];
const SEARCHED = ["instance", "set", "method", "status", "stop_reason", "remark"];

const shown = ({ key, show }, run) => (show ?? String)(cell(data.runs[key], run));

// A number for each run to sort it by, or null where it has no value.
function sortKeys(column) {
  if (!column.codes) return column;
  const { compare } = new Intl.Collator("en", { numeric: true });
  const ranks = new Map(column.values.toSorted(compare).map((value, rank) => [value, rank]));
  return column.codes.map((code) => ranks.get(column.values[code]));
}

// A test that a run has `word` in one of its texts.
function containing(word) {
  const columns = SEARCHED.map((key) => data.runs[key]);
  const hits = columns.map(({ values }) => values.map((text) => text.toLowerCase().includes(word)));
  return (run) => columns.some(({ codes }, index) => hits[index][codes[run]]);
}

class RunTable {
  order = data.runs.seconds.map((_, run) => run);
  filters = new Map(); // a <select> by column
  body = byId("run-table").tBodies[0];

  constructor() {
    // A column that says the same of every run, and nothing, is left out.
    const varies = ({ key }) => data.runs[key].values.length > 1 || !["", "0"].includes(cell(data.runs[key], 0));
    this.columns = RUN_COLUMNS.filter((c) => !["seed", "fault"].includes(c.key) || varies(c));
    for (const column of this.columns) {
      this.addHeading(column);
      if (column.filter) this.addFilter(column);
    }
    byId("run-filters").addEventListener("input", () => this.list());
    byId("run-previous").addEventListener("click", () => this.show(this.first - PAGE));
    byId("run-next").addEventListener("click", () => this.show(this.first + PAGE));
    for (const link of document.querySelectorAll("[data-fault]")) {
      link.addEventListener("click", () => this.listFault(link.dataset.fault));
    }
  }

  addHeading(column) {
    const heading = element("th", "", column.show ? "" : "text");
    heading.append(element("button", column.title));
    heading.addEventListener("click", () => this.sort(column, heading));
    byId("run-table").tHead.rows[0].append(heading);
  }

  addFilter({ key, title }) {
    const select = element("select");
    select.id = `run-${key}`;
    select.add(new Option("Any", -1));
    data.runs[key].values.forEach((value, code) => select.add(new Option(value || "none", code)));
    byId("run-filters").appendChild(element("label", title)).append(select);
    this.filters.set(key, select);
  }

  sort({ key }, heading) {
    const direction = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of heading.parentElement.cells) other.ariaSort = null;
    heading.ariaSort = direction > 0 ? "ascending" : "descending";
    const keys = sortKeys(data.runs[key]);
    this.order.sort((a, b) => (keys[a] === null) - (keys[b] === null) || direction * (keys[a] - keys[b]));
    this.list();
  }

  listFault(kind) {
    byId("run-search").value = "";
    for (const select of this.filters.values()) select.value = -1;
    this.filters.get("fault").value = data.runs.fault.values.indexOf(kind);
    this.list();
  }

  list() {
    const tests = byId("run-search").value.toLowerCase().split(/\s+/).filter(Boolean).map(containing);
    for (const [key, select] of this.filters) {
      const code = Number(select.value);
      if (code >= 0) tests.push((run) => data.runs[key].codes[run] === code);
    }
    this.listed = this.order.filter((run) => tests.every((test) => test(run)));
    return this.show(0);
  }

  show(first) {
    this.first = first;
    const page = this.listed.slice(first, first + PAGE);
    this.body.replaceChildren(...page.map((run) => this.row(run)));
    const range = `${whole(first + 1)}–${whole(first + page.length)} of ${counted(this.listed.length, "run")}`;
    byId("run-count").textContent = page.length ? `${range}. Click one to see it.` : "No run matches.";
    byId("run-previous").disabled = first === 0;
    byId("run-next").disabled = first + PAGE >= this.listed.length;
    byId("run").hidden = page.length === 0;
    if (page.length === 0) return;
    const position = Math.max(0, page.indexOf(openRun));
    return this.open(this.body.rows[position], page[position]);
  }

  row(run) {
    const wrong = !["", "record", "unread", "retried"].includes(cell(data.runs.fault, run));
    const row = element("tr", "", wrong ? "wrong" : "");
    row.tabIndex = 0;
    row.append(...this.columns.map((c) => element("td", shown(c, run), c.show ? "" : "text")));
    row.addEventListener("click", () => this.open(row, run));
    row.addEventListener("keydown", ({ key }) => key === "Enter" && row.click());
    return row;
  }

  open(row, run) {
    for (const other of this.body.rows) other.ariaSelected = String(other === row);
    return run === openRun || showRun(run);
  }
}
