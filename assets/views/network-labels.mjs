/**
 * Gives a side to as many labels as fit without overlap: 1 below its node, -1 above, 0 none.
 * @param {(Place & {half: number})[]} labels in pixels, the most important first; `half` the width
 * @param {number} middle the height from which labels point away @param {number} most
 */
export function placeLabels(labels, middle, most) {
  /** @type {typeof labels} */
  const taken = [];
  return labels.map(({ x, y, half }) => {
    /** @param {number} side */
    const isFree = (side) =>
      taken.every(
        (box) => Math.abs(box.x - x) >= box.half + half || Math.abs(box.y - y - 13 * side) >= 12,
      );
    const outward = y < middle ? -1 : 1;
    const side = (taken.length < most && [outward, -outward].find(isFree)) || 0;
    if (side) taken.push({ x, y: y + 13 * side, half });
    return side;
  });
}
