// Which nodes are named, and the captions of a large network's groups.
import { element } from "../core/dom.mjs";
import { groupColour, middleOf } from "./groups.mjs";

/** @typedef {Place & {half: number}} Label in pixels; `half` is half its width */

const LINE = 13;

/**
 * Gives a side to as many labels as fit without overlap: 1 below its node, -1 above, 0 none.
 * @param {Label[]} labels the most important first @param {number} middle labels point away from it
 * @param {number} most @param {Label[]} [captions] which are there already
 */
export function placeLabels(labels, middle, most, captions = []) {
  const taken = [...captions];
  return labels.map(({ x, y, half }) => {
    /** @param {number} side */
    const isFree = (side) =>
      taken.every(
        (box) =>
          Math.abs(box.x - x) >= box.half + half || Math.abs(box.y - y - LINE * side) >= LINE - 1,
      );
    const outward = y < middle ? -1 : 1;
    const side = (taken.length < most + captions.length && [outward, -outward].find(isFree)) || 0;
    if (side) taken.push({ x, y: y + LINE * side, half });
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
    if (places[group].length < 4) return [];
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
