// The look of a network. Nodes and edges go by number, so no name ever enters a selector.
import { colour } from "../core/dom.mjs";

/** Beyond this many nodes, they are small and only some are named. */
export const LARGE_NETWORK = 60;
const SIGNS = ["positive", "negative"];

/** @type {(value: (strength: number) => number) => (edge: cytoscape.EdgeSingular) => number} */
const byStrength = (value) => (edge) => value(edge.data("strength"));

/** @param {number} width of the picture, whose margins are a fifth of it at most */
export const widestLabel = (width) => Math.min(210, 0.4 * width);

/** @param {cytoscape.Core} cy @returns {any} */
export function networkStyle(cy) {
  // Nodes and labels keep nearly their size on the screen, so that zooming in makes room.
  const unit = cy.zoom() ** -0.85;
  const [large, narrow] = [cy.nodes().length > LARGE_NETWORK, cy.width() < 400];
  const spacing = Math.sqrt((cy.width() * cy.height()) / cy.nodes().length);
  const size = (large ? Math.max(3, Math.min(9, spacing / 3)) : narrow ? 11 : 15) * unit;
  const thickness = (large ? 0.45 : narrow ? 0.7 : 1) * unit;
  const [card, text] = [colour("card"), colour("text")];
  const signs = SIGNS.map((sign) => [
    `edge[sign = "${sign}"]`,
    { "line-color": colour(sign), "target-arrow-color": colour(sign) },
  ]);
  /** @param {cytoscape.NodeSingular} node a folded group */
  const bySize = (node) => (13 + (narrow ? 2.5 : 3.5) * Math.sqrt(node.data("size"))) * unit;
  const rules = {
    core: { "active-bg-opacity": 0 },
    node: {
      width: size,
      height: size,
      "background-color": colour("node"),
      "border-width": size / 10,
      "border-color": card,
      "overlay-opacity": 0,
      color: text,
      "font-family": "Inter, system-ui, sans-serif",
      "font-size": (large || narrow ? 10 : 12) * unit,
      "font-weight": 600,
      "text-valign": "bottom",
      "text-margin-y": 3 * unit,
      "text-outline-color": card,
      "text-outline-width": 2.5 * unit,
      "text-wrap": "ellipsis",
      "text-max-width": widestLabel(cy.width()) * unit,
    },
    "node[?colour]": { "background-color": "data(colour)" },
    "node[size]": { width: bySize, height: bySize },
    "node.named": { label: "data(label)", "z-index": 1 },
    "node.above": { "text-valign": "top", "text-margin-y": -3 * unit },
    "node.lit": {
      "underlay-color": colour("lit"),
      "underlay-opacity": 0.6,
      "underlay-shape": "ellipse",
      "underlay-padding": (large ? 5 : narrow ? 3 : 6) * unit,
      "font-size": (large || !narrow ? 12 : 10) * unit,
      "z-index": 2,
    },
    "node.chosen[!size]": { width: size + 7 * unit, height: size + 7 * unit },
    "node.chosen": {
      "border-width": 2.5 * unit,
      "border-color": text,
      "z-index": 2,
    },
    edge: {
      width: byStrength((strength) => (0.9 + 12 * strength) * thickness),
      "line-opacity": byStrength((strength) => Math.min(0.92, 0.35 + 3 * strength)),
      "curve-style": "haystack",
      "haystack-radius": 0,
      "overlay-opacity": 0,
    },
    "edge[lag > 0]": {
      "curve-style": "unbundled-bezier",
      "control-point-distances": "data(bend)",
      "target-arrow-shape": "triangle",
      "arrow-scale": 1.25 * unit,
      "line-opacity": 0.8,
    },
    "edge:loop": { "curve-style": "bezier", "control-point-step-size": 20 * unit },
    ...Object.fromEntries(signs),
    'edge[kind = "vanished"], edge[kind = "weaker"]': { "line-style": "dashed", "z-index": 1 },
    'edge[kind = "unconfirmed"]': { "line-style": "dashed", "line-dash-pattern": [2, 4] },
    'edge[kind = "broken"]': {
      "line-style": "dashed",
      "line-color": colour("broken"),
      "line-opacity": 1,
      "z-index": 1,
    },
    'edge[kind = "faint"]': { "line-opacity": 0.15 },
    "edge.lit": {
      "underlay-color": colour("lit"),
      "underlay-opacity": 0.6,
      "underlay-padding": 5 * unit,
    },
    "edge.chosen, edge.lit": { "line-opacity": 1, "z-index": 2 },
    "edge.faded": { "line-opacity": 0.06 },
    "node.faded": { opacity: 0.4 },
  };
  return Object.entries(rules).map(([selector, style]) => ({ selector, style }));
}
