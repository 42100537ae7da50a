// What the page asks of the server besides the solve, each under the name that the state gives its
// answer. One that names the `clock` and not the `query` depends on neither λ nor β.
import { eventAt, isIncident, isShock, litBy } from "../../views/events.mjs";

/** @type {Record<string, (state: ExploreState) => unknown>} nothing while it is not wanted */
const QUESTIONS = {
  // The other slices come in blocks, so that moving in time rarely needs the server.
  block({ result: { query, blockLength }, frames, clock, t, pins }) {
    const near = [t, ...pins, t + 1, t - 1, t + Math.ceil(blockLength / 2)];
    const wanted = near.find((slice) => slice in clock.labels && !frames.has(slice));
    return wanted != null && { query, t: wanted - (wanted % blockLength) };
  },
  // A dense slice comes with its strongest edges only. The rest follow once the cursor rests.
  whole({ result: { query }, frames, restedAt = -1, pins, view, node, edge, edgeLimit, playing }) {
    const needsAll = view === "matrix" || node != null || edge || edgeLimit === Infinity;
    const isCut = (/** @type {Frame=} */ frame) => frame && frame.pairs.length < frame.total;
    const slices = [restedAt, ...pins].filter((t) => isCut(frames.get(t)));
    return needsAll && !playing && slices.length && { query, slices };
  },
  change({ result: { query }, t, hasChange, showsChange, periods, regime }) {
    const isTaken = periods.length === 2 || (regime.length && showsChange);
    return hasChange && !isTaken && { query, t };
  },
  // The cast comes with its usual grouping alone.
  regrouped: ({ cast: { key, usual }, colour }) => colour && colour !== usual && { key, colour },
  moment: ({ result: { query }, at }) => at && { query, at },
  differences: ({ result: { query }, periods }) => periods.length === 2 && { query, periods },
  overlaid: ({ result: { query }, baselines, solving }) =>
    baselines === "on" && !solving && { query },

  check: ({ clock, reference, normal, tolerance }) =>
    (reference || normal) && { clock: clock.key, view: { reference, normal, tolerance } },
  outside: ({ result, check, reference, normal, tolerance, span, rows, room }) =>
    check && { query: result.query, span, rows, room, view: { reference, normal, tolerance } },
  found: ({ clock }) => ({ clock: clock.key }),
  // They are looked for only once they lead or are asked for.
  regimes({ clock, count, names, panel, regime, regimes, found }) {
    const isOwn = count || regime.length || Object.keys(names).length;
    const isWanted = regimes || found?.regimesLead || isOwn || ["regimes", "now"].includes(panel);
    return isWanted && { clock: clock.key, view: { count, names } };
  },
  chosen: ({ clock, regimes, count, names, regime, runs }) =>
    regimes && regime.length && { clock: clock.key, view: { count, names, regime, runs } },
  now: ({ clock: { key }, panel, since, count }) =>
    panel === "now" && { key, view: { since, count } },

  charts(state) {
    const { result, events, finding, cast, measure, rows, room, span, overlaid, colour } = state;
    const spikes = result.shifts.filter((each) => each.isSwitch || eventAt(each, events) != null);
    const backed = spikes.map(({ t }) => t);
    const lit = state.isCrowded && finding ? litBy(finding, cast) : [];
    return { query: result.query, backed, lit, measure, rows, room, span, overlaid, colour };
  },
  // The signals of the selection, or else of the finding, of the present or of the regimes.
  series(state) {
    const { result, cast, node, edge, events, finding, spike, span, panel, now, check } = state;
    const { regimes, regime, runs, count, names, reference, normal, tolerance, lane } = state;
    const recent = now?.findings.map(({ signals }) => signals[0]);
    const named = new Set(recent ?? regime.flatMap((k) => regimes?.rows[k]?.signals ?? []));
    const signals = node == null ? (finding?.signals ?? [...named]) : [cast.nodes[node].name];
    const isElsewhere = edge || /regimes|now/.test(panel) || (finding && !isIncident(finding));
    if (check && !isElsewhere) {
      const view = { reference, normal, tolerance };
      return { query: result.query, checked: true, signals: [lane, ...signals], span, view };
    }
    const subject = node == null ? { edge: edge ?? finding?.link, spike } : { inspected: true };
    const shocks = (panel === "regimes" ? [] : (events ?? [])).flatMap((each, number) =>
      isShock(each) ? [{ number, position: each.position, signals: each.signals }] : [],
    );
    const ribbon = regimes && { ribbon: true, view: { count, names, regime, runs } };
    return { query: result.query, signals, shocks, span, ...subject, ...ribbon };
  },
};

/** Blanking these between two answers would make the picture flicker. */
const STAYING = ["whole", "regimes", "chosen"];
/** The refusal of one of these is shown where its answer would have been. */
const TOLD_IN_PLACE = ["found", "regimes", "now"];

/** @type {Record<string, (page: Explore) => unknown>} what the page gives up upon a refusal */
const RETREATS = {
  differences: (page) => page.actions.periods(),
  overlaid: (page) => page.update({ baselines: "off" }),
  check: (page) => page.checkAgainst({}),
  found: (page) => page.update({ isOpening: false }),
  regimes: (page) => page.update({ count: page.state.regimes?.count ?? null }),
  chosen(page) {
    const { regime, runs } = page.state;
    page.showRegimes(runs.length ? regime : [], runs.slice(0, -1));
  },
};

/** @param {Explore} page */
export function followAnswers(page) {
  for (const [name, questionOf] of Object.entries(QUESTIONS)) {
    /** @param {string} words */
    const error = (words) => {
      const { refused, count } = page.state;
      RETREATS[name]?.(page);
      const isInPlace = TOLD_IN_PLACE.includes(name) && count === page.state.count;
      if (isInPlace) page.update({ refused: { ...refused, [name]: words } });
      else page.fail(words, { isPassing: name === "check" || name === "differences" });
    };
    page.follow(/** @type {keyof Answers} */ (name), questionOf, {
      error,
      stay: STAYING.includes(name),
    });
  }
}
