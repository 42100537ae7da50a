// Edges as the views take them: {source, target, lag, weight}, with nodes as numbers.

// The edges of a frame from tvgl/dashboard/elements.py, strongest first.
tvgl.edgesOf = (frame, signals) =>
  frame.pairs.map((pair, index) => ({
    source: Math.floor(pair / signals) % signals,
    target: pair % signals,
    lag: Math.floor(pair / signals ** 2),
    weight: frame.weights[index],
  }));

tvgl.edgeId = (edge) => `e${edge.source}-${edge.target}-${edge.lag}`;

tvgl.touches = (edge, node) => edge.source === node || edge.target === node;

tvgl.edgeName = (edge, nodes) => {
  const [source, target] = [nodes[edge.source].name, nodes[edge.target].name];
  return edge.lag ? `${source} → ${target} (lag ${edge.lag})` : `${source} – ${target}`;
};
