// Asks for a solve whenever the settings change. The old picture stays until a sketch of the new
// one comes, or the new one itself.
import { readView } from "../../core/address.mjs";
import { sliceOf } from "../../core/edges.mjs";
import { forget } from "../../core/questions.mjs";
import { navigate } from "../../core/router.mjs";
import { Frames } from "./frames.mjs";

/** @typedef {import("./state.mjs").ExploreState} State */

/** Findings go by number, and those of other rows or another model have other numbers. */
const NOTHING_FOUND = { event: null, regime: [], runs: [] };

/** @param {Explore} page */
export function solveOnChange(page) {
  /** @type {Query | undefined} those of the result on the screen */
  let solved;

  page.watch(["settings"], (state) => {
    const { settings, result, cast, clock, t, measure, rows, room, span, lit, colour } = state;
    if (settings === solved) return;
    const isOtherData = result && settings.data !== result.query.data;
    const known = { cast: cast?.key, clock: clock?.key, form: result?.slicing };
    const options = { measure, rows, room, ...(!isOtherData && { span, lit, colour }) };
    const question = { query: settings, t: isOtherData ? 0 : t, ...known, options };
    const { remark } = page;
    page.remark = [""];
    page.notify("");
    forget("form", "auto", "baselines");
    page.update({ solving: true, progress: null, sketch: null });
    /** @param {Progress} progress */
    const running = (progress) => {
      if (!page.state.progress) askForm(settings);
      page.update({ progress });
      if (!progress.sketch) return;
      showSketch(page, progress.sketch);
      solve({ sketched: true, cast: page.state.cast.key });
    };
    const error = (/** @type {string} */ words) => refuse(words, settings);
    /** @param {object} news */
    async function solve(news) {
      const answer = await page.ask("analysis", { ...question, ...news }, { running, error });
      accept(answer, settings, remark);
    }
    solve({});
  });

  /** @param {Query} query The analysis reports any fault in it, so this need not. */
  const askForm = async (query) =>
    page.update({ form: await page.ask("form", { query }, { error() {} }) });

  /** @param {Analysis} result @param {Query} asked @param {Explore["remark"]} remark */
  function accept(result, asked, remark) {
    const { cast = page.state.cast, clock = page.state.clock, form, charts, query } = result;
    const known = Object.entries(asked).filter(([name]) => name in query);
    // An address with a time that does not name the fit means the plain one.
    solved = { data: query.data, ...Object.fromEntries(known), refine: query.refine };
    form.choices = { ...page.state.result?.form.choices, ...form.choices };
    // Whatever was still to come is about the old result.
    forget("form", "frames", "whole-frames", "charts", "change", "series", "moment", "periods");
    // That nothing is confirmed is a finding, and no fault of the settings.
    if (query.refine === "true") page.notify(`${remark[0]} ${result.advice}`.trim());
    else page.notify(result.advice || remark[0], result.advice ? "warning" : remark[1]);
    const isNewSubject = result.subject !== page.state.result?.subject;
    page.update({
      ...carriedOver(page.state, query, cast, clock),
      ...(isNewSubject &&
        page.state.result && { ...NOTHING_FOUND, isOpening: !hasOwnPlace(query) }),
      ...{ result, cast, clock, form, charts, settings: solved, frames: new Frames(result, cast) },
      ...{
        picture: null,
        change: null,
        moment: null,
        slice: null,
        compared: null,
        backed: [],
        ...(isNewSubject && {
          found: null,
          check: null,
          events: null,
          finding: null,
          lit: [],
          regimes: null,
          regimesLead: false,
        }),
      },
      ...{ solving: false, progress: null, sketch: null, overlaid: false },
    });
  }

  /** Times that the user set out are not given up for a new leading finding. @param {Query} query */
  function hasOwnPlace(query) {
    const { result, periods, pins, at } = page.state;
    return result.query.data === query.data && Boolean(periods.length || pins.length || at);
  }

  /** @param {string} words @param {Query} settings */
  function refuse(words, settings) {
    page.update({ sketch: null });
    if (solved) {
      forget("form");
      page.update({ form: { ...page.state.result.form }, settings: solved, solving: false });
      const retry = () => page.changeSettings({ ...settings });
      page.fail(`${words} The settings are back as they were.`, ["Try again", retry]);
    } else {
      askForm(settings);
      page.update({ error: words, solving: false });
      page.fail(words, ["Start afresh", () => navigate("/")]);
    }
  }
}

/** @param {Explore} page @param {Sketch} sketch */
function showSketch(page, sketch) {
  if (page.state.result) return page.update({ sketch });
  // The parts that draw begin with the first result.
  const { cast = page.state.cast, frame } = sketch;
  page.update({ cast, grouping: cast.groupings[cast.usual], provisional: true });
  page.drawNetwork("network", sliceOf(frame, cast.nodes.length));
}

/**
 * The chosen times and selection, as far as they mean something in the new result.
 * @param {State} old @param {Query} query @param {FullCast} cast @param {FullClock} clock
 * @returns {Partial<State>}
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
