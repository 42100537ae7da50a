// What follows from the address and the server's answers. `ExploreState` explains each.
import { sliceOf, withSides } from "../../core/edges.mjs";
import { normalFrame } from "../../views/events.mjs";

/** @param {string} view */
const isTwoSided = (view) => view === "change" || view === "compare";

/** @type {Formulas<ExploreState>} */
export const DERIVED = {
  grouping: ({ cast, regrouped }) => regrouped ?? cast.groupings[cast.usual],
  edgeLimit: ({ cast, edges }) => Number(edges || (cast.nodes.length > 40 && 500)) || Infinity,
  isCrowded: ({ cast, room }) => cast.nodes.length > room,

  // A finding's number counts the incidents too, so the list waits for a check that is under way.
  events({ found, check, reference, normal }) {
    if (!found || (!check && (reference || normal))) return null;
    return [...(check?.rows ?? []), ...found.rows];
  },
  finding: ({ events, event }) => events?.[event ?? -1],
  shift: ({ result, t }) => result.shifts.find((each) => each.t === t),

  pooled: ({ chosen }) => (chosen && !("sentence" in chosen) ? chosen : null),
  compared: ({ chosen, differences }) => (chosen && "sentence" in chosen ? chosen : differences),
  sides({ compared, change, cast }) {
    const pair = compared ?? change;
    return pair && withSides(pair, cast);
  },
  showsChange: ({ view, pins }) => view === "change" || (view === "compare" && !pins.length),
  hasChange: ({ showsChange, panel, periods }) =>
    showsChange || panel === "change" || periods.length === 2,

  broken: ({ finding, t, view }) => (isTwoSided(view) ? undefined : normalFrame(finding, t)),
  // Two-sided views would set a sketch against networks of the old result.
  provisional: ({ sketch, t, moment, view, pooled, broken }) =>
    sketch?.t === t && !(moment || isTwoSided(view) || pooled || broken),
  frame({ pooled, broken, provisional, sketch, moment, whole, frames, t }) {
    const own = pooled?.frames[0] ?? broken ?? (provisional ? sketch : moment)?.frame;
    return own ?? whole?.[t] ?? frames.get(t);
  },
  slice: ({ frame, cast }) => frame && sliceOf(frame, cast),
  picture: ({ view, slice, sides }) => ({ network: slice, change: sides?.difference })[view],
  heading({ compared, view, regime, runs, broken, pooled }) {
    if (!compared || !isTwoSided(view)) return broken ? "Normal network" : pooled?.labels[0];
    if (regime.length === 2) return "Two regimes";
    return runs.length ? "Two runs" : "Two periods";
  },
  // The matrix and the change have no dotted lines to explain.
  tested: ({ result, provisional, regime, broken, view }) =>
    result.tested && !(provisional || regime.length || broken || /matrix|change/.test(view)),
};
