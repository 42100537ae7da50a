// How networks are drawn: the colour of the nodes, and how many edges.
{
  const page = tvgl.explore;
  const { element } = tvgl;
  // After Paul Tol's "muted" scheme for colour-blind eyes, adjusted to show on both themes.
  const PALETTE = [
    ...["#6f5fc6", "#44aa99", "#cc6677", "#c9b23f", "#66b8e0", "#2f9150"],
    ...["#aa4499", "#999933", "#a83a6b", "#a8743f", "#5c7fa3", "#e89ac0"],
  ];
  const OTHERS = "#8590a3";
  const GROUPINGS = { none: "Nothing", group: "Sector or group", community: "Detected community" };

  page.controls.colour = (colour) => page.update({ colour });
  page.controls["edge-limit"] = (edges) => page.update({ edges });

  const groupingName = ({ colour, cast: { groupings, nodes } }) => {
    if (colour === "none" || colour in groupings) return colour;
    return groupings.group ? "group" : nodes.length > 30 ? "community" : "none";
  };

  const grouping = () => page.state.cast.groupings[groupingName(page.state)];

  const edgeLimit = ({ edges, cast }) => edges ?? (cast.nodes.length > 40 ? "500" : "all");

  // The colour of each node, or undefined if they are all alike.
  page.nodeColours = () =>
    grouping() && (grouping().colours ??= grouping().members.map((n) => PALETTE[n] ?? OTHERS));

  page.groupOf = (node) => grouping()?.names[grouping().members[node]];

  page.drawsAllEdges = () => edgeLimit(page.state) === "all";

  // The strongest of `edges`, and all those of the selection.
  page.edgesToDraw = (edges) => {
    const { node, edge: chosen } = page.state;
    const limit = Number(edgeLimit(page.state)) || Infinity;
    const isChosen = (edge) =>
      tvgl.touches(edge, node) || (chosen && tvgl.edgeId(edge) === tvgl.edgeId(chosen));
    return edges.filter((edge, rank) => rank < limit || isChosen(edge));
  };

  page.watch(["result", "colour", "edges"], (state) => {
    const options = Object.entries(GROUPINGS)
      .filter(([value]) => value === "none" || value in state.cast.groupings)
      .map(([value, label]) => ({ value, label }));
    page.setControl("colour", { options, value: groupingName(state) });
    page.setControl("edge-limit", { value: edgeLimit(state) });

    const names = grouping()?.names ?? [];
    const item = (name, colour) => {
      const key = element("i", { class: "key key-group", style: `color: ${colour}` });
      return element("span", { class: "legend-item" }, key, name);
    };
    const items = names.slice(0, PALETTE.length).map((name, group) => item(name, PALETTE[group]));
    if (names.length > items.length)
      items.push(item(`${names.length - items.length} more`, OTHERS));
    tvgl.byId("group-legend").replaceChildren(...(items.length ? items : ["One colour a group."]));
  });
}
