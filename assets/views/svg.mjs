// A Cytoscape network as SVG shapes, where and how it is drawn on the screen.
import { colour } from "../core/dom.mjs";

/** @type {(tag: string, attributes: object, ...children: (Element | Element[] | string)[]) => Element} */
export const shape = (tag, attributes, ...children) => {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes))
    made.setAttribute(name, typeof value === "number" ? +value.toFixed(2) : value);
  made.append(...children.flat());
  return made;
};

/** @param {Place} place */
const at = ({ x, y }) => `${x.toFixed(1)},${y.toFixed(1)}`;

/** @param {cytoscape.Core} cy */
export function networkShapes(cy) {
  const [nodes, edges] = [cy.nodes(":visible").toArray(), cy.edges(":visible").toArray()];
  const { x, y } = cy.pan();
  const halos = nodes.filter((node) => node.hasClass("lit")).map(haloShape);
  const drawn = [
    halos,
    edges.flatMap(edgeShapes),
    nodes.map(nodeShape),
    nodes.flatMap(labelShapes),
  ];
  return shape("g", { transform: `translate(${x} ${y}) scale(${cy.zoom()})` }, ...drawn);
}

/** @param {any} edge */
function edgeShapes(edge) {
  const [stroke, width] = [edge.style("line-color"), edge.numericStyle("width")];
  const opacity = edge.numericStyle("line-opacity") * edge.effectiveOpacity();
  const bends = edge.controlPoints() ?? [];
  const [from, to] = bends.length
    ? [edge.sourceEndpoint(), edge.targetEndpoint()]
    : [edge.source().position(), edge.target().position()];
  const d = `M${at(from)} ${"LQC"[bends.length]}${[...bends, to].map(at).join(" ")}`;
  const pattern = edge.numericStyle("line-dash-pattern").join(" ");
  const dashes = edge.style("line-style") === "solid" ? {} : { "stroke-dasharray": pattern };
  const pen = { stroke, opacity, "stroke-width": width, fill: "none", ...dashes };
  const line = shape("path", { d, ...pen });
  if (edge.style("target-arrow-shape") === "none") return [line];
  const last = bends.at(-1) ?? from;
  const degrees = (Math.atan2(to.y - last.y, to.x - last.x) * 180) / Math.PI;
  const size = (7 + 1.5 * width) * edge.numericStyle("arrow-scale");
  const transform = `translate(${at(to)}) rotate(${degrees}) scale(${size})`;
  return [line, shape("path", { d: "M0,0 L-1,-.5 V.5 z", fill: stroke, opacity, transform })];
}

/** @param {any} node @param {number} margin @param {object} look */
function disc(node, margin, look) {
  const { x: cx, y: cy } = node.position();
  return shape("circle", { cx, cy, r: node.width() / 2 + margin, ...look });
}

/** @param {any} node */
const haloShape = (node) =>
  disc(node, node.numericStyle("underlay-padding"), {
    fill: node.style("underlay-color"),
    opacity: 0.6,
  });

/** @param {any} node */
const nodeShape = (node) =>
  disc(node, 0, {
    fill: node.style("background-color"),
    opacity: node.effectiveOpacity(),
    stroke: node.style("border-color"),
    "stroke-width": node.numericStyle("border-width"),
  });

/** @param {any} node */
function labelShapes(node) {
  if (!node.style("label")) return [];
  const [size, reach] = [node.numericStyle("font-size"), node.outerHeight() / 2];
  const drop = node.hasClass("above") ? -reach - 0.2 * size : reach + 0.85 * size;
  const y = node.position("y") + node.numericStyle("text-margin-y") + drop;
  const look = { x: node.position("x"), y, "font-size": size, opacity: node.effectiveOpacity() };
  return outlined(
    node.style("label"),
    look,
    node.style("color"),
    node.numericStyle("text-outline-width"),
  );
}

/**
 * The outline is a text of its own, as few editors know `paint-order`.
 * @param {string} words @param {object} look @param {string} fill @param {number} width
 */
export function outlined(words, look, fill, width) {
  const outline = { stroke: colour("card"), "stroke-width": 2 * width, "stroke-linejoin": "round" };
  return [{ ...outline, fill: "none" }, { fill }].map((paint) =>
    shape("text", { ...look, "font-weight": 600, "text-anchor": "middle", ...paint }, words),
  );
}
