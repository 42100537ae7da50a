// The lanes of recorded signals, and two periods that the user drags out to compare.
import { byId, fill } from "../../core/dom.mjs";
import { difference, sliceOf } from "../../core/edges.mjs";
import { forget } from "../../core/questions.mjs";

/** A period beside an event takes at most this share of the whole run. */
const LONGEST_PERIOD = 0.25;

/** @param {Explore} page */
export function showEvidence(page) {
  const keys = /** @type {const} */ (["result", "node", "edge", "events", "finding", "spike"]);
  page.watch([...keys, "span", "regimes", "regime", "runs"], async (state) => {
    const { cast, node, edge, events, finding, spike, span, regimes, regime } = state;
    const named = new Set(regime.flatMap((k) => regimes?.rows[k]?.signals ?? []));
    const subject =
      node == null
        ? { signals: finding?.signals ?? [...named], edge: edge ?? finding?.link, spike }
        : { signals: [cast.nodes[node].name], inspected: true };
    const shocks = events?.flatMap(({ type, position, signals }, number) =>
      type === "shock" ? [{ number, position, signals }] : [],
    );
    const question = { ...subject, shocks, span, ribbon: Boolean(regimes), ...page.viewQuery };
    page.plots?.show({ series: await page.ask("series", question) });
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

/** @param {Clock} clock */
const endOf = ({ positions }) => 2 * positions[positions.length - 1] - (positions.at(-2) ?? 0);

/** @param {Comparison} answer @param {Cast} cast */
export function sidesOf(answer, cast) {
  const sides = answer.frames.map((frame) => sliceOf(frame, cast.nodes.length));
  const differing = { edges: answer.edges.slice(0, answer.total), total: answer.total };
  return { ...answer, sides, difference: difference(differing) };
}

/** @param {Explore} page */
function comparePeriods(page) {
  /** @param {Span[]} periods */
  function compare(periods) {
    page.isNewStep = true;
    page.notify("");
    const sorted = periods.toSorted((a, b) => a[0] - b[0]);
    page.update({
      periods: sorted,
      drawing: false,
      view: "compare",
      panel: "change",
      pins: [],
      explaining: false,
      regime: [],
      runs: [],
    });
  }
  page.actions.around = () => {
    const { finding, clock } = page.state;
    if (finding) compare(periodsAround(finding, [clock.positions[0], endOf(clock)]));
  };
  page.actions.periods = () => {
    const { drawing, periods, view } = page.state;
    const isClearing = drawing || periods.length > 0;
    const isLeft = view === "compare" && !page.state.regime.length;
    begun = null;
    page.notify("");
    page.update({ periods: [], drawing: !isClearing, view: isLeft ? "network" : view });
    byId(isClearing ? "periods" : "period-end").focus();
  };
  page.root.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !page.state.drawing) return;
    event.preventDefault();
    page.actions.periods();
  });
  /** @type {number | null} the slice at which a period was begun without the pointer */
  let begun = null;
  page.actions["period-end"] = () => {
    const { t, clock } = page.state;
    const ends = begun == null ? null : [Math.min(begun, t), Math.max(begun, t) + 1];
    begun = ends ? null : t;
    if (ends) add([clock.positions[ends[0]], clock.positions[ends[1]] ?? endOf(clock)]);
    if (!page.state.drawing) byId("periods").focus();
    show();
  };

  /** @param {Span} span */
  function add(span) {
    const periods = [...page.state.periods, span];
    begun = null;
    if (periods.length === 2) compare(periods);
    else page.update({ periods });
  }
  function show() {
    const { periods, drawing, clock, now, panel } = page.state;
    const start = begun == null ? [] : [clock.positions[begun], page.position];
    if (start.length)
      page.plots?.setPeriods([...periods, [Math.min(...start), Math.max(...start)]], add);
    else if (drawing || periods.length || panel !== "now" || !now)
      page.plots?.setPeriods(periods, drawing ? add : null);
    else {
      const alike = now.standing?.alike.map(({ span }) => span) ?? [];
      page.plots?.setPeriods([now.span, ...alike], null, ["New", ...alike.map(() => "Alike")]);
    }
    fill("period-end", begun == null ? "Start here" : "End here");
    fill(
      "periods-hint",
      drawing && (periods.length ? "Now drag out the second." : "Drag out a first period."),
    );
    fill("periods", drawing ? "Cancel" : periods.length ? "Clear periods" : "Two periods");
    byId("periods").classList.toggle("primary", Boolean(drawing));
  }
  page.watch(["periods", "drawing", "now", "panel"], show);
  page.watch(["t"], () => begun == null || show());

  // The periods that it speaks of are gone, so it goes as soon as the user moves on.
  /** @type {Node | null} */
  let refusal = null;
  page.watch(
    ["t", "event", "view", "panel", "regime"],
    () => refusal?.isConnected && page.notify(""),
  );
  page.watch(["result", "periods"], async ({ periods, cast }) => {
    if (!page.state.regime.length) page.update({ compared: null });
    if (periods.length < 2) return forget("periods");
    const running = () => page.update({ progress: { message: "Comparing the periods" } });
    /** @param {string} words */
    const error = (words) => {
      page.actions.periods();
      page.fail(words);
      refusal = byId("notice").firstChild;
    };
    const answer = await page.ask("periods", { periods }, { running, error });
    page.update({ compared: sidesOf(answer, cast), progress: null });
  });
}
