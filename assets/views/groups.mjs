// Groups of nodes: their colours, and the folding of a group into one node.
import { element } from "../core/dom.mjs";
import { edgeId } from "../core/edges.mjs";
import { count } from "../core/words.mjs";

// After Paul Tol's "muted" scheme for colour-blind eyes, adjusted to show on both themes.
const PALETTE = [
  ...["#6f5fc6", "#44aa99", "#cc6677", "#c9b23f", "#66b8e0", "#2f9150"],
  ...["#aa4499", "#999933", "#a83a6b", "#a8743f", "#5c7fa3", "#e89ac0"],
];
const MOST_LISTED = 16;

/**
 * A node as it is drawn: a signal, or a folded group of `size` signals.
 * @typedef {{name: string, title?: string, home: Place, choice: Choice, colour?: string, size?: number}} Seat
 */

/** @param {number} group Past the palette, hues are a golden angle apart, and vivid by turns. */
export const groupColour = (group) =>
  PALETTE[group] ??
  `hsl(${(137 * (group - PALETTE.length) + 18) % 360}, 85%, ${group % 2 ? 42 : 56}%)`;

/** @param {string[]} names */
export function groupLegend(names) {
  const items = names.slice(0, MOST_LISTED).map((name, group) => {
    const key = element("i", { class: "key key-group", style: `color: ${groupColour(group)}` });
    return element("span", "legend-item", key, name);
  });
  const more = names.length - items.length;
  return more ? [...items, element("span", "legend-item", `${more} more`)] : items;
}

/** Where the user has put it, if anywhere. @param {Seat} seat @param {Query} [dragged] as in the address */
export function placeOf({ name, home }, dragged = {}) {
  const [x, y] = String(dragged[name]).split(" ").map(Number);
  return Number.isFinite(x + y) ? { x, y } : home;
}

/** @param {Place[]} places */
export const middleOf = (places) => ({
  x: places.reduce((sum, { x }) => sum + x, 0) / places.length,
  y: places.reduce((sum, { y }) => sum + y, 0) / places.length,
});

/**
 * @param {Signal[]} nodes @param {Grouping} [grouping] @param {number[]} [folded] groups
 * @returns {{seats: Seat[], seatOf: number[]}} the latter for each signal
 */
export function seating(nodes, grouping, folded = []) {
  /** @type {Seat[]} */
  const seats = [];
  const { places = nodes, names = [], members = [] } = grouping ?? {};
  const seatOf = nodes.map(({ name, title }, node) => {
    const group = members[node];
    const colour = group == null ? undefined : groupColour(group);
    if (!folded.includes(group))
      return seats.push({ name, title, home: places[node], choice: { node }, colour }) - 1;
    const taken = seats.findIndex((seat) => seat.choice.group === group);
    if (taken >= 0) return taken;
    const inside = places.filter((_, other) => members[other] === group);
    const [home, size] = [middleOf(inside), inside.length];
    const whole = { name: names[group], title: `${count(size, "signal")}: click to open` };
    return seats.push({ ...whole, home, choice: { group }, colour, size }) - 1;
  });
  return { seats, seatOf };
}

/**
 * Edges between seats. Those of a folded group are summed, and those within it left out.
 * @param {Edge[]} edges @param {ReturnType<typeof seating>} seating
 * @returns {Map<string, Edge & {choice: Choice, bundled?: number}>} by id
 */
export function seatedEdges(edges, { seats, seatOf }) {
  const seated = new Map();
  for (const edge of edges) {
    const [source, target] = [seatOf[edge.source], seatOf[edge.target]];
    const group = [source, target].map((end) => seats[end]).find((seat) => seat.size);
    if (!group) {
      const choice = { edge: { source: edge.source, target: edge.target, lag: edge.lag } };
      seated.set(edgeId({ source, target, lag: edge.lag }), { ...edge, source, target, choice });
    } else if (source !== target) {
      const link = { source: Math.min(source, target), target: Math.max(source, target), lag: 0 };
      const { weight = 0, bundled = 0 } = seated.get(edgeId(link)) ?? {};
      const sum = { weight: weight + edge.weight, bundled: bundled + 1 };
      const strength = Math.min(0.8, 0.2 * Math.sqrt(Math.abs(sum.weight)));
      const words = count(sum.bundled, "edge");
      seated.set(edgeId(link), { ...link, ...sum, strength, words, choice: group.choice });
    }
  }
  return seated;
}
