// The look of a network. Nodes and edges go by number, so no name ever enters a selector.

// Beyond this many nodes, they are small and only some are named.
tvgl.LARGE_NETWORK = 60;

// Nodes and labels keep nearly their size on the screen, so that zooming in makes room.
tvgl.networkStyle = (nodeCount, width, zoom) => {
  const unit = zoom ** -0.85;
  const large = nodeCount > tvgl.LARGE_NETWORK;
  const size = (large ? 7 : width < 400 ? 11 : 15) * unit;
  const thickness = (large ? 0.45 : width < 400 ? 0.7 : 1) * unit;
  const [card, text] = [tvgl.colour("card"), tvgl.colour("text")];
  const kinds = ["positive", "negative", "appeared", "vanished", "changed"];
  const rules = {
    core: { "active-bg-opacity": 0 },
    node: {
      width: size,
      height: size,
      "background-color": tvgl.colour("node"),
      "border-width": (large ? 0.7 : 1.5) * unit,
      "border-color": card,
      "overlay-opacity": 0,
      color: text,
      "font-family": "Inter, system-ui, sans-serif",
      "font-size": (large || width < 400 ? 10 : 12) * unit,
      "font-weight": 600,
      "text-valign": "bottom",
      "text-margin-y": 3 * unit,
      "text-outline-color": card,
      "text-outline-width": 2.5 * unit,
      "text-wrap": "ellipsis",
      "text-max-width": 210 * unit,
    },
    "node[?colour]": { "background-color": "data(colour)" },
    "node.named": { label: "data(label)", "z-index": 1 },
    "node.above": { "text-valign": "top", "text-margin-y": -3 * unit },
    "node.chosen": {
      width: size + 7 * unit,
      height: size + 7 * unit,
      "border-width": 2.5 * unit,
      "border-color": text,
      "z-index": 2,
    },
    edge: {
      width: (edge) => (0.7 + 12 * edge.data("strength")) * thickness,
      "line-opacity": (edge) => Math.min(0.92, 0.25 + 3 * edge.data("strength")),
      "curve-style": "haystack",
      "haystack-radius": 0,
      "overlay-opacity": 0,
    },
    "edge[lag > 0]": {
      "curve-style": "unbundled-bezier",
      "control-point-distances": (edge) => [22 * edge.data("lag")],
      "target-arrow-shape": "triangle",
      "arrow-scale": 1.25 * unit,
      "line-opacity": 0.8,
    },
    "edge:loop": { "curve-style": "bezier", "control-point-step-size": 20 * unit },
    ...Object.fromEntries(
      kinds.map((kind) => [
        `edge[kind = "${kind}"]`,
        { "line-color": tvgl.colour(kind), "target-arrow-color": tvgl.colour(kind) },
      ]),
    ),
    'edge[kind ^= "vanished"]': { "line-style": "dashed", "z-index": 1 },
    "edge.chosen": { "line-opacity": 1, "z-index": 2 },
    "edge.faded": { "line-opacity": 0.06 },
    "node.faded": { opacity: 0.4 },
  };
  return Object.entries(rules).map(([selector, style]) => ({ selector, style }));
};
