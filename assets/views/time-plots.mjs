// Plots that share a time axis, inside an element of class "time-plots", under one cursor.
// The cursor is a plain element: moving a shape would make Plotly redraw at every time step.
import { element, findAll } from "../core/dom.mjs";
import { timeAxisOf } from "../core/internals.mjs";
import { Plot } from "./plot.mjs";

const SNAP_PIXELS = 5;

/**
 * A spike can be one pixel wide, so a click takes the tallest value close to it.
 * @param {number[]} heights @param {(index: number) => number} pixel @param {number} clicked
 */
export function tallestNear(heights, pixel, clicked) {
  let best = clicked;
  for (const step of [-1, 1]) {
    for (let index = clicked; index in heights; index += step) {
      if (Math.abs(pixel(index) - pixel(clicked)) > SNAP_PIXELS) break;
      if (heights[index] > heights[best]) best = index;
    }
  }
  return best;
}

export class TimePlots {
  /** @type {Record<string, Plot>} by the `data-plot` of each box */
  plots = {};
  position = NaN;
  #cursor = element("div", { class: "time-cursor", hidden: "" });

  /**
   * @param {HTMLElement} container
   * @param {(name: string, key: number) => void} pick gets the `customdata` of the clicked point
   * @param {(span: Span) => void} [zoom] gets the stretch that the user dragged over
   */
  constructor(container, pick, zoom) {
    container.append(this.#cursor);
    for (const box of findAll("[data-plot]", container)) {
      const name = String(box.dataset.plot);
      const axis = () => timeAxisOf(this.plots[name].plot);
      this.plots[name] = new Plot(box, {
        plotly_afterplot: () => this.setCursor(this.position),
        plotly_relayout: (change) => "xaxis.range[0]" in change && zoom?.(axis().span),
        plotly_click({ points: [{ data, pointIndex }] }) {
          const [row, column] = data.z ? pointIndex : [null, pointIndex];
          const [heights, keys] = data.z
            ? [data.z[row], data.customdata[row]]
            : [data.y, data.customdata];
          if (keys)
            pick(name, keys[tallestNear(heights, (at) => axis().pixel(data.x[at]), column)]);
        },
      });
    }
  }

  /** @param {Record<string, Figure>} figures */
  async show(figures) {
    const drawn = Object.keys(figures).map((name) => this.plots[name].show(figures[name]));
    await Promise.all(drawn);
    this.setCursor(this.position);
  }

  /** @param {number} position */
  setCursor(position) {
    this.position = position;
    const { plot } = Object.values(this.plots)[0];
    const axis = plot.on && timeAxisOf(plot);
    this.#cursor.hidden = !(axis && axis.span[0] <= position && position <= axis.span[1]);
    if (axis) this.#cursor.style.translate = `${axis.pixel(position)}px`;
  }
}
