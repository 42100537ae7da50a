// Tells the server which page to build; tvgl/dashboard/server/routing.py has the rules.
import { forget, openQuestions } from "./questions.mjs";

let visit = new AbortController();

/** Aborted when the user leaves the page that is being shown. */
export const visitSignal = () => visit.signal;

export function route() {
  visit.abort();
  visit = new AbortController();
  forget(...openQuestions.keys());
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

export const lastAnalysis = () => sessionStorage.getItem("tvgl-analysis") ?? location.search;

/** @param {string} path @param {Query} query */
export const addressOf = (path, query) => `${path}?${new URLSearchParams(query)}`;
