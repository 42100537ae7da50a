// The main page's address, which describes the whole analysis. Recent, the saved file, the other
// pages and every export carry it. What `VIEW` does not name is a setting, which the server reads.

export const MOST_PINS = 3;

/** @param {string[]} values of which the first is the default @returns {(text: string) => string} */
const choice =
  (...values) =>
  (text) =>
    values.includes(text) ? text : values[0];
/** @param {string} text */
const numbers = (text) => text.split(",").flatMap((each) => (/^\d{1,9}$/.test(each) ? +each : []));
/** @param {string} text @returns {number | null} */
const number = (text) => numbers(text)[0] ?? null;
/** @param {string} text */
const words = (text) => text.slice(0, 200) || null;
/** @param {string} text of positions on the time axis @returns {Span[]} */
const spans = (text) =>
  text
    .split(",")
    .map(parseFloat)
    .flatMap((from, at, ends) => {
      const to = ends[at + 1];
      return at % 2 === 0 && -1e14 < from && from < to && to < 1e14 ? [[from, to]] : [];
    });
/** @param {string} text @returns {Span | null} */
const span = (text) => spans(text)[0] ?? null;
/** @param {string} text of a JSON object @returns {Record<string, string>} */
function named(text) {
  try {
    const entries = Object.entries(JSON.parse(text));
    return Object.fromEntries(entries.filter(([, value]) => typeof value === "string"));
  } catch {
    return {};
  }
}
/** @param {string} text @returns {Link | null} */
function link(text) {
  const [source, target, lag] = numbers(text);
  return lag == null ? null : { source, target, lag };
}

/**
 * Each parameter is a key of the page's state, and has a reader. That gives the default for text
 * that is empty or makes no sense, and the address leaves defaults out.
 */
const VIEW = {
  view: choice("network", "change", "compare", "matrix"),
  panel: choice("events", "edges", "change", "inspect", "regimes", "now"),
  measure: choice("all", "structure"),
  baselines: choice("off", "on"),
  rows: choice("top", "all"),
  type: choice("all", "level", "volatility", "comovement", "network", "tie", "shock", "spikes"),
  order: choice("rank", "time"),
  of: choice("pairs", "signals"),
  size: choice("usual", "large"),
  colour: choice("", "none", "group", "community"),
  edges: choice("", "50", "150", "500", "1000", "all"),
  t: (text = "") => number(text) ?? 0,
  at: words,
  pins: (text = "") => [...new Set(numbers(text))].slice(0, MOST_PINS),
  node: number,
  edge: link,
  span,
  event: number,
  spike: number, // the slice that was last clicked in a plot
  explaining: (text = "") => text === "true", // whether the page still shows what changed there
  signal: number,
  folded: numbers,
  periods: (text = "") => (spans(text).length === 2 ? spans(text) : []),
  dragged: named, // each moved signal's place, as "x y" in shares of the picture
  count: number, // of the regimes, where the user has asked for fewer or more
  regime: numbers, // the one on show, or two that are compared
  runs: numbers, // the same, of runs within one regime
  names: named, // each by a time that its regime holds: see tvgl/figures/regimes/shown.py
  since: words, // the time from which things are new
  normal: span, // the stretch that is good data, where there is no reference
  tolerance: named, // the least change that matters in a check, by signal
  reference: words, // the key of the data set that shows what is normal
};

/** @typedef {{[Name in keyof typeof VIEW]: ReturnType<(typeof VIEW)[Name]>}} View */

const NAMES = /** @type {(keyof View)[]} */ (Object.keys(VIEW));

/** @param {string} search @returns {View} */
export function readView(search) {
  const query = new URLSearchParams(search);
  const values = NAMES.map((name) => [name, VIEW[name](query.get(name) ?? "")]);
  return Object.fromEntries(values);
}

/** @param {View} state that holds more @returns {Partial<View>} */
export const viewOf = (state) => Object.fromEntries(NAMES.map((name) => [name, state[name]]));

const USUAL = readView("");

/** Empty `text` takes the key away. @param {Query} named @param {string} key @param {string} text @param {string[]} [dropped] */
export function withText(named, key, text, dropped = []) {
  const others = Object.entries(named).filter(([each]) => each !== key && !dropped.includes(each));
  return Object.fromEntries(text ? [...others, [key, text]] : others);
}

/** @param {string} search @returns {Query} */
export const readSettings = (search) =>
  Object.fromEntries([...new URLSearchParams(search)].filter(([name]) => !(name in VIEW)));

/** @param {keyof View} name @param {any} value */
function textOf(name, value) {
  if (VIEW[name] === link && value) return [value.source, value.target, value.lag].join();
  return VIEW[name] === named ? JSON.stringify(value) : String(value ?? "");
}

/** @param {Query} settings @param {Partial<View>} view */
export function writeAddress(settings, view) {
  const query = new URLSearchParams(settings);
  query.delete("t");
  for (const name of NAMES.filter((each) => view[each] != null)) {
    const text = textOf(name, view[name]);
    if (name === "t" || text !== textOf(name, USUAL[name])) query.set(name, text);
  }
  return `?${query}`.replaceAll("%2C", ",");
}
