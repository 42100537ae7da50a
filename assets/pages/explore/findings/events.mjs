// What happened: the list of events and shocks, and their marks on the time axis.
import { byId, element, fill, findAll } from "../../../core/dom.mjs";
import { brief, capital } from "../../../core/words.mjs";
import { eventAt, eventRow, isShock, listed, spikeRow } from "../../../views/events.mjs";
import { hint, noteList, removableItem, smallButton } from "../../../views/lists.mjs";

/** @param {Explore} page */
export function showEvents(page) {
  page.lead(({ events, isOpening }) => {
    const { found, check } = page.state;
    if (!found || !events || !isOpening) return;
    const opening = check ? (check.rows.length ? 0 : null) : found.opening;
    if (found.regimesLead && !check) page.moveTo(found.richest, { panel: "regimes" });
    else if (opening != null) page.showEvent(opening, page.state.isNewStep);
    page.update({ isOpening: false });
  });
  page.plots.picks.event = (number) => page.showEvent(number);
  page.actions.unmend = () => page.tellKind(String(page.state.finding?.mended), "unmended");

  /** @param {number} by */
  const step = (by) => {
    const numbers = numbersListed(page.state);
    const next = numbers.at((numbers.indexOf(page.state.event ?? -1) + by) % numbers.length);
    if (next != null) page.showEvent(next);
  };
  page.actions["next-event"] = () => step(1);
  page.actions["previous-event"] = () => step(-1);
  offerFilters(page);
  showList(page);
}

/** @param {ExploreState} state */
function numbersListed({ events, found, type, signal, order, event, check }) {
  const shocksLead = found?.rows[found.opening ?? -1]?.type === "shock";
  return listed(events ?? [], { type, signal, order, event, check, shocksLead });
}

/** @param {Explore} page */
function offerFilters(page) {
  page.changes["event-type"] = (type) => page.update({ type });
  page.changes["event-signal"] = (signal) => page.update({ signal });
  page.watch(({ found, cast, type, signal, check }) => {
    // Dash clears a value that is not on offer, as an address's is until the events have come.
    const types = new Set([type, ...(found?.rows ?? []).map((each) => each.type)]);
    const kinds = [...types].filter((each) => each !== "all" && each !== "spikes").sort();
    const named = [...kinds, "spikes"].map((value) => ({ value, label: capital(value) }));
    const options = [{ value: "all", label: check ? "Incidents" : "Any type" }, ...named];
    page.controls.set("event-type", { options, value: type });
    page.controls.set("event-signal", { options: cast.choices, value: signal });
    findAll("[data-value=events]")[0].textContent = check ? "Incidents" : "Events";
  });
}

/** @param {Explore} page */
function showList(page) {
  page.watch((state, was) => {
    const { type, signal, event, panel, order } = state;
    const rows = () => findAll("#events .event-row");
    const focused = rows().findIndex((row) => row.matches(":focus"));
    byId("events").classList.toggle("brief", type === "all" && signal == null);
    fill("events", type === "spikes" ? spikeList(page, state) : findingList(page, state));
    rows()[focused]?.focus();
    if (event !== was.event || panel !== was.panel || order !== was.order)
      findAll("#events [aria-current]")[0]?.scrollIntoView({ block: "nearest" });
  });
}

/** @param {Explore} page @param {ExploreState} state */
function spikeList(page, { result: { shifts }, order, events, clock, shift }) {
  const rows = (order === "time" ? shifts.toSorted((a, b) => a.t - b.t) : shifts).map((spike) => {
    const [when, event] = [brief(clock.labels[spike.t]), events?.[eventAt(spike, events) ?? -1]];
    return spikeRow(spike, when, event, () => page.pick(spike.t, "deviation"), spike === shift);
  });
  return rows.length ? rows : [hint("No spikes. A lower β finds more.")];
}

/** The rows, with what the user can do about them. @param {Explore} page @param {ExploreState} state */
function findingList(page, state) {
  const [{ events, order, type, signal, check }, numbers] = [state, numbersListed(state)];
  if (!events) return [hint("Still looking.")];
  const rows = numbers.map((number) => {
    const { mended } = events[number];
    const row = eventRow(events[number], () => page.showEvent(number), number === state.event);
    const overrule = () => page.tellKind(String(mended), "unmended");
    return mended ? [row, smallButton("The move is real", overrule)] : [row];
  });
  if (check && type === "all")
    return [...rows.flat(), tolerances(page, state), noteList(check.notes)];
  if (!rows.length)
    return [hint(events.length ? "No event fits these filters." : "No event passes the test.")];
  if (type !== "all" || signal != null) return rows.flat();
  const shocks = events.filter(isShock).length;
  const last = order === "time" ? -1 : numbers.findLastIndex((number) => isShock(events[number]));
  const showAll = () => page.update({ type: "shock" });
  if (numbers.length < events.length)
    rows.at(last)?.push(smallButton(`All ${shocks} shocks`, showAll));
  if (shocks === events.length) rows.push([hint("No lasting change passes the test.")]);
  return rows.flat();
}

/** @param {Explore} page @param {ExploreState} state */
function tolerances(page, { tolerance }) {
  const items = Object.entries(tolerance).map(([name, amount]) => {
    const [show, undo] = [() => page.update({ lane: name }), () => page.tolerate(name, "")];
    const removal = `Remove the tolerance of ${name}`;
    return removableItem(name, `tolerance ${amount}`, show, removal, undo);
  });
  return element("ul", "removable", items);
}
