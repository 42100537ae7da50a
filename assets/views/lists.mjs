// Lists, tables and other small things in words. Each function returns new elements.
import { element } from "../core/dom.mjs";
import { edgeName, isUnconfirmed } from "../core/edges.mjs";
import { fromTo, pValue, qValue, signed } from "../core/words.mjs";

const LISTED_EDGES = 40;

/** @param {string} words */
export const hint = (words) => element("p", "hint empty", words);

/** @type {(label: string, click: (event: Event) => unknown, look?: string) => HTMLElement} */
export const button = (label, click, look = "") =>
  element("button", { class: `button ${look}`, click }, label);

/** @param {string} label @param {() => unknown} click */
export const smallButton = (label, click) => button(label, click, "quiet small");

export const cross = () => element("i", "icon icon-close");

/** @param {() => void} click */
export const dismissButton = (click) =>
  element("button", { class: "button quiet square", "aria-label": "Dismiss", click }, cross());

/** @param {string} name @param {string} detail @param {() => void} click @param {string} removal @param {() => void} remove */
export function removableItem(name, detail, click, removal, remove) {
  const link = element("button", { class: "link", click }, name);
  const words = element("span", {}, link, element("small", "hint", detail));
  return element("li", {}, words, Object.assign(dismissButton(remove), { ariaLabel: removal }));
}

/** @param {Progress} [progress] Without a fraction the bar is animated, which costs a core much. */
export const progressBar = (progress) =>
  element("progress", { value: progress?.fraction, "aria-label": "Progress" });

/** @param {string[]} notes */
export function noteList(notes) {
  const items = notes.map((note) => element("li", {}, note));
  return element("ul", {}, items);
}

/** Over `anchor`, and inside the tip's own parent. @param {HTMLElement} tip @param {string[]} lines @param {DOMRect} anchor */
export function showTip(tip, lines, anchor) {
  tip.replaceChildren(...lines.map((line) => element("div", {}, line)));
  tip.hidden = false;
  const stage = (tip.parentElement ?? tip).getBoundingClientRect();
  const left = anchor.left - stage.left + (anchor.width - tip.offsetWidth) / 2;
  const above = anchor.top - stage.top - tip.offsetHeight - 4;
  tip.style.left = `${Math.max(4, Math.min(left, stage.width - tip.offsetWidth - 4))}px`;
  tip.style.top = `${above < 0 ? anchor.bottom - stage.top + 4 : above}px`;
}

/** @param {string} subject of the first column @param {string[]} headings @param {HTMLElement[]} rows */
function table(subject, headings, rows) {
  const titles = headings.map((words) => element("th", "number", words));
  const head = element("thead", {}, element("tr", {}, element("th", {}, subject), titles));
  return element("table", "table edges", head, element("tbody", {}, rows));
}

/**
 * @template {Link} Row @param {{edges: Row[], total: number}} slice @param {Listing} listing
 * @param {string[]} headings @param {(edge: Row) => HTMLElement[]} cells
 */
function edgeTable({ edges, total }, { nodes, choose }, headings, cells) {
  const rows = edges.slice(0, LISTED_EDGES).map((edge) => {
    const [name, { source, target, lag }] = [edgeName(edge, nodes), edge];
    const click = () => choose({ edge: { source, target, lag } });
    const link = element("button", { class: "link", title: name, click }, name);
    return element("tr", {}, element("td", {}, link), cells(edge));
  });
  const [rest, listed] = [total - rows.length, table("Edge", headings, rows)];
  return rest > 0 ? [listed, hint(`And ${rest.toLocaleString("en")} smaller.`)] : [listed];
}

/** @param {Slice} slice @param {Listing} listing */
export function weightTable(slice, listing) {
  if (!slice.total) return [hint("No edges at this time. A lower λ shows weaker ones.")];
  const headings = ["Partial correlation", ...(slice.edges[0].test ? ["Test"] : [])];
  return edgeTable(slice, listing, headings, ({ weight, test }) => {
    const share = Math.abs(weight / slice.edges[0].weight);
    const style = `--share: ${share}; color: var(--${weight > 0 ? "positive" : "negative"})`;
    const bar = element("i", { class: "bar", style });
    const verdict = isUnconfirmed({ test }) ? "unconfirmed, " : "";
    const tested = test ? [wordsCell(verdict + qValue(test.q))] : [];
    return [element("td", "number", bar, signed(weight)), ...tested];
  });
}

/** @param {number} value */
const numberCell = (value) => element("td", "number", value ? signed(value) : "–");

/** @param {Change} change @param {Listing} listing */
export const changeTable = (change, listing) =>
  edgeTable(change, listing, ["Change", "Before", "After"], ({ change, before, after }) => [
    element("td", `number word ${change}`, change),
    ...[before, after].map(numberCell),
  ]);

/** @param {string} words */
const wordsCell = (words) => element("td", "number", words);

/** @param {number} p */
const chanceCell = (p) => element("td", `number word${p <= 0.05 ? " appeared" : ""}`, pValue(p));

/** @param {Comparison} comparison @param {Listing} listing */
export const pairTable = (comparison, listing) =>
  edgeTable(comparison, listing, ["Net correlation", "Chance", "Plain", "Chance"], (pair) => [
    wordsCell(fromTo(pair.before, pair.after)),
    chanceCell(pair.p_value),
    wordsCell(fromTo(pair.raw_before, pair.raw_after)),
    chanceCell(pair.raw_p_value),
  ]);

/** @param {Comparison} comparison @param {Listing} listing */
export function signalTable({ signals }, { choose }) {
  const rows = signals.map(({ signal, node, measure, amounts, p_value }) => {
    const click = () => choose({ node });
    const name = node == null ? signal : element("button", { class: "link", click }, signal);
    const cells = [measure, ...amounts].map(wordsCell);
    return element("tr", {}, element("td", {}, name), cells, chanceCell(p_value));
  });
  return [table("Signal", ["Measure", "First", "Second", "Chance"], rows)];
}
