// Events, shocks and spikes in words: the rows of the list, and the headline.
import { element } from "../core/dom.mjs";

/** More than these would bury the events, in a list that is not filtered. */
const SHOCKS_AT_A_GLANCE = 3;
/** @type {Record<string, string>} */
const WEIGHTS = {
  event: "How often data with no change would show one this clear, anywhere in it",
  shock: "Its size, in standard deviations of the rows before. A fact, with no p-value.",
  incident: "Its highest score. Over 1 is outside what the good data showed.",
};

/** @param {Finding} finding */
export const isShock = ({ type }) => type === "shock";

/** @param {Finding} finding */
export const isIncident = ({ type }) => type === "incident";

/** @param {string} text whose dates a line must not end in */
const unbroken = (text) =>
  text.split(/(\d{4}-\d\d-\d\d)/).map((part, at) => (at % 2 ? element("time", {}, part) : part));

/** @param {{type: string, shape?: string}} finding */
const chip = ({ type, shape }) =>
  element(
    "span",
    `event-type type-${type}`,
    shape === "trend" || type === "incident" ? shape : type,
  );

/** @param {Finding} finding */
const weight = ({ type, weight }) =>
  element("span", { class: "hint weight", title: WEIGHTS[type] ?? WEIGHTS.event }, weight);

/**
 * The number of the first event that begins or ends while a spike lasts. A shock tests nothing.
 * @param {{before: number, after: number}} spike @param {Finding[] | null} [events]
 */
export function eventAt({ before, after }, events) {
  const isInside = (/** @type {number | null} */ t) => t != null && before <= t && t <= after;
  const number = (events ?? []).findIndex(
    (event) => !isShock(event) && !isIncident(event) && [event.t, event.last].some(isInside),
  );
  return number < 0 ? null : number;
}

/** While an incident lasts, what matters is which normal edges gave way. @param {Finding | undefined} finding @param {number} t */
export const normalFrame = (finding, t) =>
  finding && finding.t <= t && t <= Number(finding.last) ? finding.frame : undefined;

/**
 * The numbers of the findings to list. With a signal, those that it leads come first. Unfiltered,
 * the shocks are the few largest, those that were mended, and the one on show; and in a `check`
 * there are only the incidents.
 * @param {Finding[]} findings
 * @param {{type: string, signal: number | null, order: string, event: number | null, shocksLead?: boolean, check?: Check | null}} view
 */
export function listed(findings, { type, signal, order, event, shocksLead, check }) {
  const isFiltered = type === "shock" || signal != null;
  let room = isFiltered ? Infinity : SHOCKS_AT_A_GLANCE;
  const passing = findings.flatMap((finding, number) => {
    const rank = signal == null ? 0 : finding.nodes.indexOf(signal);
    if (rank < 0 || ![finding.type, "all", "spikes"].includes(type)) return [];
    if (check && type === "all" && !isIncident(finding)) return [];
    if (isShock(finding) && !finding.mended && room-- <= 0 && number !== event) return [];
    const isLate = isShock(finding) !== Boolean(shocksLead && !isFiltered);
    return [{ number, key: order === "time" ? finding.position : 2 * +isLate + +(rank > 2) }];
  });
  return passing.sort((a, b) => a.key - b.key).map(({ number }) => number);
}

/** @param {Finding} event @param {Cast} cast Lighting most of a network would point at nothing. */
export function litBy({ type, nodes, link, signals }, cast) {
  if (type === "incident") return nodes.filter((node) => cast.nodes[node].name === signals[0]);
  const few = nodes.length > Math.max(8, cast.nodes.length / 2) ? nodes.slice(0, 3) : nodes;
  return [...new Set([...(link ? [link.source, link.target] : []), ...few])];
}

/** @param {string} look @param {(HTMLElement | string)[]} facts @param {string} text @param {() => void} click */
export function row(look, facts, text, click, isCurrent = false) {
  const parts = [
    element("span", "event-facts", facts),
    element("span", "event-text", unbroken(text)),
  ];
  const attributes = { class: `event-row ${look}`, title: text, "aria-current": isCurrent || null };
  return element("button", { ...attributes, click }, parts);
}

/** @param {Finding} finding @param {() => void} click */
export function eventRow(finding, click, isCurrent = false) {
  const facts = [chip(finding), element("b", {}, finding.when), weight(finding)];
  const look = isShock(finding) ? `shock${finding.mended ? " mended" : ""}` : "event";
  return row(look, facts, finding.text, click, isCurrent);
}

/** @param {Shift} spike @param {string} when @param {Finding | undefined} event @param {() => void} click */
export function spikeRow({ kind, isSwitch }, when, event, click, isCurrent = false) {
  const facts = [chip(event ?? { type: "spike" }), element("b", {}, when)];
  const otherwise = isSwitch ? "The regime changes." : "No event backs it.";
  return row("shift", facts, `A spike, ${kind}. ${event?.text ?? otherwise}`, click, isCurrent);
}

/** @param {string} sentence @param {(HTMLElement | string)[]} facts */
export const headline = (sentence, ...facts) => [
  element("p", "event-facts", facts),
  element("h2", { title: sentence }, unbroken(sentence)),
];

/** @param {Finding} finding @param {string | false} [against] */
export function eventHeadline(finding, against) {
  // An episode's sentence gives its end.
  const when = finding.shape === "episode" ? `From ${finding.when.split(" to ")[0]}` : finding.when;
  const facts = [chip(finding), element("b", {}, when), element("span", {}, finding.rank)];
  const sentence = `${finding.text} ${finding.burst ?? ""}`.trim();
  return headline(sentence, ...facts, weight(finding), against || "");
}

/** @param {string} when @param {Shift} [spike] */
export function spikeHeadline(when, spike) {
  const sentence = spike?.isSwitch
    ? "The regime changes here, and the network with it."
    : "No event backs this change of the picture. It may be chance, or the work of λ and β.";
  return headline(sentence, chip({ type: "spike" }), element("b", {}, when));
}
