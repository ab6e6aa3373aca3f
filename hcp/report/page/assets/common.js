// The page's scripts are joined into one module. Text enters the page only through textContent.

const byId = (id) => document.getElementById(id);

function element(tag, text = "", className = "") {
  const node = document.createElement(tag);
  node.textContent = text;
  if (className) node.className = className;
  return node;
}

function showFacts(list, facts) {
  const given = facts.filter(([, value]) => value !== null && value !== "");
  list.replaceChildren(
    ...given.flatMap(([label, value]) => [element("dt", label), element("dd", value)]),
  );
}

// Call `show` with the values of some <select>s, now and after each change.
function follow(ids, show) {
  const update = () => show(...ids.map((id) => Number(byId(id).value)));
  for (const id of ids) byId(id).addEventListener("change", update);
  return update();
}

function unpack(id) {
  const text = atob(byId(id).textContent);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream);
}

// A column is an array, or its distinct values with an index to them.
const cell = (column, row) => (column.codes ? column.values[column.codes[row]] : column[row]);

function formatter(maximumSignificantDigits, useGrouping = true) {
  const { format } = new Intl.NumberFormat("en-US", { maximumSignificantDigits, useGrouping });
  return (value) => (value === null ? "" : format(value));
}
const rounded = formatter(3);
const whole = formatter(16);
const precise = formatter(12, false);
const exact = (value) => (Number.isInteger(value) ? String(value) : precise(value));
const percent = (share) => (share === null ? "" : `${rounded(100 * share)}%`);
const counted = (total, noun) => `${whole(total)} ${noun}${total === 1 ? "" : "s"}`;

function duration(seconds) {
  if (seconds === null) return "";
  return seconds < 0.9995 ? `${rounded(1000 * seconds)} ms` : `${rounded(seconds)} s`;
}
