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
  const header = columns.map(({ title }) => title);
  const rows = runs.map((run) => columns.map((column) => escaped(shown(column, run), format)));
  if (format === "md") {
    const rule = columns.map(({ show }) => (show ? "--:" : ":--"));
    return [header, rule, ...rows].map((row) => `| ${row.join(" | ")} |\n`).join("");
  }
  const line = (row) => `${row.join(" & ")} \\\\`;
  return [
    "% Needs \\usepackage{booktabs,longtable}.",
    `\\begin{longtable}{${columns.map(({ show }) => (show ? "r" : "l")).join("")}}`,
    ...["\\toprule", line(header), "\\midrule", "\\endhead"],
    ...rows.map(line),
    "\\bottomrule\n\\end{longtable}\n",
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
