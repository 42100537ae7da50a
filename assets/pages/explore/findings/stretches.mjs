// Stretches of the time axis that the user drags out or types in: two periods to compare, or good data.
import { byId, fill } from "../../../core/dom.mjs";

/** A period beside an event takes at most this share of the whole run. */
const LONGEST_PERIOD = 0.25;

/** @param {Clock} clock */
const endOf = ({ positions }) => 2 * (positions.at(-1) ?? 0) - (positions.at(-2) ?? 0);

/** @param {ExploreState} state @returns {Band[]} */
function bandsOf({ periods, normal, drawing, now }) {
  if (drawing === "normal") return [];
  if (drawing || periods.length) return periods.map((span, at) => [span, at ? "Second" : "First"]);
  if (!now) return normal ? [[normal, "Normal"]] : [];
  /** @type {Band[]} */
  const alike = (now.standing?.alike ?? []).map(({ span }) => [span, "Alike"]);
  return [[now.span, "New"], ...alike];
}

/** @param {Explore} page */
export function showStretches(page) {
  /** @param {Span} span */
  function add(span) {
    const periods = [...page.state.periods, span];
    if (page.state.drawing === "normal") page.checkAgainst({ normal: span });
    else if (periods.length === 2) page.compare(periods);
    else page.update({ periods, begun: null });
  }
  page.actions["stretch-end"] = () => {
    const { t, clock, begun } = page.state;
    if (begun == null) return page.update({ begun: t });
    const [first, stop] = [Math.min(begun, t), Math.max(begun, t) + 1];
    add([clock.positions[first], clock.positions[stop] ?? endOf(clock)]);
  };
  page.watch((state) => {
    const [{ periods, drawing, clock, begun }, bands] = [state, bandsOf(state)];
    const name = drawing === "normal" ? "Normal" : periods.length ? "Second" : "First";
    const ends = begun == null ? null : [clock.positions[begun], clock.positions[state.t]];
    if (ends) bands.push([[Math.min(...ends), Math.max(...ends)], name]);
    page.plots.setBands(bands, drawing ? { name, add } : null);
    fill("stretch-end", ends ? "End here" : "Start here");
  });

  // The keyboard goes to the button that sets the ends, and afterwards back to where it began.
  const opener = (drawing = "") => byId(drawing === "normal" ? "check" : drawing);
  page.watch(({ drawing }, was) => {
    page.update({ begun: null });
    (drawing ? byId("stretch-end") : opener(was.drawing))?.focus();
  });
  page.root.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !page.state.drawing) return;
    event.preventDefault();
    opener(page.state.drawing).click();
  });
  comparePeriods(page);
}

/** @param {Explore} page */
function comparePeriods(page) {
  page.actions.around = () => {
    const { finding, clock } = page.state;
    if (!finding) return;
    const [{ position, until }, first, last] = [finding, clock.positions[0], endOf(clock)];
    const longest = LONGEST_PERIOD * (last - first);
    const before = /** @type {Span} */ ([Math.max(first, position - longest), position]);
    page.compare([before, [position, until ?? Math.min(last, position + longest)]]);
  };
  page.actions.periods = () => {
    const { drawing, periods, view, regime } = page.state;
    const isLeft = ["compare", "change"].includes(view) && !regime.length;
    const next = drawing === "periods" || periods.length ? "" : "periods";
    page.update({ periods: [], drawing: next, view: isLeft ? "network" : view, notice: null });
  };
  page.watch(({ periods, drawing }) => {
    const isDrawing = drawing === "periods";
    fill("periods", isDrawing ? "Cancel" : periods.length ? "Clear periods" : "Two periods");
    byId("periods").classList.toggle("primary", isDrawing);
  });
}
