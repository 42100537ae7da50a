// Captioned panels, stacked on one canvas.
import { colour, element } from "../core/dom.mjs";

/** @typedef {CanvasRenderingContext2D} Pen */
/** @typedef {{height: number, paint?: (pen: Pen) => void}} Part in CSS pixels */

const [WIDTH, MARGIN, SCALE] = [1040, 30, 2];

/** @param {number} width @param {number} height */
const newPen = (width, height) =>
  /** @type {Pen} */ (element("canvas", { width, height }).getContext("2d"));

/** @param {string} src */
async function load(src) {
  const image = element("img", { src });
  await image.decode();
  return image;
}

/** @param {Pen} pen @param {string} words @param {number[]} at @returns {number} their width */
function write(pen, words, [x, y, width], { size = 12, weight = 400 } = {}) {
  pen.font = `${weight} ${size}px ${getComputedStyle(document.body).fontFamily}`;
  pen.fillStyle = colour(weight > 400 ? "text" : "muted");
  pen.fillText(words, x, y, width);
  return pen.measureText(words).width;
}

/** @param {string} words @returns {Part} */
export const text = (words, size = 13, weight = 400) => ({
  height: words ? size + 10 : 0,
  paint: (pen) => write(pen, words, [0, size, WIDTH], { size, weight }),
});

/** @param {Figure} figure @param {number} height @param {number} [cursor] @returns {Promise<Part>} */
export async function plot(figure, height, cursor) {
  const layout = { ...structuredClone(figure.layout), width: WIDTH, height };
  layout.font.color = colour("muted");
  if (cursor != null) {
    const x = layout.xaxis.type === "date" ? new Date(cursor).toISOString().slice(0, -1) : cursor;
    const line = { color: colour("text"), width: 1, dash: "dot" };
    layout.shapes.push({ type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line });
    layout.xaxis.showticklabels = true;
    layout.margin.b = 22;
  }
  const options = { format: "png", width: WIDTH, height, scale: SCALE };
  const image = await load(await Plotly.toImage({ data: figure.data, layout }, options));
  return { height, paint: (pen) => pen.drawImage(image, 0, 0, WIDTH, height) };
}

/**
 * Side by side, as they are on the screen, zoom and drags included.
 * @param {{cy: cytoscape.Core, box: HTMLElement}[]} shown @returns {Promise<Part>}
 */
export async function networks(shown) {
  const titles = shown.map(({ box }) => box.closest(".pane")?.children[0].textContent ?? "");
  const [each, top, bg] = [WIDTH / shown.length, titles[0] ? 22 : 0, colour("card")];
  const addresses = shown.map(({ cy }) => cy.png({ scale: (SCALE * each) / cy.width(), bg }));
  const images = await Promise.all(addresses.map(load));
  const height = (each * images[0].height) / images[0].width;
  /** @param {Pen} pen */
  const paint = (pen) => {
    for (const [number, image] of images.entries()) {
      write(pen, titles[number], [number * each + 12, 14, each - 24], { weight: 600 });
      pen.drawImage(image, number * each, top, each, height);
    }
  };
  return { height: height + top, paint };
}

/** @param {HTMLElement[]} items of a legend on the page @returns {Part} */
export function legend(items) {
  const ruler = newPen(1, 1);
  let [x, y] = [0, 12];
  const placed = items.map((item) => {
    const length = write(ruler, item.textContent, [0, 0]) + 42;
    if (x && x + length > WIDTH) [x, y] = [0, y + 19];
    x += length;
    return { item, key: item.querySelector(".key"), left: x - length, line: y };
  });
  /** @param {Pen} pen */
  const paint = (pen) => {
    for (const { item, key, left, line } of placed) {
      if (key) paintKey(pen, key, left, line - 4);
      write(pen, item.textContent, [left + (key ? 24 : 0), line]);
    }
  };
  return { height: items.length ? y + 10 : 0, paint };
}

/** @param {Pen} pen @param {Element} key @param {number} x @param {number} y */
function paintKey(pen, key, x, y) {
  const { color, borderTopStyle, borderTopWidth, borderRadius, rotate } = getComputedStyle(key);
  pen.strokeStyle = pen.fillStyle = color;
  pen.lineWidth = parseFloat(borderTopWidth) || 1;
  pen.setLineDash(borderTopStyle === "dashed" ? [4, 3] : []);
  let outline = `M${x},${y} h18`;
  if (borderRadius === "50%") outline = `M${x + 9},${y} a4,4 0 1 0 8,0 a4,4 0 1 0 -8,0`;
  if (rotate === "45deg") outline = `M${x + 7},${y} l6,-6 l6,6 l-6,6 z`;
  pen[borderTopStyle === "none" ? "fill" : "stroke"](new Path2D(outline));
}

/** @param {Part[]} parts */
export function stack(parts) {
  const height = parts.reduce((sum, part) => sum + part.height, 2 * MARGIN);
  const pen = newPen(SCALE * (WIDTH + 2 * MARGIN), Math.ceil(SCALE * height));
  pen.fillStyle = colour("card");
  pen.fillRect(0, 0, pen.canvas.width, pen.canvas.height);
  pen.setTransform(SCALE, 0, 0, SCALE, SCALE * MARGIN, SCALE * MARGIN);
  for (const part of parts) {
    part.paint?.(pen);
    pen.translate(0, part.height);
  }
  return pen.canvas;
}
