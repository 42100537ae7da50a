// The lanes of recorded signals, and two periods that the user drags out to compare.
import { byId, fill } from "../../core/dom.mjs";
import { difference, sliceOf } from "../../core/edges.mjs";
import { forget } from "../../core/questions.mjs";
import { isIncident } from "../../views/events.mjs";
import { endOf } from "./findings/stretches.mjs";

/** A period beside an event takes at most this share of the whole run. */
const LONGEST_PERIOD = 0.25;

/** @param {Explore} page */
export function showEvidence(page) {
  let asked = "";
  const keys = /** @type {const} */ (["result", "node", "edge", "events", "finding", "spike"]);
  page.watch(
    [...keys, "span", "regimes", "regime", "runs", "check", "lane", "now", "panel"],
    async (state, changed) => {
      const { cast, node, edge, events, finding, spike, span, regimes, regime, check, lane, now } =
        state;
      const recent = state.panel === "now" ? now?.findings.map(({ signals }) => signals[0]) : null;
      const named = new Set(recent ?? regime.flatMap((k) => regimes?.rows[k]?.signals ?? []));
      const subject =
        node == null
          ? { signals: finding?.signals ?? [...named], edge: edge ?? finding?.link, spike }
          : { signals: [cast.nodes[node].name], inspected: true };
      const shocks = events?.flatMap(({ type, position, signals }, number) =>
        type === "shock" && state.panel !== "regimes" ? [{ number, position, signals }] : [],
      );
      const isElsewhere =
        edge || ["regimes", "now"].includes(state.panel) || (finding && !isIncident(finding));
      const checked = check &&
        !isElsewhere && { checked: true, signals: [lane, ...(subject.signals ?? [])] };
      const question = { ...subject, shocks, span, ribbon: Boolean(regimes), ...checked };
      if (changed.size === 1 && changed.has("panel") && asked === JSON.stringify(question)) return;
      asked = JSON.stringify(question);
      page.plots?.show({ series: await page.ask("series", { ...question, ...page.viewQuery }) });
    },
  );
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

/** @param {Comparison} answer @param {Cast} cast */
export function sidesOf(answer, cast) {
  const sides = answer.frames.map((frame) => sliceOf(frame, cast.nodes.length));
  const differing = { edges: answer.edges.slice(0, answer.total), total: answer.total };
  return { ...answer, sides, difference: difference(differing) };
}

/** @param {Explore} page */
function comparePeriods(page) {
  page.actions.around = () => {
    const { finding, clock } = page.state;
    if (finding) page.compare(periodsAround(finding, [clock.positions[0], endOf(clock)]));
  };
  page.actions.periods = () => {
    const { drawing, periods, view, regime } = page.state;
    const isLeft = ["compare", "change"].includes(view) && !regime.length;
    page.notify("");
    page.update({
      periods: [],
      drawing: drawing === "periods" || periods.length ? "" : "periods",
      view: isLeft ? "network" : view,
    });
  };
  page.watch(["periods", "drawing"], ({ periods, drawing }) => {
    const isDrawing = drawing === "periods";
    fill("periods", isDrawing ? "Cancel" : periods.length ? "Clear periods" : "Two periods");
    byId("periods").classList.toggle("primary", isDrawing);
  });

  page.watch(["result", "periods"], async ({ periods, cast }) => {
    if (!page.state.regime.length) page.update({ compared: null });
    if (periods.length < 2) return forget("periods");
    const running = () => page.update({ progress: { message: "Comparing the periods" } });
    /** @param {string} words */
    const error = (words) => {
      page.actions.periods();
      page.failForNow(words);
    };
    const answer = await page.ask("periods", { periods }, { running, error });
    page.update({ compared: sidesOf(answer, cast), progress: null });
  });
}
