// A network. It drives Cytoscape itself: going through a component's `elements` property would
// cost a time step many times over, and would undo the user's drags.
import { afterPause, colour, element } from "../core/dom.mjs";
import { edgeId, edgeName, edgeValue, isChosen, isUnconfirmed } from "../core/edges.mjs";
import { takeOver } from "../core/internals.mjs";
import { dotted } from "../core/words.mjs";
import { placeOf, seatedEdges, seating } from "./groups.mjs";
import { showTip } from "./lists.mjs";
import { captionButton, placeCaptions, placeLabels } from "./network-labels.mjs";
import { LARGE_NETWORK, networkStyle, widestLabel } from "./network-style.mjs";

const VISIBLE_CHANGE = 0.002; // About a fortieth of a pixel.
const [MOST_LIT, NEIGHBOURHOOD_ZOOM] = [25, 3];

/**
 * `lit` are an event's signals, the most involved first; with `isTie`, their edge is lit too.
 * `folded` are groups of `grouping`.
 * @typedef {{nodes: Signal[], edges: Edge[], choice?: Choice, lit?: number[], grouping?: Grouping,
 *   isTie?: boolean, folded?: number[], dragged?: Query}} Drawing
 */

export class NetworkView {
  /** @type {Drawing} */
  shown = { nodes: [], edges: [] };
  /** @type {ReturnType<typeof placeCaptions>} */
  captions = [];
  #seating = seating([]);
  #layer = element("div", "captions");
  #styled = "";
  #choose;

  /**
   * @param {cytoscape.Core} cy @param {(choice: Choice) => void} choose gets {} for nothing
   * @param {(name: string, place: string) => void} drag
   */
  constructor(cy, choose, drag) {
    this.cy = cy;
    this.box = /** @type {HTMLElement} */ (cy.container());
    this.#choose = choose;
    takeOver(cy);
    cy.autounselectify(true);
    cy.on("tap", ({ target }) => choose(target === cy ? {} : target.scratch("choice")));
    cy.on("dragfree", "node", ({ target }) => {
      const [{ left, top, width, height }, { x, y }] = [this.#area(), target.position()];
      const shares = [(x - left) / width, (y - top) / height];
      drag(target.data("label"), shares.map((share) => share.toFixed(4)).join(" "));
    });
    cy.on("viewport", () => this.#layer.replaceChildren());
    const restyle = afterPause(60, () => this.restyle());
    cy.on("viewport", restyle);
    this.box.after(this.#layer);
    this.#addTooltip();
    // Cytoscape remembers where it is on the page, and clicks miss once that has moved.
    this.box.addEventListener("pointerenter", () => cy.resize());
    new ResizeObserver(() => this.#arrange()).observe(this.box);
  }

  /** @param {Drawing} drawing */
  draw(drawing) {
    const [old, { nodes, grouping, folded, dragged }] = [this.shown, drawing];
    this.shown = drawing;
    if (nodes !== old.nodes || grouping !== old.grouping || `${folded}` !== `${old.folded}`)
      this.#seat();
    else if (dragged !== old.dragged) this.#arrange();
    this.cy.batch(() => {
      this.#drawEdges();
      this.#highlight();
      this.#label();
    });
  }

  /** Spreads the nodes over the space that the view now has. */
  #arrange() {
    if (this.cy.destroyed() || !this.box.offsetWidth) return;
    this.cy.resize();
    const { left, top, width, height } = this.#area();
    this.cy.nodes().positions((_, number) => {
      const { x, y } = placeOf(this.#seating.seats[number], this.shown.dragged);
      return { x: left + x * width, y: top + y * height };
    });
    this.restyle();
  }

  /** In a large network, comes close enough to name its neighbours. @param {number} signal */
  zoomTo(signal) {
    if (this.#seating.seats.length <= LARGE_NETWORK) return;
    const [{ cy }, { x, y }] = [this, this.#nodesOf([signal])[0].position()];
    const zoom = Math.max(cy.zoom(), NEIGHBOURHOOD_ZOOM);
    cy.viewport({ zoom, pan: { x: cy.width() / 2 - zoom * x, y: cy.height() / 2 - zoom * y } });
  }

  /** Undoes a zoom that hides one of these. @param {number[]} signals */
  bringIntoView(signals) {
    const { x1, x2, y1, y2 } = this.cy.extent();
    const places = this.#nodesOf(signals).map((node) => node.position());
    if (places.some(({ x, y }) => x < x1 || x > x2 || y < y1 || y > y2)) this.cy.reset();
  }

  restyle() {
    const { cy } = this;
    if (cy.destroyed()) return;
    const styled = [cy.zoom(), cy.width(), cy.height(), cy.nodes().length, colour("card")].join();
    if (styled !== this.#styled) cy.style(networkStyle(cy)); // It costs as much as a first drawing.
    this.#styled = styled;
    this.#caption();
    cy.batch(() => this.#label());
  }

  /** @param {number[]} signals @returns {cytoscape.NodeCollection} */
  #nodesOf(signals) {
    const seats = signals.map((signal) => this.#seating.seatOf[signal]);
    return this.cy.nodes().filter((_, number) => seats.includes(number));
  }

  #seat() {
    const { nodes, grouping, folded } = this.shown;
    this.#seating = seating(nodes, grouping, folded);
    const seats = this.#seating.seats.map(({ name, choice, colour, size }, number) => ({
      data: { id: `n${number}`, label: name, colour, size },
      scratch: { choice, seat: number },
    }));
    this.cy.elements().remove();
    this.cy.add(seats);
    this.cy.reset();
    this.#arrange();
  }

  #drawEdges() {
    const [{ cy }, wanted] = [this, seatedEdges(this.shown.edges, this.#seating)];
    cy.remove(cy.edges().filter((drawn) => !wanted.has(drawn.id())));
    const fresh = [...wanted].flatMap(([id, edge]) => {
      const { source, target, lag, weight, strength = Math.abs(weight), choice } = edge;
      const sign = weight > 0 ? "positive" : "negative";
      const kind = edge.kind ?? (isUnconfirmed(edge) ? "unconfirmed" : sign);
      const [look, old] = [{ weight, strength, sign, kind }, cy.$id(id).data()];
      const place = { id, source: `n${source}`, target: `n${target}`, lag, bend: 22 * lag };
      if (!old) return { data: { ...look, ...place }, scratch: { choice, edge } };
      const isSame = old.kind === kind && old.sign === sign;
      if (!isSame || Math.abs(old.strength - strength) > VISIBLE_CHANGE) cy.$id(id).data(look);
      else old.weight = weight; // Unlike the call above, this restyles nothing.
      cy.$id(id).scratch().edge = edge;
      return [];
    });
    cy.add(fresh);
  }

  #area() {
    const [width, height] = [this.cy.width(), this.cy.height()];
    const { seats } = this.#seating;
    const named = seats.length > LARGE_NETWORK ? [] : seats;
    const longest = Math.max(0, ...named.map(({ name }) => name.length));
    const left = Math.min(width / 5, 115, 18 + 3.8 * longest);
    const top = Math.min(height / 6 + 3, 28);
    return { left, top, width: width - 2 * left, height: height - 2 * top };
  }

  /** The seats of the selection, or else of the event. */
  #foremost() {
    const { choice: { node, edge } = {}, lit = [] } = this.shown;
    const chosen = edge ? [edge.source, edge.target] : node == null ? [] : [node];
    const signals = chosen.length ? chosen : lit.slice(0, MOST_LIT);
    const seats = signals.map((signal) => this.#seating.seatOf[signal]);
    return { seats, isChoice: chosen.length > 0 };
  }

  #highlight() {
    const [{ cy }, { seats, isChoice }, link] = [this, this.#foremost(), this.shown.choice?.edge];
    const centre = cy.nodes().filter((_, number) => seats.includes(number));
    const [source, target] = seats;
    /** @type {Record<string, cytoscape.CollectionArgument>} */
    const classes = { lit: cy.collection(), chosen: cy.collection(), faded: cy.collection() };
    if (isChoice) {
      const edges = link ? cy.$id(edgeId({ ...link, source, target })) : centre.connectedEdges();
      classes.chosen = centre.union(edges);
      classes.faded = cy.elements().not(centre.union(edges).union(edges.connectedNodes()));
    } else classes.lit = this.shown.isTie ? centre.union(centre.edgesWith(centre)) : centre;
    for (const [name, wanted] of Object.entries(classes)) {
      const { left, right } = cy.elements(`.${name}`).diff(wanted);
      left.removeClass(name);
      right.addClass(name);
    }
  }

  #caption() {
    const { names = [], members = [] } = this.shown.grouping ?? {};
    /** @type {Place[][]} */
    const places = names.map(() => []);
    for (const node of this.cy.nodes().length > LARGE_NETWORK ? this.cy.nodes().toArray() : []) {
      places[members[node.scratch("choice").node]]?.push(node.renderedPosition());
    }
    this.captions = placeCaptions(names, places, this.cy.width());
    this.#layer.replaceChildren(...this.captions.map((each) => captionButton(each, this.#choose)));
  }

  #label() {
    const [{ cy }, { edges, choice = {} }, { seats, seatOf }] = [this, this.shown, this.#seating];
    const [drawn, large] = [cy.nodes().toArray(), seats.length > LARGE_NETWORK];
    const [width, height, foremost] = [cy.width(), cy.height(), this.#foremost()];
    const importance = seats.map((seat) => 1e6 * (seat.size ?? 0));
    // In a small network with room, every name has its place, which must not change with time.
    const isTight = !large && width < 400;
    for (const edge of large || isTight ? edges : []) {
      if (choice.node != null && !isChosen(edge, choice)) continue;
      for (const end of [edge.source, edge.target])
        importance[seatOf[end]] += Math.abs(edge.weight);
    }
    for (const [rank, seat] of large ? foremost.seats.entries() : []) importance[seat] = 1e5 - rank;
    // The first two are always named, away from each other, so that their edge stays in sight.
    const pair = large ? foremost.seats.slice(0, 2) : [];
    pair.sort((a, b) => drawn[a].position("y") - drawn[b].position("y"));
    const labels = drawn.flatMap((node, number) => {
      const { x, y } = node.renderedPosition();
      if (large && (node.hasClass("faded") || x <= 0 || x >= width || y <= 0 || y >= height))
        return [];
      const half = Math.min(widestLabel(width), node.data("label").length * (large ? 7 : 7.5)) / 2;
      return { number, x, y, half, side: [-1, 1][pair.indexOf(number)] };
    });
    labels.sort((a, b) => importance[b.number] - importance[a.number]);
    const room = (width * height) / (this.captions.length ? 14_000 : 8_000);
    const most = large && !foremost.isChoice ? room * cy.zoom() ** 2 : Infinity;
    const inTheWay = isTight ? labels.map(({ x, y }) => ({ x, y, half: 7 })) : this.captions;
    const sides = placeLabels(labels, height / 2, most, inTheWay, large ? 4 : 0);
    const sideOf = new Map(labels.map(({ number }, rank) => [number, sides[rank]]));
    for (const [number, node] of drawn.entries()) {
      const side = sideOf.get(number) ?? 0;
      node.toggleClass("named", side !== 0).toggleClass("above", side === -1);
    }
  }

  #addTooltip() {
    const [{ cy, box }, tip] = [this, element("div", { class: "tooltip", hidden: "" })];
    box.after(tip);
    const hide = () => tip.setAttribute("hidden", "");
    cy.on("mouseover", "node, edge", ({ target, originalEvent: { clientX, clientY } }) => {
      const [{ seat, edge }, { seats }] = [target.scratch(), this.#seating];
      const words = edge
        ? `${edgeName(edge, seats)}: ${edge.words ?? edgeValue(edge)}`
        : dotted(seats[seat].name, seats[seat].title);
      showTip(tip, [words], new DOMRect(clientX, clientY - 8, 0, 24));
    });
    cy.on("mouseout tapstart viewport remove", hide);
    box.addEventListener("pointerleave", hide);
  }
}
