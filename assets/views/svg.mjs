// A Cytoscape network as SVG shapes, where and how it is drawn on the screen.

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
  const drawn = [
    cy.nodes(".lit").toArray().map(haloShape),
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
  const line = shape("path", {
    d,
    stroke,
    opacity,
    "stroke-width": width,
    fill: "none",
    ...dashes,
  });
  if (edge.style("target-arrow-shape") === "none") return [line];
  const last = bends.at(-1) ?? from;
  const degrees = (Math.atan2(to.y - last.y, to.x - last.x) * 180) / Math.PI;
  const size = (7 + 1.5 * width) * edge.numericStyle("arrow-scale");
  const transform = `translate(${at(to)}) rotate(${degrees}) scale(${size})`;
  return [line, shape("path", { d: "M0,0 L-1,-.5 V.5 z", fill: stroke, opacity, transform })];
}

/** @param {any} node */
function haloShape(node) {
  const [{ x: cx, y: cy }, r] = [
    node.position(),
    node.width() / 2 + node.numericStyle("underlay-padding"),
  ];
  return shape("circle", { cx, cy, r, fill: node.style("underlay-color"), opacity: 0.6 });
}

/** @param {any} node */
function nodeShape(node) {
  const { x: cx, y: cy } = node.position();
  const border = {
    stroke: node.style("border-color"),
    "stroke-width": node.numericStyle("border-width"),
  };
  const look = { fill: node.style("background-color"), opacity: node.effectiveOpacity() };
  return shape("circle", { cx, cy, r: node.width() / 2, ...look, ...border });
}

/** @param {any} node */
function labelShapes(node) {
  const [label, size, { x, y }] = [
    node.style("label"),
    node.numericStyle("font-size"),
    node.position(),
  ];
  if (!label) return [];
  const reach = node.outerHeight() / 2;
  const drop = { top: -reach - 0.2 * size, bottom: reach + 0.85 * size }[
    String(node.style("text-valign"))
  ];
  const look = {
    ...{ x, y: y + node.numericStyle("text-margin-y") + (drop ?? 0.35 * size) },
    ...{ "font-size": size, opacity: node.effectiveOpacity() },
  };
  const [fill, stroke] = [node.style("color"), node.style("text-outline-color")];
  return outlined(label, look, fill, stroke, node.numericStyle("text-outline-width"));
}

/**
 * The outline is a text of its own, as few editors know `paint-order`.
 * @param {string} words @param {object} look @param {string} fill @param {string} stroke @param {number} width
 */
export function outlined(words, look, fill, stroke, width) {
  const outline = { stroke, "stroke-width": 2 * width, "stroke-linejoin": "round", fill: "none" };
  return [outline, { fill }].map((paint) =>
    shape("text", { ...look, "font-weight": 600, "text-anchor": "middle", ...paint }, words),
  );
}
