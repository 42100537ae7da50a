// Keeps the state in the address, so that a reload, Back or a pasted link restores the view.
import { viewOf, writeAddress } from "../../core/address.mjs";
import { dataOf, listAsRecent, workAt } from "../../core/recent.mjs";
import { rememberAnalysis } from "../../core/router.mjs";
import { brief, count, dotted } from "../../core/words.mjs";

/** Browsers refuse a page that rewrites its address too often, and the picture comes first. */
const [REST_MILLISECONDS, PAINT_MILLISECONDS] = [350, 50];

/** What tells it from others of the same title. @param {ExploreState} state */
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
  /** @type {Parameters<typeof listAsRecent>[2] | undefined} */
  let unlisted;

  function write(isNewStep = false) {
    clearTimeout(timer);
    if (unlisted) listAsRecent(work, wanted, unlisted);
    unlisted = undefined;
    if (page.signal.aborted || wanted === location.search) return;
    history[isNewStep ? "pushState" : "replaceState"]({ work }, "", wanted);
    lastWritten = performance.now();
  }

  page.watch((state, was) => {
    const { form, settings, result, isNewStep, isOpening, t } = state;
    if (!form && !isNewStep) return; // The address may make no sense.
    if (isNewStep) write(); // The step before must be left as it ended.
    const isOtherData = result && settings.data !== result.query.data;
    // An address without a time opens at the leading finding. One with a time must name the fit.
    const hasTime = !isOpening && ("refine" in settings || "t" in settings);
    const [before, view] = [dataOf(wanted), { ...viewOf(state), t: hasTime ? t : undefined }];
    wanted = writeAddress(settings, isOtherData ? {} : view);
    if (before && before !== dataOf(wanted)) work = Date.now();
    rememberAnalysis(wanted);
    unlisted = result && !isOtherData ? { ...result, caption: captionOf(state) } : undefined;
    clearTimeout(timer);
    const wait = Math.max(PAINT_MILLISECONDS, lastWritten + REST_MILLISECONDS - performance.now());
    if (isNewStep || settings !== was.settings) write(isNewStep);
    else timer = setTimeout(write, wait);
    page.update({ isNewStep: false });
  });
  // Leaving, by a link or a reload, must not lose the last move.
  for (const type of ["pointerdown", "beforeunload"]) page.listen(type, () => write());
  page.signal.addEventListener("abort", () => write());
}
