// A small picture of a network, on the same layout as the large one.
tvgl.explore.thumbnail = (edges) => {
  const [WIDTH, HEIGHT, MARGIN, MOST_EDGES] = [300, 170, 12, 300];
  const { nodes } = tvgl.explore.state.cast;
  const canvas = tvgl.element("canvas", { width: WIDTH, height: HEIGHT });
  const pen = canvas.getContext("2d");
  const [positive, negative, plain] = ["positive", "negative", "node"].map(tvgl.colour);
  const colours = tvgl.explore.nodeColours();
  const large = nodes.length > tvgl.LARGE_NETWORK;
  const places = nodes
    .map((node) => node.dragged ?? node)
    .map(({ x, y }) => [MARGIN + x * (WIDTH - 2 * MARGIN), MARGIN + y * (HEIGHT - 2 * MARGIN)]);

  for (const { source, target, weight } of edges.slice(0, MOST_EDGES)) {
    pen.strokeStyle = weight > 0 ? positive : negative;
    pen.lineWidth = (0.6 + 10 * Math.abs(weight)) * (large ? 0.5 : 1);
    pen.globalAlpha = Math.min(0.9, 0.2 + 3 * Math.abs(weight));
    pen.beginPath();
    pen.moveTo(...places[source]);
    pen.lineTo(...places[target]);
    pen.stroke();
  }
  pen.globalAlpha = 1;
  places.forEach((place, node) => {
    pen.fillStyle = colours?.[node] ?? plain;
    pen.beginPath();
    pen.arc(...place, large ? 1.6 : 5, 0, 2 * Math.PI);
    pen.fill();
  });
  return canvas;
};
