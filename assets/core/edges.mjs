// Edges: unpacking, naming and choosing among them.

/** @param {Frame} frame @param {number} signals @returns {Slice} strongest first */
export function sliceOf({ pairs, weights, total }, signals) {
  const edges = pairs.map((pair, index) => ({
    source: Math.floor(pair / signals) % signals,
    target: pair % signals,
    lag: Math.floor(pair / signals ** 2),
    weight: weights[index],
  }));
  return { edges, total };
}

/** @param {Link} edge */
export const edgeId = (edge) => `e${edge.source}-${edge.target}-${edge.lag}`;

/** @param {Link} edge @param {Choice} choice the edge itself, or one of its ends */
export const isChosen = (edge, { node, edge: chosen }) =>
  chosen ? edgeId(edge) === edgeId(chosen) : edge.source === node || edge.target === node;

/** @param {Link} edge @param {Signal[]} nodes */
export function edgeName(edge, nodes) {
  const [source, target] = [nodes[edge.source].name, nodes[edge.target].name];
  return edge.lag ? `${source} → ${target} (lag ${edge.lag})` : `${source} – ${target}`;
}

/** @param {Change} change @returns {Slice} to draw; the largest change sets the scale of widths */
export function difference({ edges, total }) {
  /** @param {ChangedEdge} edge */
  const isSwitch = (edge) => edge.change === "appeared" || edge.change === "vanished";
  const largest = Math.max(0.05, ...edges.map((edge) => Math.abs(edge.after - edge.before)));
  // However faint, a few edges that appeared or vanished must be seen; many would be a thicket.
  const least = Math.min(0.1, 1 / edges.filter(isSwitch).length);
  const drawn = edges.map((edge) => {
    const weight = edge.after - edge.before;
    const strength = 0.4 * Math.abs(weight / largest) ** 1.5 + (isSwitch(edge) ? least : 0);
    return { ...edge, weight, strength, kind: isSwitch(edge) ? edge.change : "changed" };
  });
  return { edges: drawn, total };
}
