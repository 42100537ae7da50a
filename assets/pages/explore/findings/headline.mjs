// The headline: one sentence on whatever is on show.
import { element, fill } from "../../../core/dom.mjs";
import { count } from "../../../core/words.mjs";
import { eventHeadline, headline, isShock, spikeHeadline } from "../../../views/events.mjs";
import { regimeHeadline, regimeTitle } from "../../../views/regimes.mjs";

const NOTHING = "Nothing here passes the test: no change is clearer than chance would make it.";

/** @param {Explore} page */
export function showHeadline(page) {
  const findings = /** @type {const} */ (["finding", "events", "search", "explaining", "t"]);
  page.watch([...findings, "panel", "regimes", "pooled", "compared", "now"], () =>
    fill("headline", headlineOf(page) ?? summary(page.state)),
  );
}

/** @param {Explore} page @returns {HTMLElement[] | undefined} unless nothing is chosen */
export function headlineOf(page) {
  const { finding, explaining, t, panel, regimes, regime, runs, pooled, compared } = page.state;
  if (compared && (!finding || regime.length))
    return headline(compared.sentence, element("b", {}, compared.labels.join(" against ")));
  const chosen = regimes?.rows[regime[0]];
  if (pooled && chosen) {
    const edges = pooled.total
      ? `${count(pooled.total, "tested edge")}`
      : "no edge passes the test";
    const facts = runs.length ? edges : `${chosen.facts} · ${edges}`;
    return regimeHeadline(chosen, facts, pooled.label);
  }
  if (finding) return eventHeadline(finding);
  const { now, result, events } = page.state;
  if (explaining && events)
    return spikeHeadline(page.labelOf(t), result.shifts.find((shift) => shift.t === t)?.isSwitch);
  if (panel === "now" && now) {
    const present = now.standing && regimes?.rows[now.standing.regime];
    const held = present ? [regimeTitle(present), String(now.standing?.held)] : [];
    return headline(now.verdict, element("b", {}, `Up to ${now.end}`), ...held);
  }
  if (panel === "regimes" && regimes) {
    const facts = `at the cursor · one of ${count(regimes.rows.length, "regime")}`;
    return regimeHeadline(regimes.rows[regimes.bySlice[t] ?? 0], regimes.rows[1] ? facts : "");
  }
}

/** @param {import("../state.mjs").ExploreState} state */
function summary({ events, search, result }) {
  if (!events) return headline(search, result.title);
  const shocks = events.filter(isShock).length;
  const found = [count(events.length - shocks, "event"), shocks && count(shocks, "shock")];
  const words = `${found.filter(Boolean).join(" and ")} found. Click one in the list or on the time axis.`;
  return headline(events.length ? words : NOTHING, result.title);
}
