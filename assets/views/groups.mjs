// The colours of groups of nodes.
import { element } from "../core/dom.mjs";

// After Paul Tol's "muted" scheme for colour-blind eyes, adjusted to show on both themes.
const PALETTE = [
  ...["#6f5fc6", "#44aa99", "#cc6677", "#c9b23f", "#66b8e0", "#2f9150"],
  ...["#aa4499", "#999933", "#a83a6b", "#a8743f", "#5c7fa3", "#e89ac0"],
];

/** @param {number} group */
export const groupColour = (group) => PALETTE[group] ?? "#8590a3";

/** @param {string[]} names */
export function groupLegend(names) {
  const more = names.length - PALETTE.length;
  const listed = more > 0 ? [...names.slice(0, PALETTE.length), `${more} more`] : names;
  return listed.map((name, group) => {
    const key = element("i", { class: "key key-group", style: `color: ${groupColour(group)}` });
    return element("span", { class: "legend-item" }, key, name);
  });
}
