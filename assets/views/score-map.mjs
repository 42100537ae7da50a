// The λ × β map, as a table of links: it reads aloud, and the arrow keys walk it.
import { element, findAll } from "../core/dom.mjs";
import { count } from "../core/words.mjs";
import { showTip } from "./lists.mjs";

/** @type {Record<string, number[]>} */
const MOVES = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

/** @param {number} value with a decimal only while it is small */
const rounded = (value) => value.toFixed(value < 10 ? 1 : 0);
/** @param {number | null} excess */
export const behind = (excess) =>
  excess == null ? "–" : `+${excess < 10_000 ? rounded(excess) : compact.format(excess)}`;
/** @param {Cell} cell */
export const edgesOf = ({ edges }) => count(Number(rounded(edges)), "edge");
/** @param {Cell} cell */
export const placeOf = ({ lam, beta }) => `λ = ${lam}, β = ${beta}`;

/** @param {Cell[]} cells @param {Query} settings The nearest on log scales, if they lie on the map. */
export function nearest(cells, { lam, beta }) {
  /** @param {Cell} cell */
  const away = (cell) => Math.hypot(2 * Math.log(cell.lam / +lam), Math.log(cell.beta / +beta));
  const closest = cells.reduce((a, b) => (away(b) < away(a) ? b : a));
  return away(closest) < 0.8 ? closest : null;
}

/** @param {HTMLElement} box @param {HTMLElement} tip @param {Scores} scores @param {Query | null} inUse */
export function drawScoreMap(box, tip, { rows, whole }, inUse) {
  const used = inUse && nearest(rows.flat(), inUse);
  const hideTip = () => tip.setAttribute("hidden", "");

  /** @param {Cell} cell */
  function cellLink(cell) {
    if (!cell.address) return element("span", "cell unscored");
    const [edges, shifts] = [edgesOf(cell), count(cell.shifts, "shift")];
    const lines = [placeOf(cell), `${whole ? "" : "About "}${edges} a slice, ${shifts}`];
    lines.push(cell.best ? "The best score" : `${behind(cell.excess)} behind the best score`);
    if (cell.auto) lines.push("Auto’s choice for the plain optimum");
    if (cell === used) lines.push("Nearest to the settings in use");
    if (!cell.converged) lines.push("The solver stopped early, so the score is rough");
    const score = cell.best ? "Best" : (cell.converged ? "" : "≈") + behind(cell.excess);
    const link = element("a", {
      href: cell.address,
      class: `cell${cell.best ? " best" : ""}${cell === used ? " in-use" : ""}`,
      style: `--heat: ${cell.heat ** 1.5}`,
      "data-place": placeOf(cell),
      tabindex: cell.best ? 0 : -1,
      "aria-label": lines.join(". "),
    });
    link.onpointerenter = link.onfocus = () => showTip(tip, lines, link.getBoundingClientRect());
    link.onpointerleave = link.onblur = hideTip;
    link.append(element("b", {}, score), element("small", {}, edges), element("small", {}, shifts));
    return link;
  }

  /** @param {HTMLElement | null | undefined} link The map is one stop for the Tab key. */
  function moveFocus(link) {
    for (const other of link ? findAll("a", box) : []) other.tabIndex = other === link ? 0 : -1;
    link?.focus();
  }

  /** @param {KeyboardEvent} event */
  function keydown(event) {
    if (event.key === "Escape") hideTip();
    if (!MOVES[event.key]) return;
    event.preventDefault();
    const [down, right] = MOVES[event.key];
    const index = findAll("td", box).findIndex((place) => place.matches(":focus-within"));
    const [row, column] = [Math.floor(index / lams.length), index % lams.length];
    moveFocus(places[row + down]?.[column + right]?.querySelector("a"));
  }

  const places = rows.map((cells) => cells.map((cell) => element("td", {}, cellLink(cell))));
  const lines = rows.map(([{ beta }], row) =>
    element("tr", {}, element("th", { scope: "row" }, beta), places[row]),
  );
  const lams = rows[0].map(({ lam }) => element("th", { scope: "col" }, lam));
  const foot = element("tfoot", {}, element("tr", {}, element("td"), lams));
  const label = "Scores, with a row for each β and a column for each λ";
  const focused = document.activeElement?.getAttribute("data-place");
  hideTip();
  box.replaceChildren(
    element("table", { "aria-label": label, keydown }, element("tbody", {}, lines), foot),
  );
  moveFocus(findAll(`[data-place="${focused}"]`, box)[0]);
}
