// The stand-alone report: the dashboard's views, on data that tvgl/io/report put in the page.
import { byId, element, fill, findAll } from "../core/dom.mjs";
import { isChosen, sliceOf } from "../core/edges.mjs";
import { mountCytoscape } from "../core/internals.mjs";
import { Store } from "../core/store.mjs";
import { count } from "../core/words.mjs";
import { groupLegend } from "../views/groups.mjs";
import { NetworkView } from "../views/network.mjs";
import { TimePlots } from "../views/time-plots.mjs";

const [PLAY_MILLISECONDS, DRAWN_EDGES] = [20_000, 700];

/**
 * The slider stops at `slices`; `frames`, `labels` and `positions` have an entry for each stop.
 * @type {Clock & {cast: FullCast, charts: Charts, slices: number[], frames: Frame[], opening: number,
 *   events: {t: number, nodes: number[]}[]}}
 */
const { cast, charts, slices, frames, labels, positions, events, opening } = JSON.parse(
  byId("report-data").textContent,
);
for (const stop of frames.keys()) frames[stop] ??= frames[stop - 1];

/** @param {number} t */
const stopAt = (t) => slices.findLastIndex((slice) => slice <= t);
/** @type {{stop: number, choice: Choice, playing: boolean}} */
const state = { stop: stopAt(opening), choice: {}, playing: false };
const store = new Store(state);

function showNetwork() {
  const { nodes, groupings } = cast;
  const grouping = groupings[cast.usual];
  fill("group-legend", groupLegend(grouping.names ?? []));
  const view = new NetworkView(mountCytoscape(byId("stage"), "network"), (choice) =>
    store.update({ choice }),
  );
  view.cy.userZoomingEnabled(false); // The wheel scrolls the page until the network is clicked.
  view.cy.on("tap", () => view.cy.userZoomingEnabled(true));
  store.watch(["stop", "choice"], ({ stop, choice }) => {
    const { edges, total } = sliceOf(frames[stop], nodes.length);
    const drawn = edges.filter((edge, rank) => rank < DRAWN_EDGES || isChosen(edge, choice));
    view.draw({ nodes, edges: drawn, choice, grouping });
    fill(
      "edge-count",
      count(total, "edge"),
      drawn.length < total && `, the strongest ${drawn.length} drawn`,
    );
  });
}

function showTime() {
  const [slider, signals] = [
    /** @type {HTMLInputElement} */ (byId("time-slider")),
    cast.nodes.length,
  ];
  document.body.style.setProperty("--gutter", `${cast.gutter}px`);
  document.body.style.setProperty("--heatmap-rows", String(Math.min(signals, 20)));
  const plots = new TimePlots(byId("time-plots"), (plot, key) => {
    const [t, node] = plot === "heatmap" ? [Math.floor(key / signals), key % signals] : [key, null];
    store.update({ stop: stopAt(t), choice: { node } });
  });
  for (const { layout } of Object.values(charts)) layout.xaxis.fixedrange = true;
  plots.show(charts);
  slider.max = String(slices.length - 1);
  slider.addEventListener("input", () => store.update({ stop: slider.valueAsNumber }));
  store.watch(["stop"], ({ stop }) => {
    Object.assign(slider, { value: stop, ariaValueText: labels[stop] });
    fill("time-label", labels[stop]);
    plots.setCursor(positions[stop]);
  });
}

function offerPlay() {
  let timer = 0;
  const isAtEnd = () => store.state.stop === slices.length - 1;
  const step = () => store.update(isAtEnd() ? { playing: false } : { stop: store.state.stop + 1 });
  byId("play").addEventListener("click", () => {
    store.update({
      playing: !store.state.playing,
      stop: isAtEnd() ? 0 : store.state.stop,
    });
  });
  store.watch(["playing"], ({ playing }) => {
    fill("play", playing ? "Pause" : "Play");
    clearInterval(timer);
    if (playing)
      timer = setInterval(step, Math.max(80, Math.min(600, PLAY_MILLISECONDS / slices.length)));
  });
}

function linkFindings() {
  for (const [number, cell] of findAll("#findings td:first-child").entries()) {
    const { t } = events[number];
    const click = () => {
      store.update({ stop: stopAt(t), choice: {}, playing: false });
      byId("picture").scrollIntoView({ behavior: "smooth" });
    };
    cell.replaceChildren(element("button", { class: "link", click }, cell.textContent));
  }
}

for (const part of [showNetwork, showTime, offerPlay, linkFindings]) part();
