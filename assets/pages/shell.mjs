// What every page has: the theme, links, menus, and word of the server.
import { around, byId, findAll } from "../core/dom.mjs";
import { nameControls, retryCallbacks } from "../core/internals.mjs";
import { tellServer } from "../core/questions.mjs";
import { lastAnalysis, navigate, route } from "../core/router.mjs";
import { listRecent, showWork } from "./masthead.mjs";

const TROUBLES = {
  silent: "The server is not answering. This page will carry on as soon as it is back.",
  locked:
    "The server has a new token. Open the address that it printed, and this page will carry on.",
};

export function startShell() {
  standInForStorage();
  nameControls();
  retryCallbacks((trouble) => byId("offline")?.replaceChildren(trouble ? TROUBLES[trouble] : ""));
  chooseTheme();
  showWork();
  document.addEventListener(
    "click",
    (event) => around(event, "#recent-menu summary, #recent button") && listRecent(),
  );
  document.addEventListener("click", followLink);
  document.addEventListener("pointerdown", (event) => closeMenus(around(event, ".menu")));
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !findAll(".menu[open]").length) return;
    event.preventDefault(); // The page must not also take it, and put out its finding.
    closeMenus(null);
  });
  // A hidden tab asks less often, and must not be taken for one that has gone.
  document.addEventListener("visibilitychange", () => tellServer({ hidden: document.hidden }));
  window.addEventListener("pagehide", () => tellServer());
  window.addEventListener("popstate", route);
  window.addEventListener("route", () => {
    if (document.hidden) tellServer({ hidden: true });
    for (const link of findAll(".masthead nav a")) {
      link.ariaCurrent =
        link.getAttribute("href")?.split("?")[0] === location.pathname ? "page" : null;
    }
  });
}

/** A browser may deny a notebook's frame its storage. What is kept then lasts until a reload. */
function standInForStorage() {
  for (const name of /** @type {const} */ (["localStorage", "sessionStorage"])) {
    try {
      window[name].getItem("");
    } catch {
      const kept = new Map();
      const getItem = (/** @type {string} */ key) => kept.get(key) ?? null;
      const value = { getItem, setItem: kept.set.bind(kept), removeItem: kept.delete.bind(kept) };
      Object.defineProperty(window, name, { value });
    }
  }
}

/** The user's last choice, else the system's. A change sends "themechange". */
function chooseTheme() {
  const { dataset } = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  dataset.theme = localStorage.getItem("tvgl-theme") ?? system;
  document.addEventListener("click", (event) => {
    if (!around(event, "#theme")) return;
    dataset.theme = dataset.theme === "dark" ? "light" : "dark";
    localStorage.setItem("tvgl-theme", dataset.theme);
    window.dispatchEvent(new Event("themechange"));
  });
}

/** @param {MouseEvent} event A link without settings carries the analysis that was last shown. */
function followLink(event) {
  const link = around(event, "a[href^='/']");
  if (!(link instanceof HTMLAnchorElement)) return;
  if (link.closest("nav, .help")) link.setAttribute("href", link.pathname + lastAnalysis());
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  closeMenus(null);
  navigate(link.pathname + link.search);
}

/** @param {Element | null} except */
function closeMenus(except) {
  for (const menu of findAll(".menu[open]")) menu.toggleAttribute("open", menu === except);
}
