// The present: what is new since a time, and the earlier stretches that are most like it.
import { element, fill } from "../../../core/dom.mjs";
import { eventRow, row } from "../../../views/events.mjs";
import { hint } from "../../../views/lists.mjs";
import { regimeTitle } from "../../../views/regimes.mjs";

/** @param {Explore} page */
export function showNow(page) {
  page.changes.since = (text) => {
    const since = text?.trim() || null;
    page.moveTo(Infinity, { since, event: null, notice: null, isNewStep: true });
  };
  page.watch((state) => {
    const { now, since, regimes, refused } = state;
    page.controls.set("since", { value: since ?? "", placeholder: now?.since });
    const refusal = element("p", { class: "message error", role: "alert" }, refused.now);
    if (now) fill("now", listOf(page, now, regimes));
    else fill("now", state.running.now || !refused.now ? hint("Looking at the present.") : refusal);
  });
}

/** @param {Explore} page @param {Now} now @param {Regimes | null} [regimes] */
function listOf(page, { findings, latest, unlisted, standing }, regimes) {
  /** @param {Finding} finding A small shock is not in the list of all times. */
  const show = ({ t, text, position }) => {
    const number = page.state.events?.findIndex((e) => e.position === position && e.text === text);
    return number != null && number >= 0 ? page.showEvent(number) : page.moveTo(t, { event: null });
  };
  const rowOf = (/** @type {Finding} */ finding) => eventRow(finding, () => show(finding));
  const alike = (standing?.alike ?? []).flatMap(({ when, span, regime }) => {
    const t = page.state.clock.positions.findLastIndex((start) => start <= (span[0] + span[1]) / 2);
    const [own, click] = [regimes?.rows[regime], () => page.moveTo(t, { event: null })];
    return own ? [row("alike", [element("b", {}, when), regimeTitle(own)], "", click)] : [];
  });
  /** @param {string} title @param {HTMLElement[]} rows */
  const section = (title, rows) => (rows.length ? [element("h3", {}, title), ...rows] : []);
  const smaller = unlisted ? [hint(`And ${unlisted} smaller.`)] : [];
  const all = [
    ...section("New", [...findings.map(rowOf), ...smaller]),
    ...section("Earlier stretches most like the present", alike),
    ...section("The last event before that time", latest.map(rowOf)),
  ];
  return all.length ? all : hint("No shock since that time, and no event at any.");
}
