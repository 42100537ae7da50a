// The headline: one sentence on whatever is on show.
import { element, fill } from "../../../core/dom.mjs";
import { count, dotted, percent } from "../../../core/words.mjs";
import { eventHeadline, headline, isShock, spikeHeadline } from "../../../views/events.mjs";
import { regimeHeadline, regimeTitle } from "../../../views/regimes.mjs";

const NOTHING = "Nothing here passes the test: no change is clearer than chance would make it.";
const GOOD_DATA = "Drag out a stretch of the plots in which all was well, or choose other data.";
const PERIODS = ["Drag out a first period in the plots.", "Now drag out the second."];
const BY_KEYS = "By keyboard: move the cursor with ← and →, and press Enter at each end.";

/** @param {Explore} page */
export function showHeadline(page) {
  page.watch((state) =>
    fill("headline", headlineOf(state) ?? headline(summary(state), state.result.title)),
  );
}

/** @param {ExploreState} state @returns {HTMLElement[] | undefined} unless nothing is chosen */
export function headlineOf(state) {
  const { drawing, periods, compared, finding, regimes, regime, runs, pooled } = state;
  const { check, normal, explaining, events, panel, now, result } = state;
  if (drawing) return headline(drawing === "normal" ? GOOD_DATA : PERIODS[periods.length], BY_KEYS);
  if (compared && (!finding || regime.length))
    return headline(compared.sentence, element("b", {}, compared.labels.join(" against ")));
  const chosen = regimes?.rows[regime[0]];
  if (pooled && chosen) {
    const [{ total }] = pooled.frames;
    const edges = total ? count(total, "tested edge") : "no edge passes the test";
    return regimeHeadline(chosen, dotted(!runs.length && chosen.facts, edges), pooled.labels[0]);
  }
  const against = finding?.type === "incident" && !normal && `against ${check?.reference}`;
  if (finding) return eventHeadline(finding, against);
  if (explaining && events) return spikeHeadline(state.clock.labels[state.t], state.shift);
  if (now) {
    const present = regimes?.rows[now.standing?.regime ?? -1];
    const held = present ? [regimeTitle(present), String(now.standing?.held)] : [];
    return headline(now.verdict, element("b", {}, `Up to ${now.end}`), ...held);
  }
  if (panel === "regimes" && regimes) {
    const { rows, bySlice } = regimes;
    const facts = rows.length > 1 ? `at the cursor · one of ${count(rows.length, "regime")}` : "";
    return regimeHeadline(rows[bySlice[state.t] ?? 0], facts);
  }
  if (check) return headline(check.verdict, result.title);
}

/** @param {ExploreState} state */
function summary(state) {
  const { events, found, refused } = state;
  if (!found && state.running.found) return `Looking for events: ${percent(state.running.found)}`;
  if (!found) return `No events were looked for. ${refused.found}`;
  if (!events) return "Checking against the good data…";
  const shocks = events.filter(isShock).length;
  const counts = [count(events.length - shocks, "event"), shocks && count(shocks, "shock")];
  const words = `${counts.filter(Boolean).join(" and ")} found. Click one in the list or on the time axis.`;
  return events.length ? words : NOTHING;
}
