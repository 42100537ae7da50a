// What happened: the list of events and shocks, and their marks on the time axis.
import { byId, element, fill, findAll } from "../../../core/dom.mjs";
import { brief, percent } from "../../../core/words.mjs";
import * as views from "../../../views/events.mjs";
import { button, hint, noteList, removableItem } from "../../../views/lists.mjs";

const SPIKES = "spikes";

/** @param {Explore} page */
export function showEvents(page) {
  fetchEvents(page);
  page.watch(["events", "event", "result"], ({ events, event, result, cast }) => {
    const finding = (event != null && events?.[event]) || null;
    const backed = result.shifts.filter((s) => views.eventAt(s, events ?? []) >= 0 || s.isSwitch);
    page.update({
      finding,
      isTie: finding?.type === "tie",
      isIncident: finding?.type === "incident",
      isMended: Boolean(finding?.mended),
      lit: finding ? views.litBy(finding, cast) : [],
      backed: backed.map(({ t }) => t),
    });
    page.plots?.setEvents(events ?? [], finding, (number) => page.showEvent(number));
  });
  page.actions.unmend = () => page.tellKind(String(page.state.finding?.mended), "unmended");
  showList(page);
}

/** @param {Explore} page They depend on neither λ nor β, so those leave them on the screen. */
function fetchEvents(page) {
  /** @type {Answers["events"]} */
  let answer;
  page.watch(["clock"], async () => {
    /** @param {Progress} progress */
    const running = (progress) =>
      page.update({ search: `Looking for events: ${percent(progress)}` });
    /** @param {string} words */
    const error = (words) =>
      page.update({ search: `No events were looked for. ${words}`, isOpening: false });
    running({});
    answer = await page.ask("events", {}, { running, error });
    const { rows, opening, regimesLead } = answer;
    const shocksLead = opening != null && views.isShock(rows[opening]);
    page.update({ found: rows, search: "", shocksLead, regimesLead });
  });

  // A finding's number counts the incidents too, so the list waits for a check that is under way.
  page.watch(["found", "check", "reference", "normal"], ({ found, check, reference, normal }) => {
    if (!found || (!check && (reference || normal))) return page.update({ events: null });
    page.update({ events: [...(check?.rows ?? []), ...found] });
    if (!page.state.isOpening) return;
    const opening = check ? (check.rows.length ? 0 : null) : answer.opening;
    if (answer.regimesLead && !check) page.moveTo(answer.richest, { panel: "regimes" });
    else if (opening != null) page.showEvent(opening, false);
    page.update({ isOpening: false });
  });
}

/** @param {Explore} page */
function tolerances(page) {
  const items = Object.entries(page.state.tolerance).map(([name, amount]) => {
    const [show, undo] = [() => page.update({ lane: name }), () => page.tolerate(name, "")];
    return removableItem(
      name,
      `tolerance ${amount}`,
      show,
      `Remove the tolerance of ${name}`,
      undo,
    );
  });
  return element("ul", { class: "removable" }, items);
}

/** @param {Explore} page */
function showList(page) {
  page.changes["event-type"] = (type) => page.update({ type });
  page.changes["event-signal"] = (signal) => page.update({ signal });
  page.watch(["events", "cast", "type", "signal"], ({ cast, type, signal, check }) => {
    // Dash clears a value that is not on offer, as an address's is until the events have come.
    const chosen = ["all", SPIKES].includes(type) ? [] : [type];
    const types = [...new Set([...chosen, ...(page.state.found ?? []).map((e) => e.type)])].sort();
    const named = types.map((value) => ({ value, label: value[0].toUpperCase() + value.slice(1) }));
    const options = [
      { value: "all", label: check ? "Incidents" : "Any type" },
      ...named,
      { value: SPIKES, label: "Spikes" },
    ];
    page.controls.set("event-type", { options, value: type });
    findAll("[data-choice=panel][data-value=events]")[0].textContent = check
      ? "Incidents"
      : "Events";
    page.controls.set("event-signal", { options: cast.choices, value: signal });
  });

  const listed = () => views.listed(page.state.events ?? [], page.state);
  const isUnfiltered = () => page.state.type === "all" && page.state.signal == null;

  /** Rows, with what the user can do about them. @param {HTMLElement[]} rows @param {number[]} numbers */
  function withButtons(rows, numbers) {
    const { events, order, check } = page.state;
    const findings = events ?? [];
    if (check && page.state.type === "all")
      return [...rows, tolerances(page), noteList(check.notes)];
    const groups = numbers.map((number, place) => {
      const { mended } = findings[number];
      const overrule = () => page.tellKind(String(mended), "unmended");
      return [
        rows[place],
        ...(mended ? [button("The move is real", overrule, "quiet small")] : []),
      ];
    });
    const shocks = findings.filter(views.isShock).length;
    if (isUnfiltered() && numbers.length < findings.length) {
      const last = numbers.findLastIndex((number) => views.isShock(findings[number]));
      const showAll = () => page.update({ type: "shock" });
      groups
        .at(order === "time" ? -1 : last)
        ?.push(button(`All ${shocks} shocks`, showAll, "quiet small"));
    }
    if (isUnfiltered() && shocks && shocks === findings.length)
      groups.push([hint("No lasting change passes the test.")]);
    return groups.flat();
  }

  /** @type {[HTMLElement, () => boolean][]} each row, and whether it is the one on show */
  let rows = [];
  const listing = /** @type {const} */ (["events", "result", "type", "signal", "order", "event"]);
  page.watch([...listing], ({ events, result, type, order }) => {
    const focused = rows.findIndex(([row]) => row === document.activeElement);
    const numbers = listed();
    if (type === SPIKES) {
      const spikes = order === "time" ? result.shifts.toSorted((a, b) => a.t - b.t) : result.shifts;
      rows = spikes.map((spike) => {
        const [when, event] = [
          brief(page.labelOf(spike.t)),
          events?.[views.eventAt(spike, events)],
        ];
        return [
          views.spikeRow(spike, when, event, () => page.pick(spike.t, null)),
          () => page.state.t === spike.t,
        ];
      });
    } else {
      rows = numbers.map((number) => [
        views.eventRow((events ?? [])[number], () => page.showEvent(number)),
        () => page.state.event === number,
      ]);
    }
    const none =
      type === SPIKES
        ? "No spikes. A lower β finds more."
        : events?.length
          ? "No event fits these filters."
          : "No event passes the test.";
    const elements = rows.map(([row]) => row);
    const parts = type === SPIKES ? elements : withButtons(elements, numbers);
    byId("events").classList.toggle("brief", isUnfiltered());
    fill("events", parts.length ? parts : hint(events ? none : "Still looking."));
    rows[focused]?.[0].focus();
  });
  page.watch([...listing, "t", "panel"], (_, changed) => {
    for (const [row, isCurrent] of rows) row.ariaCurrent = isCurrent() ? "true" : null;
    if (changed.has("event") || changed.has("panel") || changed.has("order"))
      findAll("[aria-current]", byId("events"))[0]?.scrollIntoView({ block: "nearest" });
  });

  /** @param {number} by */
  const step = (by) => {
    const numbers = listed();
    const next = numbers.at((numbers.indexOf(page.state.event ?? -1) + by) % numbers.length);
    if (next != null) page.showEvent(next);
  };
  page.actions["next-event"] = () => step(1);
  page.actions["previous-event"] = () => step(-1);
}
