// Chooses which nodes show their name: as many as fit without overlap, the most important first.
tvgl.placeLabels = (cy, importance) => {
  const nodes = cy.nodes();
  const large = nodes.length > tvgl.LARGE_NETWORK;
  const letter = large || cy.width() < 400 ? 6.5 : 7.5;
  const most = large ? 28 * cy.zoom() ** 2 : Infinity;
  const middle = cy.height() / 2;
  const taken = [];

  const claim = (node, side) => {
    const { x, y } = node.renderedPosition();
    const half = Math.min(105, (node.data("label").length * letter) / 2);
    const box = { x, y: y + 13 * side, half };
    const overlaps = (other) =>
      Math.abs(other.x - box.x) < other.half + box.half && Math.abs(other.y - box.y) < 12;
    return !taken.some(overlaps) && taken.push(box) > 0;
  };

  for (const node of nodes.toArray().sort((a, b) => importance(b) - importance(a))) {
    const outward = node.position("y") < middle ? -1 : 1;
    const wanted = taken.length < most && !(large && node.hasClass("faded"));
    const side = wanted && [outward, -outward].find((choice) => claim(node, choice));
    if (side || node.hasClass("named")) {
      node.toggleClass("named", Boolean(side)).toggleClass("above", side === -1);
    }
  }
};
