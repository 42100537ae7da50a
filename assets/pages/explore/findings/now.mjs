// The present: what is new since a time, and the earlier stretches that are most like it.
import { element, fill } from "../../../core/dom.mjs";
import { forget } from "../../../core/questions.mjs";
import { eventRow, row } from "../../../views/events.mjs";
import { hint } from "../../../views/lists.mjs";
import { regimeTitle } from "../../../views/regimes.mjs";

/** @param {Explore} page */
export function showNow(page) {
  page.changes.since = (text) => {
    page.notify("");
    page.isNewStep = true;
    page.moveTo(page.state.clock.labels.length - 1, { since: text?.trim() || null, event: null });
  };
  page.watch(["result", "panel", "since", "regimes"], async ({ panel, since }, changed) => {
    if (panel !== "now") return forget("now");
    if (!page.state.now || !changed.has("result")) fill("now", hint("Looking at the present."));
    /** @param {string} words */
    const error = (words) => {
      page.update({ now: null });
      fill("now", element("p", { class: "message error", role: "alert" }, words));
    };
    const now = await page.ask("now", page.viewQuery, { error });
    page.controls.set("since", { value: since ?? "", placeholder: now.since });
    page.update({ now });
    const rows = listOf(page, now);
    fill("now", rows.length ? rows : hint("No shock since that time, and no event at any."));
  });
}

/** @param {Explore} page @param {Now} now */
function listOf(page, { findings, latest, unlisted, standing }) {
  const { regimes, clock } = page.state;
  /** @param {Finding} finding A small shock is not in the list of all times. */
  const show = ({ t, text, position }) => {
    const number = page.state.events?.findIndex((e) => e.position === position && e.text === text);
    return number != null && number >= 0 ? page.showEvent(number) : page.moveTo(t, { event: null });
  };
  const [fresh, older] = [findings, latest].map((some) =>
    some.map((f) => eventRow(f, () => show(f))),
  );
  const alike = (standing?.alike ?? []).flatMap(({ when, span, regime }) => {
    const t = clock.positions.findLastIndex((start) => start <= (span[0] + span[1]) / 2);
    const own = regimes?.rows[regime];
    const click = () => page.moveTo(t, { event: null });
    return own ? [row("alike", [element("b", {}, when), regimeTitle(own)], "", click)] : [];
  });
  /** @param {string} title @param {HTMLElement[]} rows */
  const section = (title, rows) => (rows.length ? [element("h3", {}, title), ...rows] : []);
  return [
    ...section("New", unlisted ? [...fresh, hint(`And ${unlisted} smaller.`)] : fresh),
    ...section("Earlier stretches most like the present", alike),
    ...section("The last event before that time", older),
  ];
}
