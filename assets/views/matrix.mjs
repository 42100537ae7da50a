// The network as a matrix, with related signals next to each other.
import { edgeName } from "../core/edges.mjs";
import { plain } from "../core/words.mjs";
import { groupColour } from "./groups.mjs";

/** Along a side. Beyond that, a cell shows the strongest of the edges that it covers. */
const MOST_CELLS = 125;
const MOST_TICKS = 30;
const COLOURS = [
  [0, "rgba(224,123,26,1)"],
  [0.5, "rgba(224,123,26,0.1)"],
  [0.5, "rgba(59,125,221,0.1)"],
  [1, "rgba(59,125,221,1)"],
];

/** @param {Edge[]} edges strongest first. A round size that a few strong ones may exceed. */
export function fullScale(edges) {
  const size = Math.abs(edges[Math.floor(edges.length / 10)]?.weight ?? 1);
  return [0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5].find((round) => round >= size) ?? 1;
}

/**
 * A cell's `customdata` is its edge. The look is taken from the figure `like`.
 * @param {Edge[]} edges @param {Cast} cast @param {Grouping} grouping @param {Figure} like
 * @returns {Figure}
 */
export function matrixFigure(edges, { nodes, gutter }, grouping, like) {
  const { order, names, members = [] } = grouping;
  const pooled = Math.ceil(nodes.length / MOST_CELLS);
  const side = Math.ceil(nodes.length / pooled);
  const place = Object.fromEntries(order.map((node, rank) => [node, Math.floor(rank / pooled)]));
  const grid = () => Array.from({ length: side }, () => Array(side).fill(null));
  const [z, text, customdata] = [grid(), grid(), grid()];
  for (const edge of edges) {
    const cell = [place[edge.source], place[edge.target]];
    // A lagged edge has a direction: from the row to the column.
    for (const [y, x] of edge.lag ? [cell] : [cell, cell.toReversed()]) {
      z[y][x] ??= edge.weight;
      text[y][x] ??= plain(edgeName(edge, nodes));
      customdata[y][x] ??= edge;
    }
  }
  const [full, gap] = [fullScale(edges), side > 60 ? 0 : 1];
  const colorbar = { thickness: 8, outlinewidth: 0, len: 0.6, tickvals: [-full, 0, full], xpad: 4 };
  const scale = { colorscale: COLOURS, zmin: -full, zmax: full, colorbar };
  const hover = { hoverongaps: false, hovertemplate: "%{text}: %{z:.3f}<extra></extra>" };

  // Where each group begins and ends, in cells.
  const blocks = (names ?? []).map((name, group) => {
    const cells = order.flatMap((node) => (members[node] === group ? [place[node]] : []));
    return { name, from: cells[0] - 0.5, to: cells[cells.length - 1] + 0.5 };
  });
  const every = Math.ceil(side / MOST_TICKS);
  const named =
    every > 1 && names
      ? blocks
          .filter(({ from, to }) => to - from >= every)
          .map(({ name, from, to }) => ({ name, at: (from + to) / 2 }))
      : order.flatMap((node, rank) =>
          rank % (every * pooled) ? [] : [{ name: nodes[node].name, at: place[node] }],
        );
  const tickvals = named.map(({ at }) => at);
  const ticktext = named.map(({ name }) => plain(name.slice(0, 24)));
  const ticks = { tickvals, ticktext, tickfont: { size: 9.5 }, ticks: "", automargin: true };
  const shapes = blocks.map(({ from, to }, group) => {
    const line = { color: groupColour(group), width: 1 };
    return { type: "rect", x0: from, x1: to, y0: from, y1: to, line };
  });
  const axis = { ...ticks, showgrid: false, zeroline: false, constrain: "domain" };
  const { paper_bgcolor, font, hoverlabel } = like.layout;
  return {
    data: [{ type: "heatmap", z, text, customdata, xgap: gap, ygap: gap, ...scale, ...hover }],
    layout: {
      ...{ paper_bgcolor, font, hoverlabel, shapes, plot_bgcolor: "rgba(133,144,163,0.07)" },
      margin: { l: gutter, r: 16, t: 4, b: 16 },
      xaxis: { ...axis, range: [-0.5, side - 0.5], tickangle: -45, showticklabels: every === 1 },
      yaxis: { ...axis, range: [side - 0.5, -0.5], scaleanchor: "x" },
    },
  };
}
