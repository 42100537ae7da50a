import { element, painted, until } from "../core/dom.mjs";

// With no mode bar there is no link to Plotly's cloud.
const CONFIG = {
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
  doubleClick: false,
};

/** A Plotly figure that fills a box, which is `aria-busy` until it shows the latest. */
export class Plot {
  /** @type {Figure} */
  figure = { data: [], layout: {} };
  /** @type {any} */
  plot = element("div");
  #turn = 0;

  /** @param {HTMLElement} box @param {Record<string, (event: any) => void>} events Plotly's */
  constructor(box, events) {
    this.box = box;
    this.events = events;
    box.append(this.plot);
    new ResizeObserver(() => this.figure.data.length && this.show(this.figure)).observe(box);
  }

  /** @param {Figure} figure */
  async show(figure) {
    const turn = ++this.#turn;
    this.figure = figure;
    this.box.ariaBusy = "true";
    await painted();
    await until(() => globalThis.Plotly);
    const { clientWidth: width, clientHeight: height } = this.box;
    if (turn === this.#turn && width && height) {
      const isNew = !this.plot.on;
      const layout = { ...figure.layout, width, height };
      const drawn = Plotly.react(this.plot, figure.data, layout, CONFIG);
      for (const event of isNew ? Object.entries(this.events) : []) this.plot.on(...event);
      await drawn;
    }
    if (turn === this.#turn) this.box.ariaBusy = "false";
  }
}
