// Downloads. Only the table of runs is written here, because it follows the filters.

function download(name, text) {
  const link = element("a");
  const mark = name.endsWith(".csv") ? "\ufeff" : ""; // by which Excel knows UTF-8
  link.href = URL.createObjectURL(new Blob([mark, text]));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  const text = new RegExp(data.escapes.formula).test(value) ? `'${value}` : value;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function escaped(text, format) {
  const oneLine = text.replace(/[\p{Cc}\u2028\u2029]+/gu, " ");
  return oneLine.replace(/[^a-z0-9 ]/gi, (mark) => data.escapes[format][mark] ?? mark);
}

function writeRuns(format, columns, runs) {
  if (format === "csv") {
    const rows = runs.map((run) => columns.map(({ key }) => csvCell(cell(data.runs[key], run))));
    return [columns.map(({ key }) => key), ...rows].map((row) => `${row}\r\n`).join("");
  }
  if (format === "tex") return runsAsLatex(runs);
  const header = columns.map(({ title }) => title);
  const rows = runs.map((run) => columns.map((column) => escaped(shown(column, run), format)));
  const rule = columns.map(({ show }) => (show ? "--:" : ":--"));
  return [header, rule, ...rows].map((row) => `| ${row.join(" | ")} |\n`).join("");
}

// Twelve columns do not fit a page, so a run has two lines, in columns that share the text width.
const LATEX_COLUMNS = [
  { keys: ["instance", "set"], share: 0.23, ragged: "right" },
  { keys: ["method", "seed"], share: 0.2, ragged: "right" },
  { keys: ["status", "stop_reason"], share: 0.14, ragged: "right" },
  { keys: ["objective", "bound"], share: 0.15, ragged: "left" },
  { keys: ["gap", "fault"], share: 0.14, ragged: "left" },
  { keys: ["seconds", "nodes"], share: 0.13, ragged: "left" },
];

// A long word may break after every few characters.
function breakable(text) {
  const parts = (word) => (word.length > 12 ? word.match(/.{1,8}/gsu) : [word]);
  const words = text.split(" ").map((word) => parts(word).map((part) => escaped(part, "tex")));
  return words.map((word) => word.join("\\hspace{0pt}")).join(" ");
}

function runsAsLatex(runs) {
  const byKey = Object.fromEntries(RUN_COLUMNS.map((column) => [column.key, column]));
  const lines = (textOf) => [0, 1].map((line) => {
    const cells = LATEX_COLUMNS.map(({ keys, ragged }) => `\\ragged${ragged} ${breakable(textOf(byKey[keys[line]]))}`);
    return `${cells.join(" & ")} \\tabularnewline${line ? "" : "*"}`;
  });
  const widths = LATEX_COLUMNS.map(({ share }) => `p{\\dimexpr ${share}\\linewidth-2\\tabcolsep}`);
  return [
    "% Needs \\usepackage{booktabs,longtable}.",
    "\\begingroup\\scriptsize\\setlength{\\tabcolsep}{2pt}",
    `\\begin{longtable}{${widths.join("")}}`,
    ...["\\toprule", ...lines(({ title }) => title), "\\midrule", "\\endhead"],
    ...runs.flatMap((run) => [...lines((column) => shown(column, run)), "\\addlinespace[3pt]"]),
    "\\bottomrule\n\\end{longtable}\n\\endgroup\n",
  ].join("\n");
}

function offerDownloads(runTable) {
  document.addEventListener("click", ({ target }) => {
    const { format, chart } = target.dataset;
    if (chart) saveChart(byId(chart));
    if (!format) return;
    const { table } = target.parentElement.dataset;
    const text = data.tables[table]?.[format] ?? writeRuns(format, RUN_COLUMNS, runTable.listed);
    download(`${table}.${format}`, text);
  });
}
