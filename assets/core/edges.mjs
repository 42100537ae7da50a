// Edges: unpacking, naming and choosing among them.
import { fromTo, qValue, signed } from "./words.mjs";

/** @param {Frame} frame @param {{nodes: Signal[]}} cast @returns {Slice} strongest first */
export function sliceOf({ pairs, weights, total, tests, broken = 0 }, { nodes: { length } }) {
  const edges = pairs.map((pair, at) => ({
    source: Math.floor(pair / length) % length,
    target: pair % length,
    lag: Math.floor(pair / length ** 2),
    weight: weights[at],
    ...(at < broken && { kind: "broken", words: `${signed(weights[at])}, which no longer holds` }),
    ...(tests && { test: { low: tests.low[at], high: tests.high[at], q: tests.q[at] } }),
  }));
  return { edges, total };
}

/** @param {Block} block @returns {[number, Frame][]} each with its slice */
export function unpacked({ first, frames }) {
  for (const at of frames.keys()) frames[at] ??= frames[at - 1];
  return frames.map((frame, at) => [first + at, /** @type {Frame} */ (frame)]);
}

/** @param {{test?: Test}} edge */
export const isUnconfirmed = ({ test }) => test != null && test.q > 0.05;

/** Its weight, and its test if it has one. @param {Edge} edge */
export function edgeValue({ weight, test }) {
  if (!test) return signed(weight);
  const verdict = isUnconfirmed({ test }) ? ", unconfirmed" : "";
  return `${signed(weight)} (95%: ${signed(test.low)} to ${signed(test.high)}; ${qValue(test.q)}${verdict})`;
}

/** @param {Link} edge */
export const edgeId = (edge) => `e${edge.source}-${edge.target}-${edge.lag}`;

/** @param {Link} edge @param {Choice} choice the edge itself, or one of its ends */
export const isChosen = (edge, { node, edge: chosen }) =>
  chosen ? edgeId(edge) === edgeId(chosen) : edge.source === node || edge.target === node;

/**
 * The `limit` strongest, all those of the selection, and that of a lit tie.
 * @param {Edge[]} edges @param {number | undefined} limit @param {{choice: Choice, lit?: number[], isTie?: boolean}} look
 */
export function drawnEdges(edges, limit, { choice, lit = [], isTie }) {
  /** @param {Link} link */
  const isLit = ({ source, target }) => isTie && lit.includes(source) && lit.includes(target);
  return edges.filter(
    (edge, rank) => rank < (limit ?? Infinity) || isChosen(edge, choice) || isLit(edge),
  );
}

/** @param {Link} edge @param {{name: string}[]} nodes */
export function edgeName(edge, nodes) {
  const [source, target] = [nodes[edge.source].name, nodes[edge.target].name];
  return edge.lag ? `${source} → ${target} (lag ${edge.lag})` : `${source} – ${target}`;
}

/**
 * Changes to draw. An edge's colour is its sign, as everywhere; its width is the size of its change.
 * @param {{edges: ChangedEdge[], total: number}} changes @returns {Slice}
 */
export function difference({ edges, total }) {
  const largest = Math.max(0.05, ...edges.map((edge) => Math.abs(edge.after - edge.before)));
  const drawn = edges.map(({ before, after, change, raw_before, raw_after = 0, ...link }) => {
    const grew = Math.abs(after) > Math.abs(before);
    const strength = 0.4 * Math.abs((after - before) / largest) ** 1.5;
    const kind = change ?? (grew ? "stronger" : "weaker");
    const plain = raw_before == null ? "" : ` net; ${fromTo(raw_before, raw_after)} plain`;
    const words = fromTo(before, after) + plain;
    return { ...link, weight: grew || kind === "flipped" ? after : before, strength, kind, words };
  });
  return { edges: drawn, total };
}

/** Two networks, and the edges that differ by enough. @param {Change | Comparison} pair @param {Cast} cast */
export const withSides = ({ frames, edges, total }, cast) => ({
  slices: frames.map((frame) => sliceOf(frame, cast)),
  difference: difference({ edges: edges.slice(0, total), total }),
});
