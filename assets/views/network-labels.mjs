// Which nodes are named, and the captions of a large network's groups.
import { element } from "../core/dom.mjs";
import { groupColour, middleOf } from "./groups.mjs";

/** @typedef {Place & {half: number, side?: number}} Label in pixels; `half` is half its width */

const [LINE, NARROWEST_CAPTIONED] = [13, 340];

/**
 * Gives a side to as many labels as fit without overlap: 1 below its node, -1 above, 0 none.
 * A label that has a `side` keeps it.
 * @param {Label[]} labels the most important first @param {number} middle labels point away from it
 * @param {number} most @param {Label[]} [captions] or nodes, which are there already
 * @param {number} [dot] half a node's width, if a named node must not lie in another's name
 */
export function placeLabels(labels, middle, most, captions = [], dot = 0) {
  const taken = [...captions];
  /** @param {Label} wanted */
  const isFree = ({ x, y, half }) =>
    taken.every((box) => Math.abs(box.x - x) >= box.half + half || Math.abs(box.y - y) >= LINE - 1);
  return labels.map(({ x, y, half, side: given }) => {
    const [outward, node] = [y < middle ? -1 : 1, { x, y, half: dot }];
    const sides = most > 0 && (!dot || isFree(node)) ? [outward, -outward] : [];
    const side = given ?? sides.find((each) => isFree({ x, y: y + LINE * each, half })) ?? 0;
    if (!side) return 0;
    most -= 1;
    taken.push({ x, y: y + LINE * side, half }, ...(dot ? [node] : []));
    return side;
  });
}

/**
 * A caption over each open group, the largest first, unless it would cover an earlier one.
 * @param {string[]} names @param {Place[][]} places of each group's nodes, in pixels
 * @param {number} width of the picture @returns {(Label & {name: string, group: number})[]}
 */
export function placeCaptions(names, places, width) {
  const wanted = names.flatMap((name, group) => {
    if (places[group].length < 4 || width < NARROWEST_CAPTIONED) return [];
    const [half, top] = [3.2 * name.length + 8, Math.min(...places[group].map(({ y }) => y))];
    const { x } = middleOf(places[group]);
    const inside = 0 < x && x < width ? Math.max(half, Math.min(width - half, x)) : x;
    return [{ name, group, half, x: inside, y: top }];
  });
  const sides = placeLabels(wanted, Infinity, Infinity);
  return wanted.flatMap((each, at) => (sides[at] ? [{ ...each, y: each.y + 11 * sides[at] }] : []));
}

/** @param {ReturnType<typeof placeCaptions>[0]} caption @param {(choice: Choice) => void} choose */
export function captionButton({ name, group, x, y }, choose) {
  const style = `left: ${x}px; top: ${y}px; --colour: ${groupColour(group)}`;
  const look = { class: "caption", style, tabindex: -1, title: "Fold this group into one node" };
  return element("button", { ...look, click: () => choose({ group }) }, name);
}
