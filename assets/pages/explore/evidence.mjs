// The lanes of recorded signals, and two periods that the user drags out to compare.
import { byId, fill } from "../../core/dom.mjs";
import { difference, sliceOf } from "../../core/edges.mjs";
import { forget } from "../../core/questions.mjs";

/** A period beside an event takes at most this share of the whole run. */
const LONGEST_PERIOD = 0.25;

/** @param {Explore} page */
export function showEvidence(page) {
  page.watch(["result", "node", "edge", "events", "finding", "spike", "span"], async (state) => {
    const { cast, node, edge, events, finding, spike, span } = state;
    const subject =
      node == null
        ? { signals: finding?.signals, edge: edge ?? finding?.link, spike }
        : { signals: [cast.nodes[node].name], inspected: true };
    const shocks = events?.flatMap(({ type, position, signals }, number) =>
      type === "shock" ? [{ number, position, signals }] : [],
    );
    page.plots?.show({ series: await page.ask("series", { ...subject, shocks, span }) });
  });
  comparePeriods(page);
}

/** @param {Finding} event @param {Span} whole @returns {Span[]} the time before it, and its own */
export function periodsAround({ position, until }, [first, last]) {
  const longest = LONGEST_PERIOD * (last - first);
  const end = until ?? Math.min(last, position + longest);
  return [
    [Math.max(first, position - longest), position],
    [position, end],
  ];
}

/** @param {Explore} page */
function comparePeriods(page) {
  /** @param {Span[]} periods */
  function compare(periods) {
    page.isNewStep = true;
    const sorted = periods.toSorted((a, b) => a[0] - b[0]);
    page.update({
      periods: sorted,
      drawing: false,
      view: "compare",
      panel: "change",
      pins: [],
      explaining: false,
    });
  }
  page.actions.around = () => {
    const { finding, clock } = page.state;
    const { positions } = clock;
    const end = 2 * positions[positions.length - 1] - (positions.at(-2) ?? 0);
    if (finding) compare(periodsAround(finding, [positions[0], end]));
  };
  page.actions.periods = () => {
    const { drawing, periods, view } = page.state;
    const isClearing = drawing || periods.length > 0;
    page.update({ periods: [], drawing: !isClearing, view: view === "compare" ? "network" : view });
  };
  page.listen(
    "keydown",
    ({ key }) => key === "Escape" && page.state.drawing && page.actions.periods(),
  );

  /** @param {Span} span */
  function add(span) {
    const periods = [...page.state.periods, span];
    if (periods.length === 2) compare(periods);
    else page.update({ periods });
  }
  page.watch(["periods", "drawing"], ({ periods, drawing }) => {
    page.plots?.setPeriods(periods, drawing ? add : null);
    fill(
      "periods-hint",
      drawing && (periods.length ? "Now drag out the second." : "Drag out a first period."),
    );
    fill("periods", drawing ? "Cancel" : periods.length ? "Clear periods" : "Two periods");
    byId("periods").classList.toggle("primary", Boolean(drawing));
  });

  page.watch(["result", "periods"], async ({ periods, cast }) => {
    page.update({ compared: null });
    if (periods.length < 2) return forget("periods");
    const running = () => page.update({ progress: { message: "Comparing the periods" } });
    /** @param {string} words */
    const error = (words) => {
      page.actions.periods();
      page.fail(words);
    };
    const answer = await page.ask("periods", { periods }, { running, error });
    const sides = answer.frames.map((frame) => sliceOf(frame, cast.nodes.length));
    const differing = { edges: answer.edges.slice(0, answer.total), total: answer.total };
    page.update({
      compared: { ...answer, sides, difference: difference(differing) },
      progress: null,
    });
  });
}
