// The stand-alone report: the dashboard's views, on data that tvgl/io/report put in the page.
import { byId, element, fill, findAll } from "../core/dom.mjs";
import { drawnEdges, sliceOf } from "../core/edges.mjs";
import { mountCytoscape } from "../core/internals.mjs";
import { Store } from "../core/store.mjs";
import { count } from "../core/words.mjs";
import { eventHeadline, isShock, litBy } from "../views/events.mjs";
import { groupLegend } from "../views/groups.mjs";
import { NetworkView } from "../views/network.mjs";
import { regimeHeadline } from "../views/regimes.mjs";
import { TimePlots } from "../views/time-plots.mjs";

const [PLAY_MILLISECONDS, DRAWN_EDGES] = [20_000, 700];

/**
 * The slider stops at `slices`; `frames`, `labels` and `positions` have an entry for each stop.
 * `events` has shocks too. It opens at the `first` of them, or at a `regime` or a `moment`, or else
 * at the slice `opening`. tvgl/io/report/lanes.py explains `lanes` and `lines`.
 * @type {Clock & {cast: FullCast, charts: Charts, slices: number[], frames: Frame[], opening: number,
 *   events: Finding[], first: number | null, regimes: Regime[], regime: number | null,
 *   moment?: Moment & {frame: Frame}, checked?: string[], bands: [Span, string][], lanes: Record<string, Figure>, lines: object[]}}
 */
const report = JSON.parse(byId("report-data").textContent);
const { cast, charts, slices, frames, labels, positions, events, regimes, lanes, lines } = report;
for (const stop of frames.keys()) frames[stop] ??= frames[stop - 1];

/** @param {number} t */
const stopAt = (t) => slices.findLastIndex((slice) => slice <= t);
/**
 * @type {{stop: number, moment: typeof report.moment, playing: boolean, event: number | null,
 *   regime: number | null, choice: Choice}}
 */
const state = {
  ...{ stop: stopAt(report.opening), moment: report.moment, playing: false },
  ...{ event: report.first, regime: report.regime, choice: {} },
};
const store = new Store(state);

/** @param {number} stop @param {Partial<typeof store.state>} [more] */
const moveTo = (stop, more) => store.update({ stop, moment: undefined, regime: null, ...more });

/** @param {number} event */
function showEvent(event) {
  const { t, opens = t } = events[event];
  moveTo(stopAt(opens), { event, choice: {}, playing: false });
}

/** @param {number} regime */
const showRegime = (regime) => moveTo(store.state.stop, { regime, event: null, playing: false });

function showNetwork() {
  const { nodes, groupings } = cast;
  const grouping = groupings[cast.usual];
  fill("group-legend", groupLegend(grouping.names ?? []));
  const view = new NetworkView(mountCytoscape(byId("stage"), "network"), (choice) =>
    store.update({ choice }),
  );
  view.cy.userZoomingEnabled(false); // The wheel scrolls the page until the network is clicked.
  view.cy.on("tap", () => view.cy.userZoomingEnabled(true));
  store.watch(null, ({ stop, event, regime, moment, choice }) => {
    const [finding, pooled] = [events[event ?? -1], regimes[regime ?? -1]];
    const lasts = finding && finding.t <= slices[stop] && slices[stop] <= Number(finding.last);
    const normal = lasts ? finding.frame : undefined;
    const { edges, total } = sliceOf(
      normal ?? (pooled ?? moment)?.frame ?? frames[stop],
      nodes.length,
    );
    fill("time-link", `The ${normal ? "normal " : ""}network ${pooled ? "of" : "at"}`);
    fill("time-label", pooled?.title ?? moment?.label ?? labels[stop]);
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
  const slider = /** @type {HTMLInputElement} */ (byId("time-slider"));
  const rows = report.checked ?? cast.nodes.map(({ name }) => name);
  document.body.style.setProperty("--gutter", `${cast.gutter}px`);
  document.body.style.setProperty("--heatmap-rows", String(Math.min(rows.length, 20)));
  const plots = new TimePlots(byId("time-plots"), (plot, key) => {
    const [t, row] =
      plot === "heatmap" ? [Math.floor(key / rows.length), key % rows.length] : [key];
    const node = cast.nodes.findIndex(({ name }) => name === rows[row ?? -1]);
    moveTo(stopAt(t), { choice: { node: node < 0 ? null : node } });
  });
  for (const { layout } of [charts, lanes].flatMap(Object.values)) layout.xaxis.fixedrange = true;
  plots.show(charts);
  plots.setBands(report.bands, null);
  plots.pickRegime = showRegime;
  store.watch(["event", "regime"], ({ event, regime }) => {
    const { data, layout } = lanes[`regime ${regime}`] ?? lanes[`event ${event}`] ?? lanes.usual;
    const traces = data.map(({ shared, yaxis }) => ({ ...lines[shared], yaxis }));
    plots.show({ series: { data: traces, layout } });
    plots.setEvents(events, events[event ?? -1], showEvent);
  });
  slider.max = String(slices.length - 1);
  slider.addEventListener("input", () => moveTo(slider.valueAsNumber));
  store.watch(["stop", "moment"], ({ stop, moment }) => {
    Object.assign(slider, { value: stop, ariaValueText: labels[stop] });
    plots.setCursor(moment?.position ?? positions[stop]);
  });
}

function offerPlay() {
  let timer = 0;
  const isAtEnd = () => store.state.stop === slices.length - 1;
  const step = () => (isAtEnd() ? store.update({ playing: false }) : moveTo(store.state.stop + 1));
  byId("play").addEventListener("click", () =>
    moveTo(isAtEnd() ? 0 : store.state.stop, { playing: !store.state.playing }),
  );
  store.watch(["playing"], ({ playing }) => {
    fill("play", playing ? "Pause" : "Play");
    clearInterval(timer);
    if (playing)
      timer = setInterval(step, Math.max(80, Math.min(600, PLAY_MILLISECONDS / slices.length)));
  });
}

/** @param {HTMLElement | undefined} place whose words become a link @param {() => void} show */
function link(place, show) {
  const click = () => {
    show();
    byId("picture").scrollIntoView({ behavior: "smooth" });
  };
  place?.replaceChildren(element("button", { class: "link", click }, place.textContent));
}

function showFindings() {
  const written = Array.from(byId("headline").childNodes);
  store.watch(["event", "regime"], ({ event, regime }) => {
    if (regime != null) fill("headline", regimeHeadline(regimes[regime], regimes[regime].facts));
    else fill("headline", event == null ? written : eventHeadline(events[event]));
  });
  byId("steps").hidden = events.length < (report.first == null ? 1 : 2);
  /** @param {number} by */
  const step = (by) => {
    const from = store.state.event ?? (by > 0 ? -1 : 0);
    showEvent((from + by + events.length) % events.length);
  };
  byId("next-event").addEventListener("click", () => step(1));
  byId("previous-event").addEventListener("click", () => step(-1));
  const [changes, shocks] = ["#findings", "#shocks"].map((id) => findAll(`${id} td:first-child`));
  for (const [number, finding] of events.entries())
    link((isShock(finding) ? shocks : changes).shift(), () => showEvent(number));
  for (const [k, title] of findAll("#regimes .regimes strong").entries())
    link(title, () => showRegime(k));
}

for (const part of [showFindings, showNetwork, showTime, offerPlay]) part();
