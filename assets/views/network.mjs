// A network. It drives Cytoscape itself: going through a component's `elements` property would
// cost a time step many times over, and would undo the user's drags.
import { afterPause, element } from "../core/dom.mjs";
import { edgeId, edgeName, isChosen } from "../core/edges.mjs";
import { takeOver } from "../core/internals.mjs";
import { dotted, signed } from "../core/words.mjs";
import { placeLabels } from "./network-labels.mjs";
import { LARGE_NETWORK, networkStyle } from "./network-style.mjs";

const VISIBLE_CHANGE = 0.002; // About a fortieth of a pixel.

/** @typedef {{nodes: Signal[], edges: Edge[], choice?: Choice, colours?: string[]}} Drawing */

export class NetworkView {
  /** @type {Drawing} */
  shown = { nodes: [], edges: [] };

  /** @param {cytoscape.Core} cy @param {(choice: Choice) => void} choose {} for a click on nothing */
  constructor(cy, choose) {
    this.cy = cy;
    this.box = /** @type {HTMLElement} */ (cy.container());
    takeOver(cy);
    cy.autounselectify(true);
    cy.on("tap", ({ target }) => choose(target === cy ? {} : target.scratch("choice")));
    cy.on("dragfree", "node", ({ target }) => this.#keepDrag(target));
    const restyle = afterPause(60, () => this.restyle());
    cy.on("zoom", restyle);
    this.#addTooltip();
    // Cytoscape remembers where it is on the page, and clicks miss once that has moved.
    this.box.addEventListener("pointerenter", () => cy.resize());
    new ResizeObserver(() => this.box.offsetWidth && this.arrange()).observe(this.box);
  }

  /** @param {Drawing} drawing Drags are kept in its `nodes`, for views to share. */
  draw(drawing) {
    const [{ cy }, old, { nodes, edges, colours }] = [this, this.shown, drawing];
    this.shown = drawing;
    if (nodes !== old.nodes) {
      cy.elements().remove();
      cy.add(
        nodes.map(({ name }, node) => ({
          data: { id: `n${node}`, label: name },
          scratch: { choice: { node } },
        })),
      );
      cy.reset();
      this.arrange();
    }
    cy.batch(() => {
      if (nodes !== old.nodes || colours !== old.colours) {
        for (const node of nodes.keys()) cy.$id(`n${node}`).data("colour", colours?.[node] ?? null);
      }
      this.#drawEdges(edges);
      this.#highlight();
      if (nodes.length > LARGE_NETWORK) this.#label();
    });
  }

  /** Spreads the nodes over the space that the view now has. */
  arrange() {
    if (this.cy.destroyed()) return;
    this.cy.resize();
    const { left, top, width, height } = this.#area();
    const places = this.shown.nodes.map((node) => node.dragged ?? node);
    this.cy
      .nodes()
      .positions((_, n) => ({ x: left + places[n].x * width, y: top + places[n].y * height }));
    this.restyle();
  }

  restyle() {
    if (this.cy.destroyed()) return;
    this.cy.style(networkStyle(this.cy));
    this.cy.batch(() => this.#label());
  }

  /** @param {Edge[]} edges */
  #drawEdges(edges) {
    const { cy } = this;
    const wanted = new Map(edges.map((edge) => [edgeId(edge), edge]));
    cy.remove(cy.edges().filter((drawn) => !wanted.has(drawn.id())));
    const fresh = [];
    for (const [id, edge] of wanted) {
      const { source, target, lag, weight, strength = Math.abs(weight) } = edge;
      const look = { weight, strength, kind: edge.kind ?? (weight > 0 ? "positive" : "negative") };
      const old = cy.$id(id).data();
      if (!old) {
        const data = {
          ...look,
          id,
          lag,
          bend: 22 * lag,
          source: `n${source}`,
          target: `n${target}`,
        };
        fresh.push({ data, scratch: { choice: { edge: { source, target, lag } } } });
      } else if (old.kind !== look.kind || Math.abs(old.strength - strength) > VISIBLE_CHANGE) {
        cy.$id(id).data(look);
      } else old.weight = weight; // Unlike the call above, this restyles nothing.
    }
    cy.add(fresh);
  }

  #area() {
    const [width, height] = [this.cy.width(), this.cy.height()];
    const longest = Math.max(0, ...this.shown.nodes.map((node) => node.name.length));
    const [left, top] = [Math.min(width / 5, 115, 16 + 3.8 * longest), Math.min(height / 6, 30)];
    return { left, top, width: width - 2 * left, height: height - 2 * top };
  }

  /** @param {cytoscape.NodeSingular} node */
  #keepDrag(node) {
    const [{ left, top, width, height }, { x, y }] = [this.#area(), node.position()];
    const dragged = { x: (x - left) / width, y: (y - top) / height };
    this.shown.nodes[node.scratch("choice").node].dragged = dragged;
    this.#label();
  }

  #highlight() {
    const [{ cy }, { node, edge } = {}] = [this, this.shown.choice];
    const ends = edge ? [edge.source, edge.target] : node == null ? [] : [node];
    if (!ends.length) return cy.elements(".faded, .chosen").removeClass("faded chosen");
    const centre = cy.nodes().filter((_, number) => ends.includes(number));
    const near = edge ? centre.union(cy.$id(edgeId(edge))) : centre.closedNeighborhood();
    for (const part of cy.elements().toArray()) {
      part.toggleClass("faded", !near.has(part));
      part.toggleClass("chosen", (part.group() === "nodes" ? centre : near).has(part));
    }
  }

  #label() {
    const [{ cy }, { nodes, edges, choice = {} }] = [this, this.shown];
    const [drawn, large] = [cy.nodes().toArray(), nodes.length > LARGE_NETWORK];
    const importance = drawn.map((node) => (large && node.hasClass("chosen") ? 1e9 : 0));
    // In a small network every name has its place, which must not change with time.
    for (const edge of large ? edges : []) {
      if (choice.node != null && !isChosen(edge, choice)) continue;
      for (const end of [edge.source, edge.target]) importance[end] += Math.abs(edge.weight);
    }
    const ranked = [...drawn.keys()].filter(
      (number) => !(large && drawn[number].hasClass("faded")),
    );
    ranked.sort((a, b) => importance[b] - importance[a]);
    const letter = large || cy.width() < 400 ? 6.5 : 7.5;
    const labels = ranked.map((number) => ({
      ...drawn[number].renderedPosition(),
      half: Math.min(105, (nodes[number].name.length * letter) / 2),
    }));
    const sides = placeLabels(labels, cy.height() / 2, large ? 28 * cy.zoom() ** 2 : Infinity);
    const sideOf = new Map(ranked.map((number, rank) => [number, sides[rank]]));
    for (const [number, node] of drawn.entries()) {
      node.toggleClass("named", Boolean(sideOf.get(number)));
      node.toggleClass("above", sideOf.get(number) === -1);
    }
  }

  #addTooltip() {
    const { cy, box } = this;
    const tip = element("div", { class: "tooltip", hidden: "" });
    box.after(tip);
    const hide = () => {
      tip.hidden = true;
      box.style.cursor = "";
    };
    cy.on("mouseover", "node, edge", ({ target, renderedPosition: { x, y } }) => {
      const [{ node, edge }, { nodes }] = [target.scratch("choice"), this.shown];
      tip.textContent = edge
        ? `${edgeName(edge, nodes)}: ${signed(target.data("weight"))}`
        : dotted(nodes[node].name, nodes[node].title);
      tip.hidden = false;
      tip.style.left = `${Math.max(0, Math.min(x + 12, box.offsetWidth - tip.offsetWidth))}px`;
      tip.style.top = `${Math.max(0, y - 32)}px`;
      box.style.cursor = "pointer";
    });
    cy.on("mouseout tapstart viewport remove", hide);
    box.addEventListener("pointerleave", hide);
  }
}
