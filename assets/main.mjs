// The one script that the document loads. tvgl/dashboard/bridge.py calls what it exposes.
import { openQuestions } from "./core/questions.mjs";
import { navigate, rememberData, route, visitSignal } from "./core/router.mjs";
import { openData } from "./pages/data.mjs";
import { openExplore } from "./pages/explore/explore.mjs";
import { openLive } from "./pages/live/live.mjs";
import { Page } from "./pages/page.mjs";
import { startShell } from "./pages/shell.mjs";
import { openTune } from "./pages/tune.mjs";

/** @type {Record<string, (opening: any, signal: AbortSignal) => unknown>} */
const PAGES = { data: openData, explore: openExplore, live: openLive, tune: openTune };

const tvgl = {
  ...{ navigate, route, rememberData, openQuestions },
  /** @param {string} name @param {unknown} opening what the server built the page with */
  open: (name, opening) => PAGES[name](opening, visitSignal()),
  get page() {
    return Page.current?.signal.aborted ? null : Page.current;
  },
};
Object.assign(window, { tvgl });
startShell();
