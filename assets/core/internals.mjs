// Every use of what Dash, Cytoscape and Plotly do not promise. tests/browser/test_internals.py has
// a test for each, and pyproject.toml bounds their versions.
import { byId, element, findAll, sleep } from "./dom.mjs";

/** @param {any} container @returns {cytoscape.Core} undefined until the component has made it */
export const cytoscapeIn = (container) => container?._cyreg?.cy;

const ZOOM = { minZoom: 0.4, maxZoom: 12 };

/** The one in `box`, or else another like the main network. @param {HTMLElement} box @param {AbortSignal} signal */
export function cytoscapeFor(box, signal) {
  if (cytoscapeIn(box)) return cytoscapeIn(box);
  const Cytoscape = /** @type {any} */ (cytoscapeIn(byId("network")).constructor);
  signal.addEventListener("abort", () => cytoscapeIn(box).destroy());
  return new Cytoscape({ container: box, boxSelectionEnabled: false, ...ZOOM });
}

/** The main network, where there is no Dash. @param {HTMLElement} box */
export function mountCytoscape(box) {
  const { React, ReactDOM, dash_cytoscape } = /** @type {any} */ (window);
  const look = { style: {}, layout: { name: "preset" }, wheelSensitivity: null, ...ZOOM };
  const component = React.createElement(dash_cytoscape.Cytoscape, {
    id: "network",
    setProps() {},
    ...look,
  });
  ReactDOM.flushSync(() => ReactDOM.createRoot(box).render(component));
}

/** @param {any} cy is from now on driven by a view alone */
export function takeOver(cy) {
  // dash-cytoscape would copy each of these events back into Dash.
  cy.off("add remove dragfree mouseover viewport resize tap");
  // The cache of whole layers suits a still network. Here it would draw each slice twice.
  cy.renderer().data.lyrTxrCache.getLayers = () => null;
}

/** @param {any} plot a drawn one. Pixels count from its left edge; a position is as in a `Span`. */
export function timeAxisOf(plot) {
  const axis = plot._fullLayout.xaxis;
  return {
    /** @param {number | string} x a position, or a value of a trace */
    pixel: (x) => axis._offset + axis.l2p(typeof x === "string" ? axis.d2l(x) : x),
    span: /** @type {Span} */ ([axis.r2l(axis.range[0]), axis.r2l(axis.range[1])]),
  };
}

/** Loads the copy that Dash serves for its own graphs, once. */
export function loadPlotly() {
  const src = /** @type {any} */ (window)._dashPlotlyJSURL;
  if (!globalThis.Plotly && !byId("plotly"))
    document.head.append(element("script", { id: "plotly", src }));
}

/**
 * Dash drops a callback whose request fails. This sends it, or a question, until the server is back.
 * @param {(trouble: "silent" | "locked" | null) => void} report
 */
export function retryCallbacks(report) {
  const plainFetch = window.fetch.bind(window);
  window.fetch = async (address, options) => {
    if (!/_dash-update-component|^\/ask\//.test(`${address}`)) return plainFetch(address, options);
    for (; ; await sleep(700)) {
      try {
        const response = await plainFetch(address, options);
        await response.clone().arrayBuffer(); // The server can also stop in mid-answer.
        report(response.status === 403 ? "locked" : null);
        if (response.status !== 403) return response;
      } catch (error) {
        if (options?.signal?.aborted) throw error;
        report("silent");
      }
    }
  };
}

/**
 * In place of a callback, whose way through Dash's renderer takes longer than a small solve.
 * @param {HTMLElement} wrapper of a slider @param {(value: number, isHeld: boolean) => void} moved
 */
export function watchThumb(wrapper, moved) {
  let isHeld = false;
  const report = () => {
    const value = findAll("[role=slider]", wrapper)[0]?.ariaValueNow;
    if (value) moved(Number(value), isHeld);
  };
  for (const type of ["pointerdown", "pointerup", "pointercancel"])
    wrapper.addEventListener(type, () => {
      isHeld = type === "pointerdown";
      report();
    });
  // A drag captures the pointer, so one that leaves was pressed beside the track.
  wrapper.addEventListener("pointerleave", () => (isHeld = false));
  const changes = { subtree: true, attributeFilter: ["aria-valuenow"], attributeOldValue: true };
  new MutationObserver(([{ oldValue }]) => oldValue && report()).observe(wrapper, changes);
}

/** Mends what Dash's controls lack for the keyboard and for screen readers. */
export function nameControls() {
  const mend = () => {
    // A slider's thumb has no words. It takes the `data-thumb` and `data-reading` of its wrapper.
    for (const wrapper of findAll("[data-thumb]")) {
      const [thumb, words] = [wrapper.querySelector("[role=slider]"), wrapper.dataset];
      if (thumb) Object.assign(thumb, { ariaLabel: words.thumb, ariaValueText: words.reading });
    }
    // A dropdown takes the focus through a hidden input, and is named by its value alone.
    for (const button of findAll("button.dash-dropdown[tabindex='-1']:enabled")) {
      button.tabIndex = 0;
      const [input] = findAll(".dash-dropdown-focus-target", button.parentElement ?? button);
      input?.setAttribute("hidden", "");
      const [label] = findAll(`label[for="${button.id}"]`);
      if (!label) continue;
      label.id ||= `${button.id}-label`;
      button.setAttribute("aria-labelledby", `${label.id} ${button.id}-value`);
    }
  };
  const attributeFilter = ["tabindex", "disabled", "data-reading"];
  new MutationObserver(mend).observe(document, { childList: true, subtree: true, attributeFilter });
}
