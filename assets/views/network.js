// Draws in a `components.network`. It drives Cytoscape itself: going through Dash's `elements`
// property would cost a time step many times over, and would undo the user's drags.
{
  const views = new WeakMap();
  const isVisible = (change) => Math.abs(change) > 0.002; // About a fortieth of a pixel.

  // The view of the network component `id`, which must be on the page.
  tvgl.network = (id) => {
    const container = tvgl.byId(id);
    if (!views.has(container)) views.set(container, new NetworkView(container));
    return views.get(container);
  };

  class NetworkView {
    nodes = [];
    edges = [];
    chosen = {};
    // Called with {node}, {edge} or, for a click on nothing, {}.
    onPick = () => {};

    constructor(container) {
      const cy = (this.cy = container._cyreg.cy);
      // The component would copy each of these events back into Dash.
      cy.off("add remove dragfree mouseover viewport resize tap");
      cy.autounselectify(true);
      // Its cache of whole layers suits a still network. Here it would draw each slice twice.
      cy.renderer().data.lyrTxrCache.getLayers = () => null;
      cy.on("tap", ({ target }) => this.onPick(target === cy ? {} : target.scratch("pick")));
      cy.on("dragfree", "node", ({ target }) => this.#keepDrag(target));
      cy.on(
        "zoom",
        tvgl.afterPause(60, () => cy.destroyed() || this.restyle()),
      );
      this.#addTooltip(container);
      // Cytoscape remembers where it is on the page, and clicks miss once that has moved.
      container.addEventListener("pointerenter", () => cy.resize());
      new ResizeObserver(() => container.offsetWidth && this.arrange()).observe(container);

      const follow = () =>
        cy.destroyed() ? window.removeEventListener("themechange", follow) : this.restyle();
      window.addEventListener("themechange", follow);
    }

    // `nodes` is [{name, x, y}], x and y from 0 to 1. Drags are kept in it, for views to share.
    setNodes(nodes) {
      if (nodes === this.nodes) return;
      Object.assign(this, { nodes, edges: [], chosen: {}, colours: undefined });
      this.cy.elements().remove();
      this.cy.add(
        nodes.map((node, number) => ({
          data: { id: `n${number}`, label: node.name },
          scratch: { pick: { node: number } },
        })),
      );
      this.cy.reset();
      this.arrange();
    }

    setColours(colours) {
      if (colours === this.colours) return;
      this.colours = colours;
      this.#eachNode((node, number) => node.data("colour", colours?.[number] ?? null));
    }

    // An edge may set its own `kind` and `strength`. `chosen` is {node} or {edge}, to stand out.
    draw(edges, chosen = {}) {
      const isNewChoice = chosen.node !== this.chosen.node || chosen.edge !== this.chosen.edge;
      Object.assign(this, { edges, chosen });
      const { cy } = this;
      const wanted = new Map(edges.map((edge) => [tvgl.edgeId(edge), edge]));
      cy.batch(() => {
        cy.remove(cy.edges().filter((drawn) => !wanted.has(drawn.id())));
        const fresh = [];
        for (const [id, edge] of wanted) {
          const { source, target, lag, weight } = edge;
          const kind = edge.kind ?? (weight > 0 ? "positive" : "negative");
          const data = { weight, kind, strength: edge.strength ?? Math.abs(weight) };
          const drawn = cy.getElementById(id);
          const old = drawn.data();
          if (drawn.empty()) {
            Object.assign(data, { id, lag, source: `n${source}`, target: `n${target}` });
            fresh.push({ data, scratch: { pick: { edge: { source, target, lag } } } });
          } else if (old.kind !== kind || isVisible(old.strength - data.strength)) {
            drawn.data(data);
          } else {
            old.weight = weight; // Unlike the call above, this restyles nothing.
          }
        }
        cy.add(fresh);
        this.#highlight();
        if (isNewChoice || this.nodes.length > tvgl.LARGE_NETWORK) this.#label();
      });
    }

    // Spreads the nodes over the space that the view now has.
    arrange() {
      if (this.cy.destroyed()) return;
      this.cy.resize();
      const { left, top, width, height } = this.#area();
      this.#eachNode((node, number) => {
        const { x, y } = this.nodes[number].dragged ?? this.nodes[number];
        node.position({ x: left + x * width, y: top + y * height });
      });
      this.restyle();
    }

    restyle() {
      this.cy.style(tvgl.networkStyle(this.nodes.length, this.cy.width(), this.cy.zoom()));
      this.cy.batch(() => this.#label());
    }

    #area() {
      const [width, height] = [this.cy.width(), this.cy.height()];
      const longest = Math.max(0, ...this.nodes.map((node) => node.name.length));
      const left = Math.min(width / 5, 115, 16 + 3.8 * longest);
      const top = Math.min(height / 6, 30);
      return { left, top, width: width - 2 * left, height: height - 2 * top };
    }

    #eachNode(action) {
      const nodes = this.cy.nodes();
      this.cy.batch(() => nodes.forEach((node) => void action(node, node.scratch("pick").node)));
    }

    #keepDrag(node) {
      const { left, top, width, height } = this.#area();
      const { x, y } = node.position();
      const dragged = { x: (x - left) / width, y: (y - top) / height };
      this.nodes[node.scratch("pick").node].dragged = dragged;
      this.#label();
    }

    #highlight() {
      const { cy } = this;
      const { node, edge } = this.chosen;
      const ends = edge ? [edge.source, edge.target] : node == null ? [] : [node];
      if (!ends.length) return void cy.elements(".faded, .chosen").removeClass("faded chosen");
      const centre = cy.nodes().filter((other) => ends.includes(other.scratch("pick").node));
      const near = edge
        ? centre.union(cy.getElementById(tvgl.edgeId(edge)))
        : centre.closedNeighborhood();
      cy.elements().forEach((element) => {
        const isNear = near.has(element);
        element.toggleClass("faded", !isNear);
        element.toggleClass("chosen", element.isNode() ? centre.has(element) : isNear);
      });
    }

    #label() {
      const strengths = this.nodes.map(() => 0);
      const { node: chosen } = this.chosen;
      // In a small network every name has its place, which must not change with time.
      for (const edge of this.nodes.length > tvgl.LARGE_NETWORK ? this.edges : []) {
        if (chosen != null && !tvgl.touches(edge, chosen)) continue;
        for (const end of [edge.source, edge.target]) strengths[end] += Math.abs(edge.weight);
      }
      tvgl.placeLabels(this.cy, (node) =>
        node.hasClass("chosen") ? 1e9 : strengths[node.scratch("pick").node],
      );
    }

    #addTooltip(container) {
      const tip = tvgl.element("div", { class: "tooltip", hidden: "" });
      container.after(tip);
      const hide = () => {
        tip.hidden = true;
        container.style.cursor = "";
      };
      this.cy.on("mouseover", "node, edge", ({ target, renderedPosition: { x, y } }) => {
        const { node, edge } = target.scratch("pick");
        tip.textContent = edge
          ? `${tvgl.edgeName(edge, this.nodes)}: ${tvgl.signed(target.data("weight"))}`
          : [this.nodes[node].name, this.nodes[node].title].filter(Boolean).join(" · ");
        tip.hidden = false;
        const left = Math.min(x + 12, container.offsetWidth - tip.offsetWidth);
        tip.style.left = `${Math.max(0, left)}px`;
        tip.style.top = `${Math.max(0, y - 32)}px`;
        container.style.cursor = "pointer";
      });
      this.cy.on("mouseout tapstart viewport remove", hide);
      container.addEventListener("pointerleave", hide);
    }
  }
}
