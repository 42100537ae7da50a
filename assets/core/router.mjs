// Tells the server which page to build; tvgl/dashboard/server/routing.py has the rules.
import { leavePage } from "./questions.mjs";

let visit = new AbortController();

/** Aborted when the user leaves the page that is being shown. */
export const visitSignal = () => visit.signal;

export function route() {
  visit.abort();
  visit = new AbortController();
  leavePage();
  // Its solve may take a while, and the user may look at another page meanwhile.
  if (location.pathname === "/" && /[?&]data=/.test(location.search))
    rememberAnalysis(location.search);
  const data = { path: location.pathname, search: location.search, visit: performance.now() };
  dash_clientside.set_props("route", { data });
  window.dispatchEvent(new Event("route"));
}

/** @param {string} address */
export function navigate(address) {
  history.pushState({}, "", address);
  route();
}

const [RECENT, MOST_RECENT] = ["tvgl-recent", 10];

/**
 * @param {string} search the analysis that the navigation's links carry to the next page
 * @param {{title: string, caption?: string}} [about] With this, it is listed as recent.
 */
export function rememberAnalysis(search, about) {
  sessionStorage.setItem("tvgl-analysis", search);
  if (!about) return;
  // After a ~ come the marks and groups, which leave it the same data set.
  const data = new URLSearchParams(search).get("data")?.split("~")[0];
  const entry = { data, search, title: about.title, caption: about.caption, time: Date.now() };
  const others = recentAnalyses().filter((other) => other.data !== data);
  localStorage.setItem(RECENT, JSON.stringify([entry, ...others].slice(0, MOST_RECENT)));
}

/** @returns {{data: string, search: string, title: string, caption?: string, time: number}[]} */
export const recentAnalyses = () => JSON.parse(localStorage.getItem(RECENT) ?? "[]");

export const forgetRecent = () => localStorage.removeItem(RECENT);

export const lastAnalysis = () => sessionStorage.getItem("tvgl-analysis") ?? location.search;

/** @param {string} path @param {Query} query */
export const addressOf = (path, query) => `${path}?${new URLSearchParams(query)}`;
