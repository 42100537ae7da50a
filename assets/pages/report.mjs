// The stand-alone report: the dashboard's views, on data that tvgl/io/report put in the page.
import { byId, element, fill, findAll } from "../core/dom.mjs";
import { drawnEdges, sliceOf } from "../core/edges.mjs";
import { mountCytoscape } from "../core/internals.mjs";
import { Store } from "../core/store.mjs";
import { count } from "../core/words.mjs";
import { eventHeadline, isShock, litBy } from "../views/events.mjs";
import { groupLegend } from "../views/groups.mjs";
import { NetworkView } from "../views/network.mjs";
import { TimePlots } from "../views/time-plots.mjs";

const [PLAY_MILLISECONDS, DRAWN_EDGES] = [20_000, 700];

/**
 * The slider stops at `slices`; `frames`, `labels` and `positions` have an entry for each stop.
 * `events` has shocks too, and opens at `first`. tvgl/io/report/lanes.py
 * explains `lanes` and `lines`.
 * @type {Clock & {cast: FullCast, charts: Charts, slices: number[], frames: Frame[], opening: number,
 *   events: Finding[], first: number, lanes: Figure[], lines: object[]}}
 */
const report = JSON.parse(byId("report-data").textContent);
const { cast, charts, slices, frames, labels, positions, events, lanes, lines } = report;
for (const stop of frames.keys()) frames[stop] ??= frames[stop - 1];

/** @param {number} t */
const stopAt = (t) => slices.findLastIndex((slice) => slice <= t);
/** @type {{stop: number, event: number, choice: Choice, playing: boolean}} */
const state = { stop: stopAt(report.opening), event: report.first, choice: {}, playing: false };
const store = new Store(state);

/** @param {number} event */
function showEvent(event) {
  const { t, opens = t } = events[event];
  store.update({ event, stop: stopAt(opens), choice: {}, playing: false });
}

function showNetwork() {
  const { nodes, groupings } = cast;
  const grouping = groupings[cast.usual];
  fill("group-legend", groupLegend(grouping.names ?? []));
  const view = new NetworkView(mountCytoscape(byId("stage"), "network"), (choice) =>
    store.update({ choice }),
  );
  view.cy.userZoomingEnabled(false); // The wheel scrolls the page until the network is clicked.
  view.cy.on("tap", () => view.cy.userZoomingEnabled(true));
  store.watch(["stop", "event", "choice"], ({ stop, event, choice }) => {
    const [{ edges, total }, finding] = [sliceOf(frames[stop], nodes.length), events[event]];
    const look = {
      choice,
      lit: finding ? litBy(finding, cast) : [],
      isTie: finding?.type === "tie",
    };
    const drawn = drawnEdges(edges, DRAWN_EDGES, look);
    view.draw({ nodes, edges: drawn, grouping, ...look });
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
  for (const { layout } of [...Object.values(charts), ...lanes]) layout.xaxis.fixedrange = true;
  plots.show(charts);
  store.watch(["event"], ({ event }) => {
    const { data, layout } = lanes[event + 1] ?? lanes[0];
    const traces = data.map(({ shared, yaxis }) => ({ ...lines[shared], yaxis }));
    plots.show({ series: { data: traces, layout } });
    plots.setEvents(events, events[event], showEvent);
  });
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

function showFindings() {
  byId("steps").hidden = events.length < 2;
  if (!events.length) return;
  store.watch(["event"], ({ event }) => fill("headline", eventHeadline(events[event])));
  for (const [id, by] of Object.entries({ "next-event": 1, "previous-event": events.length - 1 }))
    byId(id).addEventListener("click", () => showEvent((state.event + by) % events.length));
  const [changes, shocks] = ["#findings", "#shocks"].map((id) => findAll(`${id} td:first-child`));
  for (const [number, finding] of events.entries()) {
    const [cell] = (isShock(finding) ? shocks : changes).splice(0, 1);
    const click = () => {
      showEvent(number);
      byId("picture").scrollIntoView({ behavior: "smooth" });
    };
    cell.replaceChildren(element("button", { class: "link", click }, cell.textContent));
  }
}

for (const part of [showFindings, showNetwork, showTime, offerPlay]) part();
