// What Explore, Live and the report share: a network, the time plots and the slider.
import { around, byId, element, fill, findAll, painted } from "../core/dom.mjs";
import { drawnEdges } from "../core/edges.mjs";
import { cytoscapeFor, loadPlotly } from "../core/internals.mjs";
import { litBy } from "../views/events.mjs";
import { NetworkView } from "../views/network.mjs";
import { TimePlots } from "../views/time-plots.mjs";
import { Page } from "./page.mjs";

const OWN_KEYS = "input, textarea, dialog, [role=slider], [role=dialog], [role=listbox]";
const PLAY_MILLISECONDS = 25_000;

/** @template {BenchState} State @extends {Page<State>} */
export class Workbench extends Page {
  /** @type {Record<string, NetworkView>} */
  networks = {};
  plots = new TimePlots(findAll(".time-plots", this.root)[0], {
    point: (plot, key) => {
      const rows = this.#rows(this.state);
      if (plot === "heatmap") this.pick(Math.floor(key / rows), plot, key % rows);
      else this.pick(key, plot);
    },
    span: (span) => this.set("span", span),
  });

  /** @param {Choice} choice {} selects nothing */
  choose({ node = null, edge = null }) {
    this.update(/** @type {Partial<State>} */ ({ node, edge }));
  }

  /** @param {number} t @param {Partial<State>} [more] */
  moveTo(t, more = {}) {
    this.update({ t: Math.max(0, Math.min(this.state.clock.labels.length - 1, t)), ...more });
  }

  /** @param {number} by slices */
  step(by) {
    this.moveTo(this.state.t + by);
  }

  /** @param {number} t that was clicked in a plot @param {string} _plot @param {number} [_row] of the heatmap */
  pick(t, _plot, _row) {
    this.moveTo(t + (this.state.clock.first ?? 0));
  }

  /** @returns {Listing} */
  get listing() {
    return { nodes: this.state.cast.nodes, choose: (choice) => this.choose(choice) };
  }

  /** @param {string} id */
  network(id) {
    // All the networks have one layout, so a drag in one moves the node in all.
    this.networks[id] ??= new NetworkView(
      cytoscapeFor(byId(id), this.signal),
      this.listing.choose,
      (name, place) => this.set("dragged", { ...this.state.dragged, [name]: place }),
    );
    return this.networks[id];
  }

  /** Its strongest edges, and all those of the selection. @param {string} id @param {Slice} slice @param {State} state */
  drawNetwork(id, { edges, total }, state) {
    const { cast, node, edge, grouping, folded, dragged, finding, edgeLimit } = state;
    const lit = finding ? litBy(finding, cast) : [];
    const look = { choice: { node, edge }, lit, isTie: finding?.type === "tie" };
    const drawn = drawnEdges(edges, folded?.length ? undefined : edgeLimit, look);
    this.network(id).draw({ nodes: cast.nodes, edges: drawn, grouping, folded, dragged, ...look });
    this.sayHidden(drawn.length, total);
  }

  /** @param {number} drawn @param {number} total */
  sayHidden(drawn, total) {
    const words = `Strongest ${drawn.toLocaleString("en")} of ${total.toLocaleString("en")}`;
    findAll(".hidden-edges", this.root)[0].textContent = drawn < total ? words : "";
  }

  /** Once there is something to draw. @param {string} prefix of the ids @param {string} slider */
  start(prefix, slider) {
    const { plots } = this;
    painted().then(loadPlotly); // Reading it takes half a second, so the network comes first.
    this.watch(
      (state) => state.picture && this.drawNetwork(`${prefix}network`, state.picture, state),
    );
    this.watch(() => Object.values(this.networks).map((view) => view.restyle()), "theme");
    this.watch((state) => {
      this.root.style.setProperty("--gutter", `${state.cast.gutter}px`);
      this.root.style.setProperty("--heatmap-rows", `${Math.min(this.#rows(state), state.room)}`);
    });
    this.watch(({ charts }) => plots.show("deviation", charts?.deviation));
    this.watch(({ charts, check, outside }) =>
      plots.show("heatmap", check ? outside : charts?.heatmap),
    );
    this.watch(({ series }) => plots.show("series", series));
    this.watch(({ events, finding }) => plots.setEvents(events ?? [], finding));

    this.changes[slider] = (t) => this.moveTo(t);
    this.watch(({ clock: { first = 0, horizon, labels, positions }, t, moment, heading }) => {
      const look = { class: "badge warning", title: moment?.how };
      const badge = moment?.inferred && element("span", look, "inferred");
      fill(`${prefix}time-label`, heading ?? [moment?.label ?? labels[t - first], badge]);
      const max = Math.max((horizon ?? labels.length) - 1, first + 1);
      this.controls.set(slider, { min: first, max, value: t });
      findAll(".transport .slider")[0]?.setAttribute("data-reading", labels[t - first]);
      plots.setCursor(moment?.position ?? positions[t - first]);
    });
  }

  /** Any run takes about as long. @param {() => unknown} [isDrawn] whether the last step is on show */
  offerPlay(isDrawn = () => true) {
    let timer = 0;
    this.actions.play = () => {
      const { playing, t, clock } = this.state;
      this.moveTo(!playing && t === clock.labels.length - 1 ? 0 : t);
      this.set("playing", !playing);
    };
    this.signal.addEventListener("abort", () => clearInterval(timer));
    this.watch(({ playing, clock: { labels } }) => {
      const pause = Math.max(100, Math.min(600, PLAY_MILLISECONDS / labels.length));
      const stride = Math.max(1, Math.round((labels.length * pause) / PLAY_MILLISECONDS));
      const advance = () => {
        if (this.state.t >= labels.length - 1) this.set("playing", false);
        else if (isDrawn()) this.step(stride);
      };
      byId("play").ariaPressed = String(Boolean(playing));
      clearInterval(timer);
      if (playing) timer = setInterval(advance, pause);
    });
  }

  /** How many signals the heatmap's keys count. @param {State} state */
  #rows({ check, cast }) {
    return (check?.signals ?? cast.nodes).length;
  }

  /** @param {KeyboardEvent} event */
  takeKey(event) {
    const isTaken = event.defaultPrevented || around(event, OWN_KEYS);
    if (event.altKey || event.ctrlKey || event.metaKey || isTaken) return;
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step) this.step(step * (event.shiftKey ? 10 : 1));
    else if (event.key === " " && event.target === document.body) this.actions.play();
    else if (event.key === "Escape") this.choose({});
    else return;
    event.preventDefault();
  }
}
