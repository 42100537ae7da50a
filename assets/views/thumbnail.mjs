import { colour, element } from "../core/dom.mjs";
import { placeOf, seating } from "./groups.mjs";
import { LARGE_NETWORK } from "./network-style.mjs";

const [WIDTH, HEIGHT, MARGIN, MOST_EDGES] = [300, 170, 16, 300];

/** @param {import("./network.mjs").Drawing} drawing in small, on the layout of the large one @param {number} [boldness] */
export function thumbnail({ nodes, edges, grouping, dragged }, boldness = 1) {
  const canvas = element("canvas", { width: WIDTH, height: HEIGHT });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const [positive, negative, usual] = ["positive", "negative", "node"].map(colour);
  const large = nodes.length > LARGE_NETWORK;
  const { seats } = seating(nodes, grouping);
  const places = seats
    .map((seat) => placeOf(seat, dragged))
    .map(({ x, y }) => [MARGIN + x * (WIDTH - 2 * MARGIN), MARGIN + y * (HEIGHT - 2 * MARGIN)]);
  for (const { source, target, weight } of edges.slice(0, MOST_EDGES)) {
    pen.strokeStyle = weight > 0 ? positive : negative;
    pen.lineWidth = (0.6 + 10 * Math.abs(weight)) * (large ? 0.5 : boldness);
    pen.globalAlpha = Math.min(0.9, 0.2 + 3 * Math.abs(weight));
    pen.stroke(new Path2D(`M${places[source]} L${places[target]}`));
  }
  const lineWidth = (large ? 3.2 : 10) * boldness;
  Object.assign(pen, { globalAlpha: 1, lineCap: "round", lineWidth });
  for (const [node, place] of places.entries()) {
    pen.strokeStyle = seats[node].colour ?? usual;
    pen.stroke(new Path2D(`M${place} h0.01`));
  }
  return canvas;
}
