// Any two methods against each other. Pairs are too many to work out in advance.

const MOST_POINTS = 1500;
const compact = new Intl.NumberFormat("en-US", { notation: "compact" }).format;

// Axes are logarithmic above `shift`, which leaves a place for zero.
const MEASURES = [
  { key: "time", show: duration, tick: duration, shift: 1e-4, better: "is faster than" },
  { key: "primal_gap", show: percent, tick: percent, shift: 1e-4, better: "has a smaller primal gap than" },
  { key: "primal_integral", show: percent, tick: percent, shift: 1e-4, better: "has a smaller primal integral than" },
  { key: "nodes", show: rounded, tick: compact, shift: 1, better: "needs fewer nodes than" },
];

// Exact and two-sided, summed in logarithms because 2 ** -n underflows.
function signTest(wins, losses) {
  const trials = wins + losses;
  let logTerm = -trials * Math.LN2;
  let tail = 0;
  for (let heads = 0; heads <= Math.min(wins, losses); heads++) {
    tail += Math.exp(logTerm);
    logTerm += Math.log((trials - heads) / (heads + 1));
  }
  return Math.min(1, 2 * tail);
}

function pairedValues(measure, first, second, set) {
  const [ours, theirs] = [first, second].map((method) => data.pairs.measures[measure.key][method]);
  return data.pairs.run
    .map((run, instance) => ({ run, instance, ours: ours[instance], theirs: theirs[instance] }))
    .filter(({ ours, theirs }) => ours !== null && theirs !== null)
    .filter(({ run }) => set < 0 || data.runs.set.codes[run] === set)
    .map((pair) => judged(pair, measure.key, first, second))
    .map((pair) => (measure.key === "time" ? underOneLimit(pair, first, second) : pair));
}

// What a method would have reached on an instance if it had run a little slower.
function sure(key, method, instance) {
  const { measures } = data.pairs;
  const value = (measures[`sure_${key}`] ?? measures[key])[method][instance];
  if (key !== "time") return value;
  return measures.completed[method][instance] === 1 ? data.noise.factor * value + data.noise.delay : Infinity;
}

function judged(pair, key, first, second) {
  const [ours, theirs] = [first, second].map((method) => sure(key, method, pair.instance));
  return { ...pair, side: ours < pair.theirs ? "below" : theirs < pair.ours ? "above" : "equal" };
}

// Past the lower of two limits, nobody knows which method would have finished first.
// `open` tells for each side whether its true time may be longer than the one shown.
function underOneLimit(pair, first, second) {
  const { time_limit: limits, completed } = data.pairs.measures;
  const [ours, theirs] = [first, second].map((method) => limits[method][pair.instance] ?? Infinity);
  const limit = ours === theirs ? Infinity : Math.min(ours, theirs);
  const isOpen = (method, value) => completed[method][pair.instance] < 1 || value > limit;
  const open = { ours: isOpen(first, pair.ours), theirs: isOpen(second, pair.theirs) };
  return { ...pair, open, ours: Math.min(pair.ours, limit), theirs: Math.min(pair.theirs, limit) };
}

function median(values) {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function tellVerdict(measure, names, pairs) {
  const wins = pairs.filter(({ side }) => side === "below").length;
  const losses = pairs.filter(({ side }) => side === "above").length;
  const p = signTest(wins, losses);
  const [winner, loser] = wins >= losses ? names : names.toReversed();
  const most = `${whole(Math.max(wins, losses))} of ${counted(pairs.length, "instance")}`;
  let verdict = `${winner} ${measure.better} ${loser} on ${most}`;
  verdict += p < 0.05 ? "." : ", which may be chance.";
  if (wins + losses === 0) verdict = "They are level on every instance.";
  if (pairs.length === 0) verdict = "No instance here has this figure for both methods.";
  byId("pair-verdict").textContent = verdict;
  const middle = (side) => {
    const least = median(pairs.map((pair) => pair[side]));
    const most = median(pairs.map((pair) => (pair.open?.[side] ? Infinity : pair[side])));
    return `${most > least ? "at least " : ""}${measure.show(least)}`;
  };
  const facts = [
    [`${names[0]} better`, whole(wins)],
    [`${names[1]} better`, whole(losses)],
    ["Level", whole(pairs.length - wins - losses)],
    ["Sign test", p < 0.001 ? "p < 0.001" : `p = ${Number(p.toPrecision(2))}`],
    [`Median of ${names[0]}`, middle("ours")],
    [`Median of ${names[1]}`, middle("theirs")],
  ];
  showFacts(byId("pair-facts"), pairs.length ? facts : []);
}

function pairAxis(measure, points) {
  const place = (value) => Math.log10(value + measure.shift);
  let [low, high] = points.length ? [Infinity, -Infinity] : [place(0), place(1)];
  for (const { x, y } of points) [low, high] = [Math.min(low, x, y), Math.max(high, x, y)];
  const margin = Math.max(0.04 * (high - low), (0.7 - (high - low)) / 2);
  const ends = [low - margin, high + margin];
  const steps = high - low > 2 ? [1] : [1, 2, 5];
  const decades = Array.from({ length: 16 }, (_, power) => measure.shift * 10 ** power);
  const ticks = [0, ...decades.flatMap((decade) => steps.map((step) => step * decade))].filter(
    (tick) => place(tick) >= ends[0] && place(tick) <= ends[1],
  );
  return { ends, ticks: ticks.map(place), labels: ticks.map((tick) => measure.tick(tick)) };
}

// Of many points that would cover each other, one is drawn.
function thinned(points, [low, high]) {
  if (points.length <= MOST_POINTS) return points;
  const square = (value) => Math.floor((60 * (value - low)) / (high - low));
  return [...new Map(points.map((p) => [100 * square(p.x) + square(p.y), p])).values()];
}

function showPair(first, second, measureIndex, set) {
  const measure = MEASURES[measureIndex];
  const names = [first, second].map((method) => data.runs.method.values[method]);
  const pairs = pairedValues(measure, first, second, set);
  tellVerdict(measure, names, pairs);
  const place = (value) => Math.log10(value + measure.shift);
  const points = pairs.map((pair) => ({ pair, x: place(pair.theirs), y: place(pair.ours) }));
  const axis = pairAxis(measure, points);
  const told = (method, pair, side) => {
    const failed = data.pairs.measures.failed[method][pair.instance];
    const failure = failed === 1 ? "failed, counted as " : "failed on some seeds, counted as ";
    const how = failed > 0 ? failure : pair.open?.[side] ? "at least " : "";
    return `${data.runs.method.values[method]}: ${how}${measure.show(pair[side])}`;
  };
  const hasFailed = ({ instance }) => [first, second].some((m) => data.pairs.measures.failed[m][instance] > 0);
  const rows = thinned(points, axis.ends).map(({ pair, x, y }) => ({
    x,
    y,
    side: pair.side,
    set: cell(data.runs.set, pair.run),
    instance: cell(data.runs.instance, pair.run),
    first: told(first, pair, "ours"),
    second: told(second, pair, "theirs"),
    ending: hasFailed(pair) ? "failed" : "ran",
  }));
  return drawChart(byId("pair-chart"), "pair", rows, { ...axis, xTitle: names[1], yTitle: names[0] });
}
