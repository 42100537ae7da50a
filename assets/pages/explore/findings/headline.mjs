// The headline: one sentence on whatever is on show.
import { element, fill } from "../../../core/dom.mjs";
import { count } from "../../../core/words.mjs";
import {
  eventHeadline,
  headline,
  isIncident,
  isShock,
  spikeHeadline,
} from "../../../views/events.mjs";
import { regimeHeadline, regimeTitle } from "../../../views/regimes.mjs";

const NOTHING = "Nothing here passes the test: no change is clearer than chance would make it.";
const GOOD_DATA = "Drag out a stretch of the plots in which all was well, or choose other data.";
const PERIODS = ["Drag out a first period in the plots.", "Now drag out the second."];
const BY_KEYS = "By keyboard: move the cursor with ← and →, and press Enter at each end.";

/** @param {Explore} page */
export function showHeadline(page) {
  const findings = /** @type {const} */ (["finding", "events", "search", "explaining", "t"]);
  page.watch(
    [...findings, "panel", "regimes", "pooled", "compared", "now", "check", "drawing", "periods"],
    () => fill("headline", headlineOf(page) ?? summary(page.state)),
  );
}

/** @param {Explore} page @returns {HTMLElement[] | undefined} unless nothing is chosen */
export function headlineOf(page) {
  const { finding, explaining, t, panel, regimes, regime, runs, pooled, compared } = page.state;
  const { drawing, periods, check } = page.state;
  if (drawing) return headline(drawing === "normal" ? GOOD_DATA : PERIODS[periods.length], BY_KEYS);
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
  if (finding)
    return eventHeadline(
      finding,
      isIncident(finding) && !page.state.normal && `against ${check?.reference}`,
    );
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
  if (check) return headline(check.verdict, result.title);
}

/** @param {import("../state.mjs").ExploreState} state */
function summary({ events, search, result }) {
  if (!events) return headline(search || "Checking against the good data…", result.title);
  const shocks = events.filter(isShock).length;
  const found = [count(events.length - shocks, "event"), shocks && count(shocks, "shock")];
  const words = `${found.filter(Boolean).join(" and ")} found. Click one in the list or on the time axis.`;
  return headline(events.length ? words : NOTHING, result.title);
}
