// The large picture: the network, its change, several networks side by side, or the matrix.
{
  const page = tvgl.explore;
  const PANES = ["pane-0", "pane-1", "pane-2"];
  let viewport = null;

  page.onOpen(() => {
    for (const id of ["network", ...PANES]) tvgl.network(id).onPick = page.choose;
    const { cy } = tvgl.network("network");
    cy.on("dragpan scrollzoom pinchzoom", () => {
      viewport = { cast: page.state.cast, zoom: cy.zoom(), pan: { ...cy.pan() } };
    });
    // The panes show one layout, so a drag in one moves the node in all.
    const arrangePanes = () => PANES.forEach((id) => tvgl.network(id).arrange());
    for (const id of PANES) tvgl.network(id).cy.on("dragfree", "node", arrangePanes);
  });

  page.actions.fit = () => {
    viewport = null;
    for (const node of page.state.cast.nodes) delete node.dragged;
    for (const id of ["network", ...PANES]) {
      tvgl.network(id).cy.reset();
      tvgl.network(id).arrange();
    }
    page.update({ refit: performance.now() });
  };

  page.actions.enlarge = () =>
    page.update({ size: page.state.size === "large" ? "usual" : "large" });

  page.watch(["result", "size"], ({ size }) => {
    tvgl.byId("explore").dataset.size = size;
    tvgl.byId("enlarge").setAttribute("aria-pressed", size === "large");
  });

  function draw(id, { edges, total }) {
    const { cast, node, edge } = page.state;
    const view = tvgl.network(id);
    const drawn = page.edgesToDraw(edges);
    if (view.nodes !== cast.nodes) {
      view.setNodes(cast.nodes);
      // Back builds the page anew, and should not cost the user their zoom.
      if (id === "network" && viewport?.cast === cast) view.cy.viewport(viewport);
    }
    view.setColours(page.nodeColours());
    view.draw(drawn, { node, edge });
    return { drawn: drawn.length, total };
  }

  // [title, slice] for each pane; a slice is null while it is on its way.
  function panes({ pins, t, clock, change, moment }) {
    if (pins.length) {
      const pinned = pins.map((pin) => [clock.labels[pin], page.sliceAt(pin)]);
      const hasRoom = pins.length < PANES.length && (moment || !pins.includes(t));
      const cursor = moment?.inferred
        ? `${moment.label} (inferred)`
        : `${clock.labels[t]} (cursor)`;
      return hasRoom ? [...pinned, [cursor, page.currentSlice()]] : pinned;
    }
    if (change?.t !== t) return null;
    return [
      [`Before: ${page.briefTime(change.before)}`, change.sides[0]],
      [`After: ${page.briefTime(change.after)}`, change.sides[1]],
      ["Difference", change.difference],
    ];
  }

  function drawPanes(shown) {
    const boxes = PANES.map((id) => tvgl.byId(id).closest(".pane"));
    boxes.forEach((box, number) => (box.hidden = number >= shown.length));
    const counts = shown.map(([title, slice], number) => {
      if (slice) boxes[number].firstElementChild.textContent = title;
      return slice && draw(PANES[number], slice);
    });
    return counts.filter(Boolean).sort((a, b) => b.total - a.total)[0];
  }

  function drawView(state) {
    const { view, change, t } = state;
    if (view === "compare") return panes(state) && drawPanes(panes(state));
    const slice = view === "change" ? change?.t === t && change.difference : page.currentSlice();
    return slice && (view === "matrix" ? page.drawMatrix(slice) : draw("network", slice));
  }

  const KEYS = "result t frames view change moment pins node edge colour edges refit".split(" ");
  page.watch(KEYS, (state) => {
    const { view, pins } = state;
    const showsChange = view === "change" || (view === "compare" && !pins.length);
    tvgl.byId("network-layer").hidden = view === "compare" || view === "matrix";
    tvgl.byId("panes").hidden = view !== "compare";
    tvgl.byId("matrix-layer").hidden = view !== "matrix";
    tvgl.byId("sign-legend").hidden = view === "change";
    tvgl.byId("change-legend").hidden = !showsChange;
    tvgl.byId("explore").dataset.view = view;

    const counts = drawView(state);
    if (!counts) return;
    const hidden = counts.total - counts.drawn;
    const words = `${tvgl.count(hidden, "weaker edge")} hidden, of ${counts.total.toLocaleString("en")}`;
    tvgl.byId("hidden-edges").textContent = hidden ? words : "";
  });
}
