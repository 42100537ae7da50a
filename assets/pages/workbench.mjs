// What Explore and Live share: a network, the time plots and the slider, drawn from one state.
import { around, byId, element, fill, findAll, painted, until } from "../core/dom.mjs";
import { drawnEdges } from "../core/edges.mjs";
import { cytoscapeIn, loadPlotly } from "../core/internals.mjs";
import { NetworkView } from "../views/network.mjs";
import { TimePlots } from "../views/time-plots.mjs";
import { Page } from "./page.mjs";

const OWN_KEYS = "input, textarea, dialog, [role=slider], [role=dialog], [role=listbox]";

/**
 * `picture` is what the network shows, or null while that is on its way. `room` is how many rows
 * of the heatmap can be named. A `heading` names a picture that is not of the cursor's time,
 * and a `heatmap` takes the place of the charts' own.
 * @typedef {import("./page.mjs").PageState & Choice & {cast: Cast, clock: Clock, t: number,
 *   moment?: Moment | null, picture: Slice | null, charts: Charts, playing: boolean, room: number,
 *   grouping?: Grouping, folded?: number[], lit?: number[], isTie?: boolean, edgeLimit?: number,
 *   heading?: string, heatmap?: Figure | null, span?: Span | null}} BenchState
 */

/** @param {AbortSignal} signal @param {string[]} ids of the page's networks */
export async function networksReady(signal, ...ids) {
  await until(() => ids.every((id) => cytoscapeIn(byId(id))), signal);
}

/** @template {BenchState} State @extends {Page<State>} */
export class Workbench extends Page {
  /** @type {Record<string, NetworkView>} */
  networks = {};
  /** @type {TimePlots | undefined} */
  plots;

  /** The same page, with only the state that is shared. @returns {Page<BenchState>} */
  get #bench() {
    return /** @type {any} */ (this);
  }

  /** @param {Choice} choice {} selects nothing */
  choose({ node = null, edge = null }) {
    this.#bench.update({ node, edge });
  }

  /** @param {number} t */
  moveTo(t) {
    this.#bench.update({ t });
  }

  /** @param {number} t that was clicked in a plot @param {number | null} _node the heatmap's row */
  pick(t, _node) {
    this.moveTo(t);
  }

  /** @param {number} key of a cell of the heatmap */
  pickCell(key) {
    const [first, signals] = [this.state.clock.first ?? 0, this.state.cast.nodes.length];
    this.pick(first + Math.floor(key / signals), key % signals);
  }

  /** @param {number} t */
  labelOf(t) {
    return this.state.clock.labels[t - (this.state.clock.first ?? 0)];
  }

  get position() {
    const { moment, clock, t } = this.state;
    return moment?.position ?? clock.positions[t - (clock.first ?? 0)];
  }

  /** @returns {import("../views/lists.mjs").Listing} */
  get listing() {
    return { nodes: this.state.cast.nodes, choose: (choice) => this.choose(choice) };
  }

  /** @param {string} id */
  network(id) {
    this.networks[id] ??= new NetworkView(cytoscapeIn(byId(id)), (choice) => this.choose(choice));
    return this.networks[id];
  }

  /** @param {string} id @param {Slice} slice Its strongest edges, and all those of the selection. */
  drawNetwork(id, { edges, total }) {
    const { cast, node, edge, grouping, folded, lit, isTie, edgeLimit = Infinity } = this.state;
    const look = { choice: { node, edge }, lit, isTie };
    const drawn = drawnEdges(edges, folded?.length ? Infinity : edgeLimit, look);
    this.network(id).draw({ nodes: cast.nodes, edges: drawn, grouping, folded, ...look });
    this.sayHidden(drawn.length, total);
  }

  /** @param {number} drawn @param {number} total */
  sayHidden(drawn, total) {
    const words = `Strongest ${drawn.toLocaleString("en")} of ${total.toLocaleString("en")}`;
    findAll(".hidden-edges", this.root)[0].textContent = drawn < total ? words : "";
  }

  /** Once there is something to draw. @param {string} prefix of the ids @param {string} slider */
  start(prefix, slider) {
    const page = this.#bench;
    page.watch(
      ["cast", "picture", "node", "edge", "grouping", "folded", "lit", "edgeLimit"],
      ({ picture }) => {
        if (picture) this.drawNetwork(`${prefix}network`, picture);
      },
    );
    page.watch(["theme"], () => Object.values(this.networks).map((view) => view.restyle()));
    this.#startPlots(byId(`${prefix}time-plots`));

    this.changes[slider] = (t) => this.moveTo(t);
    page.watch(["clock", "t", "moment", "heading"], ({ clock, t, moment, heading }) => {
      const { first = 0, horizon, labels } = clock;
      const look = { class: "badge warning", title: moment?.how };
      const badge = moment?.inferred && element("span", look, "inferred");
      fill(`${prefix}time-label`, heading ?? [moment?.label ?? this.labelOf(t), badge]);
      const last = (horizon ?? labels.length) - 1;
      this.controls.set(slider, { min: first, max: Math.max(last, first + 1), value: t });
      findAll(".transport .slider")[0].dataset.reading = this.labelOf(t);
      this.plots?.setCursor(this.position);
    });
    this.listen("keydown", (event) => this.#takeKey(event));
  }

  /** @param {HTMLElement} container */
  #startPlots(container) {
    const page = this.#bench;
    painted().then(loadPlotly); // Reading it takes half a second, so the network comes first.
    /** @param {string} plot @param {number} key */
    const pick = (plot, key) => {
      const first = this.state.clock.first ?? 0;
      if (plot === "heatmap") this.pickCell(key);
      else if (plot === "deviation") this.pick(first + key, null);
      else this.moveTo(first + key);
    };
    this.plots = new TimePlots(container, pick, (span) => page.update({ span }));
    page.watch(["cast", "room"], ({ cast, room }) => {
      this.root.style.setProperty("--gutter", `${cast.gutter}px`);
      this.root.style.setProperty("--heatmap-rows", String(Math.min(cast.nodes.length, room)));
    });
    page.watch(["charts", "heatmap"], ({ charts, heatmap }) =>
      this.plots?.show({ ...charts, ...(heatmap && { heatmap }) }),
    );
  }

  /** @param {KeyboardEvent} event */
  #takeKey(event) {
    const isTaken = event.defaultPrevented || around(event, OWN_KEYS);
    if (event.altKey || event.ctrlKey || event.metaKey || isTaken) return;
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step) this.step(step * (event.shiftKey ? 10 : 1));
    else if (event.key === " " && event.target === document.body) this.actions.play();
    else if (event.key === "Escape") this.choose({});
    else return;
    event.preventDefault();
  }

  /** @param {number} by slices */
  step(by) {
    this.moveTo(this.state.t + by);
  }
}
