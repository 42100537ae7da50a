// Asks for a solve whenever the settings change. The old picture stays until a sketch of the new
// one comes, or the new one itself.
import { readView } from "../../core/address.mjs";
import { afterPause } from "../../core/dom.mjs";
import { sliceOf, unpacked } from "../../core/edges.mjs";
import { ask, forget } from "../../core/questions.mjs";
import { navigate } from "../../core/router.mjs";

const KEPT_BLOCKS = 12;
/** Findings go by number, and those of other rows or another model have other numbers. */
const NOTHING_FOUND = { event: null, regime: [], runs: [], regimes: null, now: null };

/** @param {Explore} page */
export function solveOnChange(page) {
  /** @type {Query | undefined} those of the result on the screen */
  let solved;

  page.watch(async ({ settings }) => {
    if (settings === solved) return;
    const { result, cast, clock, t, remark } = page.state;
    const isOtherData = result && settings.data !== result.query.data;
    const known = { cast: cast?.key, clock: clock?.key, sketchOn: result ? clock.key : "any" };
    const question = { query: settings, t: isOtherData ? 0 : t, ...known };
    forget("form", "auto");
    page.update({ solving: true, sketch: null, notice: null, remark: null, error: "" });
    /** @param {Progress} progress */
    const running = ({ sketch }) => {
      if (page.state.running.analysis?.fraction == null) askForm(settings);
      if (!sketch || page.signal.aborted) return;
      showSketch(page, sketch);
      Object.assign(question, { sketchOn: null, cast: page.state.cast.key });
    };
    const error = (/** @type {string} */ words) => refuse(words, settings);
    accept(await ask("analysis", question, { running, error, isUrgent: true }), settings, remark);
  });

  /** @param {Query} query The analysis reports any fault in it, so this need not. */
  async function askForm(query) {
    if (!page.signal.aborted) page.set("form", await page.ask("form", { query }, { error() {} }));
  }

  /** @param {Analysis} result @param {Query} asked @param {Notice | null} [remark] */
  function accept(result, asked, remark) {
    const old = page.state;
    const { cast = old.cast, clock = old.clock, form, query, advice, t, frame } = result;
    const known = Object.entries(asked).filter(([name]) => name in query);
    // An address with a time that does not name the fit means the plain one.
    solved = { data: query.data, ...Object.fromEntries(known), refine: query.refine };
    forget("form");
    // That nothing is confirmed is a finding, and no fault of the settings.
    let notice = advice ? { words: advice, kind: "warning" } : remark;
    if (query.refine === "true") notice = { words: `${remark?.words ?? ""} ${advice}`.trim() };
    // Times that the user set out are not given up for a new leading finding.
    const hasOwnPlace = old.periods.length || old.pins.length || old.at;
    const isOpening = !hasOwnPlace || old.result?.query.data !== query.data;
    page.update({
      ...carriedOver(old, query, cast, clock),
      ...(old.result && old.result.subject !== result.subject && { ...NOTHING_FOUND, isOpening }),
      ...{ result, cast, clock, form, notice, settings: solved, frames: new Map([[t, frame]]) },
      ...{ solving: false, sketch: null, whole: null },
    });
  }

  /** @param {string} words @param {Query} settings */
  function refuse(words, settings) {
    page.update({ sketch: null, solving: false });
    if (solved) {
      forget("form");
      page.update({ form: { ...page.state.result.form }, settings: solved });
      const retry = () => page.changeSettings({ ...settings });
      page.fail(`${words} The settings are back as they were.`, { remedy: ["Try again", retry] });
    } else {
      askForm(settings);
      page.update({ error: words });
      page.fail(words, { remedy: ["Start afresh", () => navigate("/")] });
    }
  }
}

/** @param {Explore} page @param {Sketch} sketch */
function showSketch(page, sketch) {
  if (page.state.result) return page.update({ sketch });
  // The parts that draw begin with the first result.
  const { cast = page.state.cast, frame } = sketch;
  page.update({ cast, grouping: cast.groupings[cast.usual], provisional: true });
  page.drawNetwork("network", sliceOf(frame, cast), page.state);
}

/**
 * The chosen times and selection, as far as they mean something in the new result.
 * @param {ExploreState} old @param {Query} query @param {FullCast} cast @param {FullClock} clock
 * @returns {Partial<ExploreState>}
 */
export function carriedOver(old, query, cast, clock) {
  const { result, node, edge, span, measure, baselines, rows, size, order } = old;
  if (result && result.query.data !== query.data)
    return { ...readView(""), measure, baselines, rows, size, order };
  const { positions } = clock;
  /** @param {number} t */
  const sameTime = (t) => {
    if (!result || clock === old.clock) return Math.min(t, positions.length - 1);
    const started = positions.findLastIndex((start) => start <= old.clock.positions[t]);
    return Math.max(0, started);
  };
  /** @param {number} number */
  const exists = (number) => number < cast.nodes.length && (!result || cast === old.cast);
  return {
    span: span && span[1] > positions[0] && span[0] < positions[positions.length - 1] ? span : null,
    t: sameTime(old.t),
    spike: old.spike == null ? null : sameTime(old.spike),
    signal: old.signal != null && exists(old.signal) ? old.signal : null,
    folded: !result || cast === old.cast ? old.folded : [],
    pins: [...new Set(old.pins.map(sameTime))],
    node: node != null && exists(node) ? node : null,
    edge: edge && [edge.source, edge.target].every(exists) && edge.lag <= +query.lags ? edge : null,
  };
}

/** Keeps the blocks of slices that have come, and notes where the cursor rests. @param {Explore} page */
export function keepFrames(page) {
  page.lead(({ block }) => {
    const { frames, result } = page.state;
    if (!block) return;
    const fresh = unpacked(block).filter(([t]) => !frames.has(t)); // Or the cursor's is drawn again.
    const kept = [...frames, ...fresh].slice(-KEPT_BLOCKS * result.blockLength);
    page.update({ frames: new Map(kept), block: null });
  });
  const rest = afterPause(250, () => page.update({ restedAt: page.state.t }));
  page.watch(rest, "t");
}
