// The time card: the lanes of recorded signals, the deviation and the heatmap, and going to any time.
import { fill } from "../../core/dom.mjs";
import { brief, percent } from "../../core/words.mjs";
import { eventAt, isIncident, isShock, litBy } from "../../views/events.mjs";

/** @param {Explore} page */
export function showEvidence(page) {
  page.follow("series", lanesWanted);
  page.follow("charts", chartsWanted);
  page.actions.unzoom = () => page.update({ span: null });
  page.offerPlay(() => page.state.slice && !page.state.running.change);
  page.watch(({ clock: { labels } }) => {
    const last = labels.length - 1;
    const marks = { 0: brief(labels[0]), [last]: brief(labels[last]) };
    page.controls.set("time-slider", { disabled: last === 0, marks });
  });

  // The paper's two baselines, laid over the deviation.
  page.follow("overlaid", baselinesWanted, {
    error(words) {
      page.update({ baselines: "off" });
      page.fail(words);
    },
  });
  page.watch(({ running: { overlaid } }) =>
    fill("baselines", "Baselines", overlaid?.fraction != null && `: ${percent(overlaid)}`),
  );

  // Between two slices, the network is inferred.
  page.changes["go-to"] = (text) =>
    page.update({ at: text?.trim() || null, playing: false, notice: null });
  page.watch(({ at, clock }) =>
    page.controls.set("go-to", { placeholder: `Go to ${clock.example}`, value: at ?? "" }),
  );
  page.follow("moment", ({ at, result: { query } }) => at && { query, at });
  page.lead(({ moment }) => {
    const { at, view } = page.state;
    if (moment) page.moveTo(moment.t, { at, view: view === "change" ? "network" : view });
  });
}

/** @param {ExploreState} state */
const baselinesWanted = ({ baselines, solving, result: { query } }) =>
  baselines === "on" && !solving && { query };

/** @param {ExploreState} state */
function chartsWanted(state) {
  const { result, events, finding, cast, isCrowded, measure, rows, room, span, overlaid, colour } =
    state;
  const spikes = result.shifts.filter((spike) => spike.isSwitch || eventAt(spike, events) != null);
  const [backed, lit] = [
    spikes.map(({ t }) => t),
    isCrowded && finding ? litBy(finding, cast) : [],
  ];
  return { query: result.query, backed, lit, measure, rows, room, span, overlaid, colour };
}

/** The signals of the selection, or else of the finding, of the present or of the regimes. @param {ExploreState} state */
function lanesWanted(state) {
  const { result, cast, node, edge, events, finding, spike, span, panel, now, check, lane } = state;
  const { regimes, regime, runs, count, names, reference, normal, tolerance } = state;
  const recent = now?.findings.map(({ signals }) => signals[0]);
  const named = new Set(recent ?? regime.flatMap((k) => regimes?.rows[k]?.signals ?? []));
  const signals = node == null ? (finding?.signals ?? [...named]) : [cast.nodes[node].name];
  const isElsewhere =
    edge || ["regimes", "now"].includes(panel) || (finding && !isIncident(finding));
  if (check && !isElsewhere) {
    const view = { reference, normal, tolerance };
    return { query: result.query, checked: true, signals: [lane, ...signals], span, view };
  }
  const subject = node == null ? { edge: edge ?? finding?.link, spike } : { inspected: true };
  const shocks = (panel === "regimes" ? [] : (events ?? [])).flatMap((each, number) =>
    isShock(each) ? [{ number, position: each.position, signals: each.signals }] : [],
  );
  const ribbon = regimes && { ribbon: true, view: { count, names, regime, runs } };
  return { query: result.query, signals, shocks, span, ...subject, ...ribbon };
}
