// Stretches of the time axis: those that the user drags out or types in, and the bands that show them.
import { byId, fill } from "../../../core/dom.mjs";

/** @param {Clock} clock */
export const endOf = ({ positions }) => 2 * (positions.at(-1) ?? 0) - (positions.at(-2) ?? 0);

/** @param {import("../state.mjs").ExploreState} state @returns {[Span, string][]} with their names */
function bandsOf({ periods, normal, drawing, panel, now }) {
  if (drawing === "normal") return [];
  if (drawing || periods.length) return periods.map((span, at) => [span, at ? "Second" : "First"]);
  if (panel !== "now" || !now) return normal ? [[normal, "Normal"]] : [];
  /** @type {[Span, string][]} */
  const alike = (now.standing?.alike ?? []).map(({ span }) => [span, "Alike"]);
  return [[now.span, "New"], ...alike];
}

/** @param {Explore} page */
export function showStretches(page) {
  /** @type {number | null} the slice at which one was begun without the pointer */
  let begun = null;

  /** @param {Span} span */
  function add(span) {
    const periods = [...page.state.periods, span];
    begun = null;
    if (page.state.drawing === "normal") page.checkAgainst({ normal: span });
    else if (periods.length === 2) page.compare(periods);
    else page.update({ periods });
  }

  function show() {
    const { periods, drawing, clock } = page.state;
    const bands = bandsOf(page.state);
    const name = drawing === "normal" ? "Normal" : periods.length ? "Second" : "First";
    const ends = begun == null ? null : [clock.positions[begun], page.position];
    if (ends) bands.push([[Math.min(...ends), Math.max(...ends)], name]);
    page.plots?.setBands(bands, drawing ? { name, add } : null);
    fill("stretch-end", begun == null ? "Start here" : "End here");
  }

  page.actions["stretch-end"] = () => {
    const { t, clock } = page.state;
    if (begun == null) begun = t;
    else {
      const [first, stop] = [Math.min(begun, t), Math.max(begun, t) + 1];
      add([clock.positions[first], clock.positions[stop] ?? endOf(clock)]);
    }
    show();
  };

  // The keyboard goes to the button that sets the ends, and afterwards back to where it began.
  let opener = "";
  page.watch(["drawing"], ({ drawing }) => {
    begun = null;
    if (drawing || opener) byId(drawing ? "stretch-end" : opener).focus();
    opener = drawing === "normal" ? "check" : (drawing ?? "");
  });
  page.root.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !page.state.drawing) return;
    event.preventDefault();
    byId(opener).click();
  });
  page.watch(["periods", "normal", "drawing", "now", "panel"], show);
  page.watch(["t"], () => begun == null || show());
}
