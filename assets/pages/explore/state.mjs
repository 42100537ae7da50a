import { byId, element, fill } from "../../core/dom.mjs";
import { button, dismissButton } from "../../views/lists.mjs";
import { Workbench } from "../workbench.mjs";

/**
 * `slice` is the network at the cursor, and `change` the change into it; each is null on its way.
 * @typedef {import("../workbench.mjs").BenchState & import("../../core/address.mjs").View & {
 *   result: Analysis, cast: FullCast, clock: FullClock, frames: import("./frames.mjs").Frames,
 *   fetched?: object, slice: Slice | null, moment?: (Moment & Slice) | null, grouping?: Grouping,
 *   change: (Change & {sides: Slice[], difference: Slice}) | null, showsChange?: boolean,
 *   pValues: Record<number, number> | null, significant: number[], overlaid: boolean,
 *   solving: boolean, explaining?: boolean, progress?: Progress | null}} ExploreState
 */

/** @extends {Workbench<ExploreState>} The main page, and the moves that several parts make. */
export class Explore extends Workbench {
  /** Whether the next change of the address is a step that Back undoes. */
  isNewStep = false;
  /** @type {[string, string?]} words and kind of a notice to show with the next picture */
  remark = [""];

  /** @param {Query} changes Another data set starts from its own defaults. */
  changeSettings(changes) {
    this.isNewStep = true;
    this.update({ settings: "data" in changes ? changes : { ...this.state.settings, ...changes } });
  }

  /** About the result on the screen. @type {Workbench<ExploreState>["ask"]} */
  ask(name, question, handlers) {
    return super.ask(name, { query: this.state.result?.query, ...question }, handlers);
  }

  /** @param {string} words @param {string} [kind] @param {[string, () => unknown]} [remedy] */
  notify(words, kind = "", remedy = undefined) {
    const parts = [remedy && button(...remedy, "small"), dismissButton(() => this.notify(""))];
    byId("notice").className = `message ${kind}`;
    fill("notice", words && [element("span", {}, words), ...parts]);
  }

  /** @param {string} words @param {[string, () => unknown]} [remedy] a button's label and action */
  fail(words, remedy) {
    this.update({ progress: null });
    this.notify(words, "error", remedy);
  }

  /** A change that a click brought up gives way. @param {number} t @param {Partial<ExploreState>} [more] */
  moveTo(t, more) {
    const { clock, explaining, view, panel } = this.state;
    this.update({
      ...{ t: Math.max(0, Math.min(clock.labels.length - 1, t)), at: null, moment: null },
      view: explaining && view === "change" ? "network" : view,
      panel: explaining && panel === "change" ? "edges" : panel,
      explaining: false,
      ...more,
    });
  }

  /** Shows what changed at `t`. @param {number} t @param {number | null} node */
  pick(t, node) {
    this.isNewStep = true;
    const view = this.state.view === "compare" ? "compare" : "change";
    const panel = node == null ? "change" : "inspect";
    this.moveTo(t, { playing: false, explaining: true, view, panel, node, edge: null });
  }

  /** @param {Choice} choice */
  choose({ node = null, edge = null }) {
    const { panel, view } = this.state;
    const otherwise = panel !== "inspect" ? panel : view === "change" ? "change" : "edges";
    this.update({ node, edge, panel: node != null || edge ? "inspect" : otherwise });
  }
}
