import { withText, writeAddress } from "../../core/address.mjs";
import { byId, never } from "../../core/dom.mjs";
import { upload } from "../../core/questions.mjs";
import { eventAt } from "../../views/events.mjs";
import { Workbench } from "../workbench.mjs";

/** What a move to another subject leaves behind. */
const UNSELECTED = { event: null, node: null, edge: null, lane: null, periods: [], playing: false };

/** @extends {Workbench<ExploreState>} The main page, and the moves that several parts make. */
export class Explore extends Workbench {
  /** @param {Query} changes Another data set starts from its own defaults. */
  changeSettings(changes) {
    const { settings, form } = this.state;
    const all = { ...(form?.query.data === settings.data && form?.pinned), ...settings };
    for (const name of Object.keys(changes).flatMap((each) => form?.resets[each] ?? []))
      delete all[name];
    const next = "data" in changes ? changes : { ...all, ...changes };
    this.update({ settings: next, isNewStep: true });
  }

  /** The setting is a row of CSV: `a=level,"b, c=ignore"`. @param {string} signal @param {string} kind */
  tellKind(signal, kind) {
    const others = this.state.form?.kinds.told.filter(([name]) => name !== signal) ?? [];
    const told = kind === "auto" ? others : [...others, [signal, kind]];
    const cells = told.map((pair) => pair.join("=").replaceAll('"', '""'));
    this.changeSettings({ kinds: cells.map((c) => (/[,"]/.test(c) ? `"${c}"` : c)).join(",") });
  }

  /** About the result on the screen, and any part of its `view`. @type {Workbench<ExploreState>["ask"]} */
  ask(name, question, handlers) {
    const view = writeAddress({}, Reflect.get(question, "view") ?? {});
    return super.ask(name, { query: this.state.result?.query, ...question, view }, handlers);
  }

  /**
   * A box reports its text only after the click that leaves it, which may choose something else.
   * @template Subject @param {string} id @param {() => Subject | undefined} subjectOf the typing
   * @param {(subject: Subject, text: string) => unknown} take
   */
  onTyped(id, subjectOf, take) {
    byId(id).addEventListener("focusin", () => {
      const subject = subjectOf();
      this.changes[id] = (text) => subject && take(subject, String(text ?? "").trim());
    });
  }

  /** @param {File} file @returns {Promise<{token: string, name: string}>} Never, if it fails. */
  async upload(file) {
    const { token, error } = await upload(file, this.signal, (fraction) =>
      this.update({ progress: { fraction, message: `Sending ${file.name}` } }),
    );
    this.update({ progress: null });
    if (!token) this.fail(error);
    return token ? { token, name: file.name } : never();
  }

  /** @param {string} words @param {Partial<Notice>} [more] */
  fail(words, more) {
    this.update({ notice: { words, kind: "error", ...more } });
  }

  /** A change or a regime that a click brought up gives way. @param {number} t @param {Partial<ExploreState>} [more] */
  moveTo(t, more) {
    const { explaining, view, panel, regime } = this.state;
    const isLeft = regime.length ? view === "compare" : explaining && view === "change";
    super.moveTo(t, {
      ...{ at: null, explaining: false, isOpening: false },
      ...(regime.length && { regime: [], runs: [] }),
      view: isLeft ? "network" : view,
      panel: explaining && panel === "change" ? "events" : panel,
      ...more,
    });
  }

  /** Shows what changed at `t`. @param {number} t @param {string} plot @param {number} [row] */
  pick(t, plot, row) {
    const { check, result, events, view } = this.state;
    if (plot === "series") return this.moveTo(t);
    if (check && row != null) return this.#pickBand(t, check.signals[row], check.rows);
    const spike = result.shifts.find((shift) => shift.t === t) ?? { before: t - 1, after: t };
    this.moveTo(t, {
      ...UNSELECTED,
      ...{ explaining: true, spike: t, node: row ?? null, isNewStep: true },
      event: eventAt(spike, events),
      view: view === "compare" ? view : "change",
      panel: row == null ? "change" : "inspect",
    });
  }

  /** Goes to a signal's band, and to its incident there. @param {number} t @param {string} lane @param {Finding[]} incidents */
  #pickBand(t, lane, incidents) {
    const node = this.state.cast.nodes.findIndex(({ name }) => name === lane);
    const event = incidents.findIndex(
      ({ t: first, last, nodes, signals }) =>
        first <= t && t <= Number(last) && (nodes.includes(node) || signals.includes(lane)),
    );
    const { periods } = this.state;
    this.moveTo(t, { ...UNSELECTED, periods, lane, event: event < 0 ? null : event });
  }

  /** @param {Span[]} periods */
  compare(periods) {
    this.update({
      periods: periods.toSorted((a, b) => a[0] - b[0]),
      ...{ view: "compare", panel: "change", drawing: "", explaining: false, notice: null },
      ...{ pins: [], regime: [], runs: [], isNewStep: true },
    });
  }

  /** With neither, the check ends. @param {{reference?: string | null, normal?: Span | null}} good */
  checkAgainst({ reference = null, normal = null }) {
    this.moveTo(this.state.t, {
      ...{ ...UNSELECTED, reference, normal, signal: null, notice: null, isNewStep: true },
      ...{ drawing: "", view: "network", panel: "events", type: "all" },
      ...(reference || normal ? { isOpening: true } : { tolerance: {} }),
    });
  }

  /** @param {string} signal @param {string} amount or nothing, to take its tolerance away */
  tolerate(signal, amount) {
    const tolerance = withText(this.state.tolerance, signal, amount);
    this.update({ tolerance, event: null, isOpening: true, isNewStep: true });
  }

  /** Goes to an event or a shock, with its signals lit and in the lanes. @param {number} event */
  showEvent(event, isNewStep = true) {
    const { events, view, panel, span, pins } = this.state;
    if (!events) return;
    const { t, opens = t, position, nodes } = events[event];
    this.moveTo(opens, {
      ...{ ...UNSELECTED, event, isNewStep },
      view: view === "matrix" || (view === "compare" && pins.length) ? view : "network",
      panel: ["edges", "now"].includes(panel) ? panel : "events",
      span: span && span[0] <= position && position <= span[1] ? span : null,
    });
    this.network("network").bringIntoView(nodes.slice(0, 2));
  }

  /** Shows one regime's network or run's, or compares two. @param {number[]} regime @param {number[]} [runs] */
  showRegimes(regime, runs = []) {
    const { regimes, view, t, pins } = this.state;
    const isPair = regime.length === 2 || runs.length === 2;
    const isAway = regime.length === 1 && regimes && regimes.bySlice[t] !== regime[0];
    this.moveTo(isAway ? regimes.rows[regime[0]].t : t, {
      ...UNSELECTED,
      ...{ regime, runs, panel: "regimes", drawing: "", spike: null, isNewStep: true },
      view: isPair ? "compare" : view === "matrix" ? view : "network",
      pins: isPair ? [] : pins,
    });
  }

  /** @param {Choice} choice A group folds or opens. Choosing nothing twice puts the event out. */
  choose({ node = null, edge = null, group }) {
    const { panel, view, folded, event, grouping, regime, explaining } = this.state;
    if (group != null) {
      const others = folded.filter((other) => other !== group);
      return this.update({ folded: folded.includes(group) ? others : [...others, group] });
    }
    const ends = edge ? [edge.source, edge.target] : node == null ? [] : [node];
    const hadChoice = this.state.node != null || this.state.edge;
    const usual = view === "change" ? "change" : regime.length ? "regimes" : "events";
    const otherwise = panel === "inspect" ? usual : panel;
    this.update({
      ...{ node, edge, isOpening: false },
      panel: ends.length ? "inspect" : otherwise,
      event: ends.length || hadChoice || explaining ? event : null,
      folded: folded.filter((each) => ends.every((end) => grouping.members?.[end] !== each)),
    });
  }
}
