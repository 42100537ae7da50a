// The network as a matrix, with related signals next to each other.
import { edgeName } from "../core/edges.mjs";
import { plain } from "../core/words.mjs";

/** Along a side. Beyond that, a cell shows the strongest of the edges that it covers. */
const MOST_CELLS = 250;
const MOST_TICKS = 30;
const COLOURS = [
  [0, "rgba(224,123,26,1)"],
  [0.5, "rgba(224,123,26,0.1)"],
  [0.5, "rgba(59,125,221,0.1)"],
  [1, "rgba(59,125,221,1)"],
];

/**
 * A cell's `customdata` is its edge's place in `edges`. The look is taken from the figure `like`.
 * @param {Edge[]} edges @param {FullCast} cast @param {Figure} like @returns {Figure}
 */
export function matrixFigure(edges, { nodes, order, gutter }, like) {
  const pooled = Math.ceil(nodes.length / MOST_CELLS);
  const side = Math.ceil(nodes.length / pooled);
  const place = Object.fromEntries(order.map((node, rank) => [node, Math.floor(rank / pooled)]));
  const grid = () => Array.from({ length: side }, () => Array(side).fill(null));
  const [z, text, customdata] = [grid(), grid(), grid()];
  for (const [number, edge] of edges.entries()) {
    const cell = [place[edge.source], place[edge.target]];
    // A lagged edge has a direction: from the row to the column.
    for (const [y, x] of edge.lag ? [cell] : [cell, cell.toReversed()]) {
      z[y][x] ??= edge.weight;
      text[y][x] ??= plain(edgeName(edge, nodes));
      customdata[y][x] ??= number;
    }
  }
  // In a large matrix, a few strong edges must not wash out the rest.
  const middling = edges[Math.floor(Math.min(edges.length, 1000) / 2)];
  const full = side > MOST_TICKS ? Math.abs(middling?.weight ?? 1) : 0.4;
  const gap = side > 60 ? 0 : 1;
  const scale = { colorscale: COLOURS, zmin: -full, zmax: full, showscale: false };
  const hover = { hoverongaps: false, hovertemplate: "%{text}: %{z:.3f}<extra></extra>" };

  const every = Math.ceil(side / MOST_TICKS);
  const tickvals = Array.from({ length: Math.ceil(side / every) }, (_, tick) => tick * every);
  const ticktext = tickvals.map((cell) => plain(nodes[order[cell * pooled]].name.slice(0, 24)));
  const ticks = { tickvals, ticktext, tickfont: { size: 9.5 }, ticks: "" };
  const axis = { ...ticks, showgrid: false, zeroline: false, constrain: "domain" };
  const { paper_bgcolor, font, hoverlabel } = like.layout;
  return {
    data: [{ type: "heatmap", z, text, customdata, xgap: gap, ygap: gap, ...scale, ...hover }],
    layout: {
      ...{ paper_bgcolor, font, hoverlabel, plot_bgcolor: "rgba(133,144,163,0.07)" },
      margin: { l: gutter, r: 16, t: 4, b: gutter - 16 },
      xaxis: { ...axis, range: [-0.5, side - 0.5], tickangle: -90 },
      yaxis: { ...axis, range: [side - 0.5, -0.5], scaleanchor: "x" },
    },
  };
}
