// Captioned panels, stacked in one SVG. Every other kind of picture is drawn from that.
import { colour, element } from "../core/dom.mjs";
import { groupColour } from "./groups.mjs";
import { networkShapes, outlined, shape } from "./svg.mjs";

/** @typedef {{height: number, shapes?: Element[]}} Part in CSS pixels */

const [WIDTH, MARGIN, SCALE, TALLEST_NETWORK] = [1040, 30, 2, 580];
const NOT_XML = /(?![\t\n\r])[\p{Cc}\ufffe\uffff]/gu;

/** @param {number} width @param {number} height */
export const newPen = (width, height) =>
  /** @type {CanvasRenderingContext2D} */ (element("canvas", { width, height }).getContext("2d"));

const font = () => getComputedStyle(document.body).fontFamily;

/** @param {string} words */
function widthOf(words, size = 12, weight = 400) {
  const ruler = Object.assign(newPen(1, 1), { font: `${weight} ${size}px ${font()}` });
  return ruler.measureText(words).width;
}

/** @param {string} words @param {number[]} at x, y and the most room that they may take */
function write(words, [x, y, room], size = 12, weight = 400) {
  const look = { "font-size": size, "font-weight": weight };
  const fill = colour(weight > 400 ? "text" : "muted");
  const squeezed = { textLength: room, lengthAdjust: "spacingAndGlyphs" };
  const fit = widthOf(words, size, weight) > room ? squeezed : {};
  return shape("text", { x, y, fill, ...look, ...fit }, words);
}

/** @param {string} words @returns {Part} */
export const text = (words, size = 13, weight = 400) => ({
  height: words ? size + 10 : 0,
  shapes: [write(words, [0, size, WIDTH], size, weight)],
});

/** In as many lines as it takes. @param {string} words @param {number} size @param {number} weight */
export function paragraph(words, size, weight) {
  const lines = [""];
  for (const word of words.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`.trim();
    if (widthOf(longer, size, weight) > WIDTH) lines.push(word);
    else lines[lines.length - 1] = longer;
  }
  return lines.map((line) => ({ ...text(line, size, weight), height: 1.35 * size }));
}

/**
 * @param {Figure} figure @param {number} height @param {number} [cursor]
 * @param {Band[]} [bands] @returns {Promise<Part>}
 */
export async function plot(figure, height, cursor, bands = []) {
  const layout = { ...structuredClone(figure.layout), width: WIDTH, height };
  layout.font.color = colour("muted");
  /** @param {number} at */
  const onAxis = (at) =>
    layout.xaxis.type === "date" ? new Date(at).toISOString().slice(0, -1) : at;
  for (const [span, name] of bands) {
    const [[x0, x1], color] = [span.map(onAxis), colour("accent")];
    const label = { text: name, textposition: "top center", font: { size: 10, color } };
    const band = { type: "rect", x0, x1, yref: "paper", y0: 0, y1: 1, layer: "below", label };
    const fillcolor = "rgba(100,120,230,0.12)";
    layout.shapes.push({ ...band, fillcolor, line: { color, width: 0.5 } });
  }
  if (cursor != null) {
    const x = onAxis(cursor);
    const line = { color: colour("text"), width: 1, dash: "dot" };
    layout.shapes.push({ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line });
    layout.xaxis.showticklabels = true;
    layout.margin.b = 22;
  }
  const options = { format: "svg", width: WIDTH, height, imageDataOnly: true };
  const source = await Plotly.toImage({ data: figure.data, layout }, options);
  const drawn = new DOMParser().parseFromString(source.replace(NOT_XML, "\ufffd"), "image/svg+xml");
  return { height, shapes: [drawn.documentElement] };
}

/**
 * Side by side, as they are on the screen, zoom and drags included.
 * @param {{cy: cytoscape.Core, box: HTMLElement, captions?: (Place & {name: string, group: number})[]}[]} shown
 * @returns {Part}
 */
export function networks(shown) {
  const titles = shown.map(({ box }) => box.closest(".pane")?.children[0].textContent ?? "");
  const [width, y] = [WIDTH / shown.length, titles[0] ? 22 : 0];
  const height = Math.min(TALLEST_NETWORK, (width * shown[0].cy.height()) / shown[0].cy.width());
  const shapes = shown.flatMap(({ cy, captions = [] }, number) => {
    const frame = { x: number * width, y, width, height };
    const names = captions.flatMap(({ name, group, x, y }) =>
      outlined(name, { x, y: y + 4, "font-size": 10.5 }, groupColour(group), 2.5),
    );
    const viewBox = `0 0 ${cy.width()} ${cy.height()}`;
    return [
      write(titles[number], [frame.x + 12, 14, width - 24], 12, 600),
      shape("svg", { ...frame, viewBox }, networkShapes(cy), names),
    ];
  });
  return { height: height + y, shapes };
}

/** @param {HTMLElement[]} items of a legend on the page */
export const legend = (items) =>
  keyed(items.map((item) => [item.textContent, item.querySelector(".key")]));

/** @param {{title: string, colour: string}[]} items */
export const swatches = (items) => keyed(items.map(({ title, colour }) => [title, colour]));

/** @param {[string, Element | string | null][]} items words, and their key or its colour @returns {Part} */
function keyed(items) {
  let [x, y] = [0, 12];
  const shapes = items.flatMap(([name, key]) => {
    const length = widthOf(name) + 42;
    if (x && x + length > WIDTH) [x, y] = [0, y + 19];
    const words = write(name, [x + (key ? 24 : 0), y, WIDTH]);
    const both = key ? [keyShape(key, x, y - 4), words] : [words];
    x += length;
    return both;
  });
  return { height: items.length ? y + 10 : 0, shapes };
}

/** @param {Element | string} key @param {number} x @param {number} y */
function keyShape(key, x, y) {
  if (typeof key === "string")
    return shape("path", { d: `M${x + 8},${y - 5} h10 v10 h-10 z`, fill: key });
  const { color, borderTopStyle, borderTopWidth, borderRadius, rotate } = getComputedStyle(key);
  let d = `M${x},${y} h18`;
  if (borderRadius === "50%") d = `M${x + 9},${y} a4,4 0 1 0 8,0 a4,4 0 1 0 -8,0`;
  if (rotate === "45deg") d = `M${x + 7},${y} l6,-6 l6,6 l-6,6 z`;
  if (borderTopStyle === "none") return shape("path", { d, fill: color });
  const line = { stroke: color, "stroke-width": parseFloat(borderTopWidth) || 1, fill: "none" };
  const dashes = { dashed: "4 3", dotted: "2 3" }[borderTopStyle] ?? "none";
  return shape("path", { d, ...line, "stroke-dasharray": dashes });
}

/** @param {Part[]} parts @returns {Blob} an SVG */
export function stack(parts) {
  let top = MARGIN;
  const groups = parts.map(({ height, shapes = [] }) => {
    top += height;
    return shape("g", { transform: `translate(${MARGIN} ${top - height})` }, shapes);
  });
  const size = { width: WIDTH + 2 * MARGIN, height: Math.ceil(top + MARGIN) };
  const whole = { ...size, viewBox: `0 0 ${size.width} ${size.height}`, "font-family": font() };
  const picture = shape("svg", whole, shape("rect", { ...size, fill: colour("card") }), groups);
  const source = new XMLSerializer().serializeToString(picture);
  return new Blob([source.replace(NOT_XML, "\ufffd")], { type: "image/svg+xml" });
}

/** @param {Blob} svg @returns {Promise<Blob>} */
export async function toPng(svg, scale = SCALE) {
  const image = element("img", { src: URL.createObjectURL(svg) });
  await image.decode();
  const pen = newPen(scale * image.width, scale * image.height);
  pen.drawImage(image, 0, 0, pen.canvas.width, pen.canvas.height);
  URL.revokeObjectURL(image.src);
  return new Promise((done) => pen.canvas.toBlob((png) => png && done(png)));
}
