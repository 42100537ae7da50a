import { writeAddress } from "../../core/address.mjs";
import { byId, element, fill } from "../../core/dom.mjs";
import { eventAt } from "../../views/events.mjs";
import { button, dismissButton } from "../../views/lists.mjs";
import { Workbench } from "../workbench.mjs";

/**
 * `slice` is the network at the cursor, and `change` the change into it; each is null on its way.
 * While `isOpening`, the user has looked at nothing yet. `events` are any `check`'s incidents
 * and then what was `found`, shocks last. `finding` is number `event` of them all.
 * `kindOf` is the signal whose kind is shown, and `lane` one to show in its band. `pooled` is the chosen regime's network, which takes
 * the place of the cursor's. `regimes` are null until they lead or are asked for.
 * @typedef {{sides: Slice[], difference: Slice}} Sides
 * @typedef {import("../workbench.mjs").BenchState & import("../../core/address.mjs").View & {
 *   result: Analysis, cast: FullCast, clock: FullClock, frames: import("./frames.mjs").Frames,
 *   fetched?: object, slice: Slice | null, moment?: (Moment & Slice) | null, grouping: Grouping,
 *   change: (Change & Sides) | null, compared?: (Comparison & Sides) | null, showsChange?: boolean,
 *   events: Finding[] | null, finding?: Finding | null, isMended?: boolean, shocksLead?: boolean,
 *   regimes?: Regimes | null, regimesLead?: boolean, pooled?: (Slice & {label: string}) | null,
 *   check?: Check | null, found?: Finding[] | null, normalShown?: boolean, isIncident?: boolean, lane?: string | null,
 *   now?: Now | null, hasChange?: boolean, search: string, backed: number[],
 *   overlaid: boolean, solving: boolean, provisional: boolean, tested?: boolean,
 *   kindOf?: string, drawing?: "" | "periods" | "normal", isOpening: boolean,
 *   progress?: Progress | null, sketch?: Sketch | null}} ExploreState
 */

/** @extends {Workbench<ExploreState>} The main page, and the moves that several parts make. */
export class Explore extends Workbench {
  /** Whether the next change of the address is a step that Back undoes. */
  isNewStep = false;
  /** @type {[string, string?]} words and kind of a notice to show with the next picture */
  remark = [""];
  /** @type {Node | null} the words of the last `failForNow` */
  refusal = null;

  /** @param {Query} changes Another data set starts from its own defaults. */
  changeSettings(changes) {
    const { settings, form } = this.state;
    const stale = Object.keys(changes).flatMap((name) => form?.resets[name] ?? []);
    const pinned = form?.query.data === settings.data ? form?.pinned : {};
    const kept = Object.entries({ ...pinned, ...settings }).filter(
      ([name]) => !stale.includes(name),
    );
    this.isNewStep = true;
    this.update({
      settings: "data" in changes ? changes : { ...Object.fromEntries(kept), ...changes },
    });
  }

  /** The setting is a row of CSV: `a=level,"b, c=ignore"`. @param {string} signal @param {string} kind */
  tellKind(signal, kind) {
    const others = this.state.form?.kinds.told.filter(([name]) => name !== signal) ?? [];
    const told = kind === "auto" ? others : [...others, [signal, kind]];
    const cells = told.map((pair) => pair.join("=").replaceAll('"', '""'));
    this.changeSettings({ kinds: cells.map((c) => (/[,"]/.test(c) ? `"${c}"` : c)).join(",") });
  }

  /** About the result on the screen. @type {Workbench<ExploreState>["ask"]} */
  ask(name, question, handlers) {
    return super.ask(name, { query: this.state.result?.query, ...question }, handlers);
  }

  /** For a question whose answer depends on more than the settings. */
  get viewQuery() {
    return { view: writeAddress({}, this.state) };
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

  /** For a refusal of what is gone already: it goes too, once the user moves on. @param {string} words */
  failForNow(words) {
    this.fail(words);
    this.refusal = byId("notice").firstChild;
  }

  /** A change or a regime that a click brought up gives way. @param {number} t @param {Partial<ExploreState>} [more] */
  moveTo(t, more) {
    const { clock, explaining, view, panel, regime } = this.state;
    const isLeft = regime.length ? view === "compare" : explaining && view === "change";
    this.update({
      ...{ t: Math.max(0, Math.min(clock.labels.length - 1, t)), at: null, moment: null },
      ...(regime.length && { regime: [], runs: [] }),
      view: isLeft ? "network" : view,
      panel: explaining && panel === "change" ? "events" : panel,
      explaining: false,
      isOpening: false,
      ...more,
    });
  }

  /** Shows what changed at `t`. @param {number} t @param {number | null} node */
  pick(t, node) {
    this.isNewStep = true;
    const view = this.state.view === "compare" ? "compare" : "change";
    const panel = node == null ? "change" : "inspect";
    const spike = this.state.result.shifts.find((shift) => shift.t === t);
    const found = eventAt(spike ?? { before: t - 1, after: t }, this.state.events ?? []);
    const seen = { view, panel, node, edge: null, event: found < 0 ? null : found, periods: [] };
    this.moveTo(t, { playing: false, explaining: true, spike: t, ...seen });
  }

  /** In a check, goes to that signal's band, and to its incident there. @param {number} key */
  pickCell(key) {
    const { check, cast } = this.state;
    if (!check) return super.pickCell(key);
    const [t, lane] = [
      Math.floor(key / check.signals.length),
      check.signals[key % check.signals.length],
    ];
    const node = cast.nodes.findIndex(({ name }) => name === lane);
    const event = check.rows.findIndex(
      (each) =>
        each.t <= t &&
        t <= Number(each.last) &&
        (each.nodes.includes(node) || each.signals.includes(lane)),
    );
    this.moveTo(t, {
      event: event < 0 ? null : event,
      lane,
      node: null,
      edge: null,
      playing: false,
    });
  }

  /** @param {Span[]} periods */
  compare(periods) {
    this.isNewStep = true;
    this.notify("");
    this.update({
      periods: periods.toSorted((a, b) => a[0] - b[0]),
      ...{ view: "compare", panel: "change", drawing: "", explaining: false },
      ...{ pins: [], regime: [], runs: [] },
    });
  }

  /** With neither, the check ends. @param {{reference?: string | null, normal?: Span | null}} good */
  checkAgainst({ reference = null, normal = null }) {
    this.isNewStep = true;
    this.notify("");
    this.moveTo(this.state.t, {
      ...{ reference, normal, drawing: "", view: "network", panel: "events", type: "all" },
      ...{ event: null, node: null, edge: null, signal: null, lane: null, periods: [] },
      ...(!reference && !normal && { tolerance: {} }),
      ...{ check: null, progress: null, isOpening: Boolean(reference || normal) },
    });
  }

  /** @param {string} signal @param {string} amount or nothing, to take its tolerance away */
  tolerate(signal, amount) {
    const others = Object.entries(this.state.tolerance).filter(([name]) => name !== signal);
    const tolerance = Object.fromEntries(amount ? [...others, [signal, amount]] : others);
    this.isNewStep = true;
    this.update({ tolerance, event: null, check: null, isOpening: true });
  }

  /** Goes to an event or a shock, with its signals lit and in the lanes. @param {number} event */
  showEvent(event, isNewStep = true) {
    const { events, view, panel, span, pins } = this.state;
    if (!events) return;
    const { t, opens = t, position, nodes } = events[event];
    this.isNewStep = isNewStep;
    this.moveTo(opens, {
      event,
      playing: false,
      node: null,
      edge: null,
      lane: null,
      periods: [],
      view: view === "matrix" || (view === "compare" && pins.length) ? view : "network",
      panel: ["edges", "now"].includes(panel) ? panel : "events",
      span: span && span[0] <= position && position <= span[1] ? span : null,
    });
    if (this.state.picture) this.network("network").bringIntoView(nodes.slice(0, 2));
  }

  /** Shows one regime's network or run's, or compares two. @param {number[]} regime @param {number[]} [runs] */
  showRegimes(regime, runs = []) {
    const { regimes, view, t, pins } = this.state;
    const isPair = regime.length === 2 || runs.length === 2;
    const isAway = regime.length === 1 && regimes && regimes.bySlice[t] !== regime[0];
    this.isNewStep = true;
    this.moveTo(isAway ? regimes.rows[regime[0]].t : t, {
      ...{ regime, runs, panel: "regimes", playing: false, drawing: "" },
      ...{ event: null, spike: null, node: null, edge: null, periods: [] },
      view: isPair ? "compare" : view === "matrix" ? view : "network",
      pins: isPair ? [] : pins,
    });
  }

  /** @param {Choice} choice A group folds or opens. Choosing nothing twice puts the event out. */
  choose({ node = null, edge = null, group }) {
    const { panel, view, folded, event, grouping } = this.state;
    if (group != null) {
      const others = folded.filter((other) => other !== group);
      return this.update({ folded: folded.includes(group) ? others : [...others, group] });
    }
    const ends = edge ? [edge.source, edge.target] : node == null ? [] : [node];
    const hadChoice = this.state.node != null || this.state.edge;
    const usual = view === "change" ? "change" : this.state.regime.length ? "regimes" : "events";
    const otherwise = panel === "inspect" ? usual : panel;
    this.update({
      node,
      edge,
      panel: ends.length ? "inspect" : otherwise,
      event: ends.length || hadChoice || this.state.explaining ? event : null,
      folded: folded.filter((each) => ends.every((end) => grouping.members?.[end] !== each)),
      isOpening: false,
    });
  }
}
