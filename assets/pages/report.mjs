// The stand-alone report: the dashboard's views, on data that tvgl/io/report put in the page.
import { byId, element, fill, findAll } from "../core/dom.mjs";
import { sliceOf, unpacked } from "../core/edges.mjs";
import { mountCytoscape } from "../core/internals.mjs";
import { count } from "../core/words.mjs";
import { eventHeadline, isShock, normalFrame } from "../views/events.mjs";
import { groupLegend } from "../views/groups.mjs";
import { regimeHeadline } from "../views/regimes.mjs";
import { Workbench } from "./workbench.mjs";

/**
 * The slider stops at `slices`; `frames`, `labels` and `positions` have an entry for each stop.
 * `events` has shocks too. It opens at the `first` of them, or at a `regime` or a `moment`, or else
 * at the slice `opening`. tvgl/io/report/thinning.py explains `lanes` and `lines`.
 * @type {Clock & {cast: FullCast, charts: Charts, slices: number[], frames: Frame[], opening: number,
 *   events: Finding[], first: number | null, regimes: Regime[], regime: number | null,
 *   moment?: Answers["moment"], checked?: string[], bands: Band[], lanes: Record<string, Figure>, lines: object[]}}
 */
const report = JSON.parse(byId("report-data").textContent);
const { cast, charts, slices, events, regimes, lanes, lines, checked } = report;
const frames = new Map(unpacked({ first: 0, frames: report.frames }));

/** @param {number} t */
const stopAt = (t) => slices.findLastIndex((slice) => slice <= t);

/** @typedef {BenchState & Record<"event" | "regime", number | null>} State Its `t` counts stops. */

/** @extends {Workbench<State>} */
class Report extends Workbench {
  /** @type {Workbench<BenchState>["controls"]} */
  controls = { set: (id, props) => Object.assign(byId(id), props), isUsers: () => true };

  /** @param {number} t @param {Partial<State>} [more] */
  moveTo(t, more) {
    super.moveTo(t, { moment: null, regime: null, ...more });
  }

  /** @param {number} t @param {string} _ @param {number} [row] */
  pick(t, _, row = -1) {
    const node = checked ? cast.nodes.findIndex(({ name }) => name === checked[row]) : row;
    this.moveTo(stopAt(t), { node: node < 0 ? null : node, edge: null });
  }

  /** @param {number} drawn @param {number} total */
  sayHidden(drawn, total) {
    fill("edge-count", count(total, "edge"), drawn < total && `, the strongest ${drawn} drawn`);
  }
}

mountCytoscape(byId("stage"));
for (const { layout } of [charts, lanes].flatMap(Object.values)) layout.xaxis.fixedrange = true;
const page = new Report("picture", {
  ...{ cast, charts, events, grouping: cast.groupings[cast.usual], room: 20, edgeLimit: 700 },
  t: stopAt(report.opening),
  moment: report.moment,
  event: report.first,
  regime: report.regime,
  ...(checked && { check: { signals: checked }, outside: charts.heatmap }),
  clock: { labels: report.labels, positions: report.positions },
});
page.derive({
  finding: ({ event }) => events[event ?? -1],
  heading: ({ regime }) => regimes[regime ?? -1]?.title,
  picture({ finding, t, regime, moment }) {
    const frame = normalFrame(finding, slices[t]) ?? (regimes[regime ?? -1] ?? moment)?.frame;
    return sliceOf(frame ?? /** @type {Frame} */ (frames.get(t)), cast);
  },
  series({ event, regime }) {
    const { data, layout } = lanes[`regime ${regime}`] ?? lanes[`event ${event}`] ?? lanes.usual;
    return { data: data.map(({ shared, yaxis }) => ({ ...lines[shared], yaxis })), layout };
  },
});

/** @param {number} event */
function showEvent(event) {
  const { t, opens = t } = events[event];
  page.moveTo(stopAt(opens), { event, node: null, edge: null, playing: false });
}

/** @param {number} regime */
const showRegime = (regime) => page.moveTo(page.state.t, { regime, event: null, playing: false });

function showPicture() {
  const slider = /** @type {HTMLInputElement} */ (byId("time-slider"));
  page.start("", slider.id);
  page.offerPlay();
  page.plots.setBands(report.bands, null);
  Object.assign(page.plots.picks, { event: showEvent, regime: showRegime });
  slider.oninput = () => page.moveTo(slider.valueAsNumber);
  byId("play").onclick = page.actions.play;
  page.watch(({ finding, t, heading }) => {
    const which = normalFrame(finding, slices[t]) ? "normal network" : "network";
    fill("time-link", `The ${which} ${heading ? "of" : "at"}`);
    slider.ariaValueText = report.labels[t];
  });
  page.watch(({ playing }) => fill("play", playing ? "Pause" : "Play"));
  fill("group-legend", groupLegend(cast.groupings[cast.usual].names ?? []));
  const { cy } = page.network("network");
  cy.userZoomingEnabled(false); // The wheel scrolls the page until the network is clicked.
  cy.on("tap", () => cy.userZoomingEnabled(true));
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
  page.watch(({ event, regime }) => {
    if (regime != null) fill("headline", regimeHeadline(regimes[regime], regimes[regime].facts));
    else fill("headline", event == null ? written : eventHeadline(events[event]));
  });
  byId("steps").hidden = events.length < (report.first == null ? 1 : 2);
  /** @param {number} by */
  const step = (by) => {
    const from = page.state.event ?? (by > 0 ? -1 : 0);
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

showFindings();
showPicture();
