// Tells the server which page to build; tvgl/dashboard/server/routing.py has the rules.
import { forget, openQuestions } from "./questions.mjs";
import { dataOf, listAsRecent, recentAnalyses } from "./recent.mjs";

let visit = new AbortController();

/** Aborted when the user leaves the page that is being shown. */
export const visitSignal = () => visit.signal;

export function route() {
  visit.abort();
  visit = new AbortController();
  // The solve and its search go on for the user's return, and a file still arrives.
  forget(...[...openQuestions.keys()].filter((name) => !/^(analysis|found|download)$/.test(name)));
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

/** @param {string} search the analysis that the navigation's links carry to the next page */
export const rememberAnalysis = (search) => sessionStorage.setItem("tvgl-analysis", search);

/** @param {{search: string, title?: string, caption?: string}} shown on the Data page */
export function rememberData({ search, title, caption }) {
  rememberAnalysis(search);
  if (location.pathname === "/data") history.replaceState(history.state, "", search);
  const isListed = recentAnalyses().some((entry) => dataOf(entry.search) === dataOf(search));
  if (title && !isListed) listAsRecent(Date.now(), search, { title, caption });
}

export const lastAnalysis = () => sessionStorage.getItem("tvgl-analysis") ?? location.search;

/** @param {string} path @param {Query} query */
export const addressOf = (path, query) => `${path}?${new URLSearchParams(query)}`;
