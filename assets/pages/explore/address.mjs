// Keeps the state in the address, so that a reload, Back or a pasted link restores the view.
import { VIEW_KEYS, writeAddress } from "../../core/address.mjs";
import { rememberAnalysis } from "../../core/router.mjs";

/** Browsers refuse a page that rewrites its address too often. */
const REST_MILLISECONDS = 350;

/** @param {Explore} page */
export function keepAddress(page) {
  let [wanted, lastWritten, timer] = [location.search, -Infinity, 0];

  function write(isNewStep = false) {
    clearTimeout(timer);
    if (page.signal.aborted || wanted === location.search) return;
    history[isNewStep ? "pushState" : "replaceState"]({}, "", wanted);
    lastWritten = performance.now();
  }

  page.watch(["form", "settings", "isOpening", ...VIEW_KEYS], (state, changed) => {
    const { form, settings, result } = state;
    if (!form && !page.isNewStep) return; // The address may make no sense.
    if (page.isNewStep) write(); // The step before must be left as it ended.
    const isOtherData = result && settings.data !== result.query.data;
    // An address without a time opens at the leading finding. One with a time must name the fit.
    const hasTime = !state.isOpening && ("refine" in settings || "t" in settings);
    const view = { ...state, t: hasTime ? state.t : null };
    wanted = writeAddress(settings, isOtherData ? undefined : view);
    rememberAnalysis(wanted, isOtherData ? undefined : result);
    const wait = lastWritten + REST_MILLISECONDS - performance.now();
    clearTimeout(timer);
    if (page.isNewStep || changed.has("settings") || wait <= 0) write(page.isNewStep);
    else timer = setTimeout(write, wait);
    page.isNewStep = false;
  });
  // Leaving by a link must not lose the last move.
  page.listen("pointerdown", () => write());
}
