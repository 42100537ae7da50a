// Plots that share a time axis, inside an element of class "time-plots", under one cursor.
// The cursor is a plain element: moving a shape would make Plotly redraw at every time step.
import { element, findAll } from "../core/dom.mjs";
import { timeAxisOf } from "../core/internals.mjs";
import { isIncident, isShock } from "./events.mjs";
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
  /** @type {Band[]} for a picture of the plots */
  bands = [];
  #cursor = element("div", { class: "time-cursor", hidden: "" });
  #layers = {
    events: element("div", "event-marks"),
    periods: element("div", "periods"),
  };
  /** @type {Record<string, [HTMLElement, number, number][]>} what lies over a stretch of the axis */
  #laid = {};

  /**
   * @param {HTMLElement} container
   * @param {{point: (plot: string, key: number) => void, span: (span: Span) => void,
   *   event?: (number: number) => void, regime?: (number: number) => void}} picks hear of what the
   *   user clicks or drags over. A point's key is its `customdata`.
   */
  constructor(container, picks) {
    this.picks = picks;
    container.append(this.#cursor, ...Object.values(this.#layers));
    for (const box of findAll("[data-plot]", container)) {
      const name = String(box.dataset.plot);
      const axis = () => timeAxisOf(this.plots[name].plot);
      this.plots[name] = new Plot(box, {
        plotly_afterplot: () => this.#lay(),
        plotly_relayout: (change) => "xaxis.range[0]" in change && picks.span(axis().span),
        plotly_click: ({ points: [{ data, pointIndex, z }] }) => {
          if (data.name === "Regimes" && data.z) return picks.regime?.(z);
          if (data.meta) return picks.event?.(data.meta[pointIndex]); // a shock's dot
          const [row, column] = data.z ? pointIndex : [null, pointIndex];
          const [heights, keys] = data.z
            ? [data.z[row], data.customdata[row]]
            : [data.y, data.customdata];
          const pixel = (/** @type {number} */ at) => axis().pixel(data.x[at]);
          if (keys) picks.point(name, keys[tallestNear(heights, pixel, column)]);
        },
      });
    }
  }

  /** @param {string} name @param {Figure | null} [figure] Without one, the last stays. */
  async show(name, figure) {
    if (figure) await this.plots[name].show(figure).then(() => this.#lay());
  }

  /** @param {number} position */
  setCursor(position) {
    this.position = position;
    const axis = this.#axis();
    this.#cursor.hidden = !(axis && axis.span[0] <= position && position <= axis.span[1]);
    if (axis) this.#cursor.style.translate = `${axis.pixel(position)}px`;
  }

  /**
   * Marks events and shocks above the plots, and shades the `chosen` one across them.
   * @param {Finding[]} events @param {Finding} [chosen]
   */
  setEvents(events, chosen) {
    const isChecked = events.some(isIncident) && !(chosen && !isIncident(chosen));
    const marked = isChecked ? events.filter(isIncident) : events; // Incidents come first.
    this.#laid.events = marked.map((event, number) => {
      const kind = isShock(event) ? "shock" : "event";
      const look = `${kind}-mark type-${event.type}${event === chosen ? " chosen" : ""}`;
      const [title, click] = [`${event.when}: ${event.text}`, () => this.picks.event?.(number)];
      const depth = isShock(event) ? 0 : 8 - Math.min(number, 7);
      const style = `z-index: ${event === chosen ? 9 : depth}`;
      return [element("i", { class: look, title, style, click }), event.position, event.position];
    });
    if (chosen) {
      const band = element("i", `event-band type-${chosen.type}`);
      this.#laid.events.push([band, chosen.position, chosen.until ?? chosen.position]);
    }
    this.#fill("events");
  }

  /**
   * @param {Band[]} bands
   * @param {{name: string, add: (span: Span) => void} | null} next lets the user drag out another
   */
  setBands(bands, next) {
    const layer = this.#layers.periods;
    this.bands = bands;
    /** @param {Band[]} shown */
    const show = (shown) => {
      this.#laid.periods = shown.map(([span, name]) => [element("i", {}, name), ...span]);
      this.#fill("periods");
    };
    show(bands);
    layer.classList.toggle("drawing", Boolean(next));
    layer.onpointerdown = (down) => {
      /** @param {PointerEvent} now @returns {Span} */
      const stretch = (now) => {
        const [a, b] = [down, now].map(({ clientX }) => this.#positionAt(clientX));
        return [Math.min(a, b), Math.max(a, b)];
      };
      layer.setPointerCapture(down.pointerId);
      layer.onpointermove = (move) => show([...bands, [stretch(move), String(next?.name)]]);
      layer.onpointerup = (up) => {
        layer.onpointermove = layer.onpointerup = null;
        if (Math.abs(up.clientX - down.clientX) > SNAP_PIXELS) next?.add(stretch(up));
        else show(bands);
      };
    };
  }

  #axis() {
    const plot = Object.values(this.plots).findLast(({ plot }) => plot.on)?.plot;
    return plot ? timeAxisOf(plot) : null;
  }

  /** @param {number} clientX */
  #positionAt(clientX) {
    const axis = this.#axis();
    if (!axis) return 0;
    const [[from, to], [left, right]] = [axis.span, axis.span.map(axis.pixel)];
    const share =
      (clientX - this.#layers.periods.getBoundingClientRect().x - left) / (right - left);
    return Number((from + Math.max(0, Math.min(1, share)) * (to - from)).toPrecision(13));
  }

  /** @param {"events" | "periods"} layer */
  #fill(layer) {
    this.#layers[layer].replaceChildren(...this.#laid[layer].map(([part]) => part));
    this.#lay();
  }

  #lay() {
    this.setCursor(this.position);
    const axis = this.#axis();
    for (const [part, from, to] of Object.values(this.#laid).flat()) {
      part.hidden = !axis || to < axis.span[0] || from > axis.span[1];
      if (!axis) continue;
      const left = axis.pixel(Math.max(from, axis.span[0]));
      const right = axis.pixel(Math.min(to, axis.span[1]));
      Object.assign(part.style, { left: `${left}px`, minWidth: `${right - left}px` });
    }
  }
}
