// What happened: the headline, the list of events, and their marks on the time axis.
import { byId, fill, findAll } from "../../core/dom.mjs";
import { brief, count, percent } from "../../core/words.mjs";
import * as views from "../../views/events.mjs";
import { hint } from "../../views/lists.mjs";

const SPIKES = "spikes";
const NOTHING = "Nothing here passes the test: no change is clearer than chance would make it.";

/** @param {Explore} page */
export function showEvents(page) {
  fetchEvents(page);
  page.watch(["events", "event", "result"], ({ events, event, result, cast }) => {
    const finding = (event != null && events?.[event]) || null;
    const backed = result.shifts.filter((spike) => views.eventAt(spike, events ?? []) >= 0);
    page.update({
      finding,
      isTie: finding?.type === "tie",
      lit: finding ? views.litBy(finding, cast) : [],
      backed: backed.map(({ t }) => t),
    });
    page.plots?.setEvents(events ?? [], finding, (number) => page.showEvent(number));
  });
  showHeadline(page);
  showList(page);
}

/** @param {Explore} page They depend on neither λ nor β, so those leave them on the screen. */
function fetchEvents(page) {
  page.watch(["clock"], async () => {
    /** @param {Progress} progress */
    const running = (progress) =>
      page.update({ search: `Looking for events: ${percent(progress)}` });
    /** @param {string} words */
    const error = (words) =>
      page.update({ search: `No events were looked for. ${words}`, isOpening: false });
    running({});
    const { rows } = await page.ask("events", {}, { running, error });
    page.update({ events: rows, search: "" });
    if (page.state.isOpening && rows.length) page.showEvent(0, false);
    page.update({ isOpening: false });
  });
}

/** @param {Explore} page */
function showHeadline(page) {
  page.watch(["finding", "events", "search", "explaining", "t"], (state) => {
    const { finding, events, event, search, explaining, t } = state;
    if (!events) return fill("headline", views.headline(search, state.result.title));
    if (finding) return fill("headline", views.eventHeadline(events, event ?? 0));
    if (explaining) return fill("headline", views.spikeHeadline(page.labelOf(t)));
    const words = `${count(events.length, "event")} found. Click one in the list or on the time axis.`;
    fill("headline", views.headline(events.length ? words : NOTHING, state.result.title));
  });
}

/** @param {Explore} page */
function showList(page) {
  page.changes["event-type"] = (type) => page.update({ type });
  page.changes["event-signal"] = (signal) => page.update({ signal });
  page.watch(["events", "cast", "type", "signal"], ({ events, cast, type, signal }) => {
    const types = [...new Set(events?.map((event) => event.type))].sort();
    const named = types.map((value) => ({ value, label: value[0].toUpperCase() + value.slice(1) }));
    const options = [
      { value: "all", label: "Any type" },
      ...named,
      { value: SPIKES, label: "Spikes" },
    ];
    page.controls.set("event-type", { options, value: type });
    page.controls.set("event-signal", { options: cast.choices, value: signal });
  });

  /** The numbers of the events that pass the filters. With a signal, those that it leads come first. */
  function listed() {
    const { events, type, signal } = page.state;
    const passing = (events ?? []).flatMap((event, number) => {
      const rank = signal == null ? 0 : event.nodes.indexOf(signal);
      return rank >= 0 && [event.type, "all", SPIKES].includes(type)
        ? [{ number, isMinor: rank > 2 }]
        : [];
    });
    return passing.sort((a, b) => +a.isMinor - +b.isMinor).map(({ number }) => number);
  }

  /** @type {[HTMLElement, () => boolean][]} each row, and whether it is the one on show */
  let rows = [];
  page.watch(["events", "result", "type", "signal"], ({ events, result, type }) => {
    const focused = rows.findIndex(([row]) => row === document.activeElement);
    if (type === SPIKES) {
      rows = result.shifts.map((spike) => {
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
      rows = listed().map((number) => [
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
    fill("events", rows.length ? rows.map(([row]) => row) : hint(events ? none : "Still looking."));
    rows[focused]?.[0].focus();
  });
  page.watch(["events", "result", "type", "signal", "event", "t", "panel"], (_, changed) => {
    for (const [row, isCurrent] of rows) row.ariaCurrent = isCurrent() ? "true" : null;
    if (changed.has("event") || changed.has("panel"))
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
