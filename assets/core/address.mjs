// The main page's address. What is not named here is a setting, which only the server reads.

/** The first of each is the default, which the address leaves out. */
const CHOICES = {
  view: ["network", "change", "compare", "matrix"],
  panel: ["events", "edges", "change", "inspect"],
  measure: ["all", "structure"],
  baselines: ["off", "on"],
  rows: ["top", "all"],
  type: ["all", "level", "volatility", "comovement", "network", "tie", "shock", "spikes"],
  order: ["rank", "time"],
  of: ["pairs", "signals"],
  size: ["usual", "large"],
  colour: ["", "none", "group", "community"],
  edges: ["", "50", "150", "500", "1000", "all"],
};
export const MOST_PINS = 3;

/**
 * @typedef {Record<keyof typeof CHOICES, string> & {t: number, at: string | null, pins: number[],
 *   node: number | null, edge: Link | null, span: Span | null, event: number | null,
 *   signal: number | null, folded: number[], periods: Span[]}} View
 */

/** @param {string} search @returns {View} with the default for whatever makes no sense */
export function readView(search) {
  const query = new URLSearchParams(search);
  /** @param {string} name */
  const list = (name) => (query.get(name) ?? "").split(",");
  /** @param {string} name */
  const numbers = (name) => list(name).flatMap((text) => (/^\d{1,9}$/.test(text) ? +text : []));
  const [source, target, lag] = numbers("edge");
  /** @param {string} name @returns {Span[]} */
  const spans = (name) =>
    list(name)
      .map(parseFloat)
      .flatMap((from, at, ends) => {
        const to = ends[at + 1];
        return at % 2 === 0 && -1e14 < from && from < to && to < 1e14 ? [[from, to]] : [];
      });
  const choices = Object.entries(CHOICES).map(([name, values]) => [
    name,
    values.find((value) => value === query.get(name)) ?? values[0],
  ]);
  return {
    ...Object.fromEntries(choices),
    t: numbers("t")[0] ?? 0,
    at: query.get("at")?.slice(0, 60) || null,
    pins: [...new Set(numbers("pins"))].slice(0, MOST_PINS),
    node: numbers("node")[0] ?? null,
    edge: lag == null ? null : { source, target, lag },
    span: spans("span")[0] ?? null,
    event: numbers("event")[0] ?? null,
    signal: numbers("signal")[0] ?? null,
    folded: numbers("folded"),
    periods: spans("periods").length === 2 ? spans("periods") : [],
  };
}

const USUAL = readView("");
export const VIEW_KEYS = /** @type {(keyof View)[]} */ (Object.keys(USUAL));

/** @param {string} search @returns {Query} */
export const readSettings = (search) =>
  Object.fromEntries([...new URLSearchParams(search)].filter(([name]) => !(name in USUAL)));

/** @param {Query} settings @param {Omit<View, "t"> & {t: number | null}} [view] */
export function writeAddress(settings, view = { ...USUAL, t: null }) {
  const query = new URLSearchParams(settings);
  query.delete("t");
  const { edge } = view;
  const values = { ...view, edge: edge && [edge.source, edge.target, edge.lag] };
  for (const name of VIEW_KEYS) {
    const text = String(values[name] ?? "");
    if (text && (name === "t" || text !== USUAL[name])) query.set(name, text);
  }
  return `?${query}`.replaceAll("%2C", ",");
}
