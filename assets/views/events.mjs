// Events and spikes in words: the rows of the list, and the headline.
import { element } from "../core/dom.mjs";
import { count } from "../core/words.mjs";

/** @param {string} text whose dates a line must not end in */
const unbroken = (text) =>
  text.split(/(\d{4}-\d\d-\d\d)/).map((part, at) => (at % 2 ? element("time", {}, part) : part));

/** @param {string} type */
const chip = (type) => element("span", { class: `event-type type-${type}` }, type);

/** @param {Finding} event */
function chance(event) {
  const title = "How often data with no change would show one this clear, anywhere in it";
  return element("span", { class: "hint chance", title }, event.chance);
}

/**
 * The clearest event that begins or ends while a spike lasts; else -1.
 * @param {{before: number, after: number}} spike @param {Finding[]} events
 */
export const eventAt = ({ before, after }, events) =>
  events.findIndex(({ t, last }) => [t, last].some((s) => s != null && before <= s && s <= after));

/** @param {Finding} event @param {Cast} cast Lighting most of a network would point at nothing. */
export function litBy({ nodes, link }, cast) {
  const few = nodes.length > Math.max(8, cast.nodes.length / 2) ? nodes.slice(0, 3) : nodes;
  return [...new Set([...(link ? [link.source, link.target] : []), ...few])];
}

/** @param {string} look @param {HTMLElement[]} facts @param {string} text @param {() => void} click */
function row(look, facts, text, click) {
  const words = element("span", { class: "event-text" }, unbroken(text));
  const parts = [element("span", { class: "event-facts" }, facts), words];
  return element("button", { class: `event-row ${look}`, title: text, click }, parts);
}

/** @param {Finding} event @param {() => void} click */
export const eventRow = (event, click) =>
  row("event", [chip(event.type), element("b", {}, event.when), chance(event)], event.text, click);

/** @param {Shift} spike @param {string} when @param {Finding | undefined} event @param {() => void} click */
export function spikeRow({ kind }, when, event, click) {
  const facts = [chip(event?.type ?? "spike"), element("b", {}, when)];
  return row("shift", facts, `A spike, ${kind}. ${event?.text ?? "No event backs it."}`, click);
}

/** @param {string} sentence @param {(HTMLElement | string)[]} facts */
export const headline = (sentence, ...facts) => [
  element("p", { class: "event-facts" }, facts),
  element("h2", { title: sentence }, unbroken(sentence)),
];

/** @param {Finding[]} events the clearest first @param {number} number @param {number} total */
export function eventHeadline(events, number, total = events.length) {
  const [event, first] = [events[number], `the clearest of ${count(total, "event")}`];
  const rank = number ? `event ${number + 1} of ${total}` : total > 1 ? first : "the only event";
  const facts = [chip(event.type), element("b", {}, event.when), element("span", {}, rank)];
  return headline(event.text, ...facts, chance(event));
}

/** @param {string} when */
export const spikeHeadline = (when) =>
  headline(
    "No event backs this change of the picture. It may be chance, or the work of λ and β.",
    chip("spike"),
    element("b", {}, when),
  );
