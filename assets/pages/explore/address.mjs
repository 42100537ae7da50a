// Keeps the state in the address, so that a reload, Back or a pasted link restores the view.
import { VIEW_KEYS, writeAddress } from "../../core/address.mjs";
import { dataOf, listAsRecent, workAt } from "../../core/recent.mjs";
import { rememberAnalysis } from "../../core/router.mjs";
import { brief, count, dotted } from "../../core/words.mjs";

/** Browsers refuse a page that rewrites its address too often. */
const REST_MILLISECONDS = 350;

/** What tells it from others of the same title. @param {import("./state.mjs").ExploreState} state */
function captionOf({ result, cast, clock: { labels }, periods }) {
  const extent = `${brief(labels[0])} to ${brief(labels[labels.length - 1])}`;
  const marks = result.marks.length > 0 && count(result.marks.length, "mark");
  const own = [marks, periods.length === 2 && "two periods"];
  return dotted(count(cast.nodes.length, "signal"), extent, ...own, result.caption);
}

/** @param {Explore} page */
export function keepAddress(page) {
  let [wanted, lastWritten, timer] = [location.search, -Infinity, 0];
  let work = history.state?.work ?? workAt(wanted);

  function write(isNewStep = false) {
    clearTimeout(timer);
    if (page.signal.aborted || wanted === location.search) return;
    history[isNewStep ? "pushState" : "replaceState"]({ work }, "", wanted);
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
    const before = dataOf(wanted);
    wanted = writeAddress(settings, isOtherData ? undefined : view);
    if (before && before !== dataOf(wanted)) work = Date.now();
    rememberAnalysis(wanted);
    if (result && !isOtherData)
      listAsRecent(work, wanted, { title: result.title, caption: captionOf(state) });
    const wait = lastWritten + REST_MILLISECONDS - performance.now();
    clearTimeout(timer);
    if (page.isNewStep || changed.has("settings") || wait <= 0) write(page.isNewStep);
    else timer = setTimeout(write, wait);
    page.isNewStep = false;
  });
  // Leaving, by a link or a reload, must not lose the last move.
  for (const type of ["pointerdown", "beforeunload"]) page.listen(type, () => write());
}
