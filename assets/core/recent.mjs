// The analyses that this browser has shown. Each is an address, and a line of work has one entry:
// going on with it replaces that entry, and starting afresh on the same data makes another.

const [RECENT, MOST_RECENT] = ["tvgl-recent", 20];
const PASSING = ["t", "event", "panel", "node", "edge", "view"];

/**
 * An entry without `began` is known by its `time`.
 * @typedef {{search: string, title: string, caption?: string, time: number, began?: number}} Entry
 */

/** @returns {Entry[]} the latest first */
export const recentAnalyses = () => JSON.parse(localStorage.getItem(RECENT) ?? "[]");

export const forgetRecent = () => localStorage.removeItem(RECENT);

/** @param {string} search After a ~ come the marks and groups, which leave it the same data set. */
export const dataOf = (search) => new URLSearchParams(search).get("data")?.split("~")[0];

/** @param {string} [key] of the data set on show @returns {Map<string, string>} the titles of all others */
export function otherData(key) {
  const titles = new Map(recentAnalyses().map(({ search, title }) => [`${dataOf(search)}`, title]));
  titles.delete(`${key}`.split("~")[0]);
  return titles;
}

/** @param {string} search @param {string[]} [ignored] parameters */
const canonical = (search, ignored = []) =>
  JSON.stringify(
    [...new URLSearchParams(search)].filter(([name]) => !ignored.includes(name)).sort(),
  );

/** @param {string} search @returns {number} what names the line of work that goes on from there */
export function workAt(search) {
  const entry = recentAnalyses().find((each) => canonical(each.search) === canonical(search));
  return entry?.began ?? entry?.time ?? Date.now();
}

/** A mere look at what a later entry has too. @param {Entry} entry @param {number} at @param {Entry[]} all */
function isGlance(entry, at, all) {
  const work = canonical(entry.search, PASSING);
  return all.slice(0, at).some((later) => canonical(later.search, PASSING) === work);
}

/** @param {number} began @param {string} search @param {{title: string, caption?: string}} about */
export function listAsRecent(began, search, { title, caption }) {
  const others = recentAnalyses().filter(
    (each) => (each.began ?? each.time) !== began && canonical(each.search) !== canonical(search),
  );
  const entries = [{ search, title, caption, time: Date.now(), began }, ...others];
  // With no glance to give up, -1 takes the oldest.
  if (entries.length > MOST_RECENT) entries.splice(entries.findLastIndex(isGlance), 1);
  localStorage.setItem(RECENT, JSON.stringify(entries));
}
