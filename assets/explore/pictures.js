// Each panel as a picture for a PNG: {height, paint(pen)}, in CSS pixels.
{
  const page = tvgl.explore;
  const SCALE = 2;

  const load = async (address) => {
    const image = new Image();
    image.src = address;
    await image.decode();
    return image;
  };

  // Returns the width of the words.
  const write = (pen, words, x, y, { size = 13, weight = 400, colour = "text", width } = {}) => {
    pen.font = `${weight} ${size}px ${getComputedStyle(document.body).fontFamily}`;
    pen.fillStyle = tvgl.colour(colour);
    pen.fillText(words, x, y, width);
    return pen.measureText(words).width;
  };

  const text = (words, width, look) => ({
    height: look.size + 10,
    paint: (pen) => write(pen, words, 0, look.size, { ...look, width }),
  });

  function cursorShape(isDate) {
    const { clock, t, moment } = page.state;
    const at = moment?.position ?? clock.positions[t];
    const x = isDate ? new Date(at).toISOString().slice(0, -1) : at;
    const line = { color: tvgl.colour("text"), width: 1, dash: "dot" };
    return { type: "line", x0: x, x1: x, yref: "paper", y0: 0, y1: 1, line };
  }

  async function plot(id, width, height) {
    const shown = document.querySelector(`#${id} .js-plotly-plot`);
    const layout = { ...structuredClone(shown.layout), width, height };
    layout.font.color = tvgl.colour("muted");
    if (id !== "matrix") {
      layout.shapes = [...(layout.shapes ?? []), cursorShape(layout.xaxis.type === "date")];
      layout.xaxis.showticklabels = true;
      layout.margin.b = 22;
    }
    const options = { format: "png", width, height, scale: SCALE };
    const image = await load(await Plotly.toImage({ data: shown.data, layout }, options));
    return { height, paint: (pen) => pen.drawImage(image, 0, 0, width, height) };
  }

  // The networks as they are on the screen, zoom and drags included, side by side.
  async function networks(width) {
    const boxes = ["network", "pane-0", "pane-1", "pane-2"].map(tvgl.byId);
    const shown = boxes.filter((box) => box.offsetWidth);
    const each = width / shown.length;
    const titles = shown.map((box) => box.closest(".pane")?.firstElementChild.textContent ?? "");
    const top = titles[0] ? 22 : 0;
    const images = await Promise.all(
      shown.map((box) => {
        const scale = (SCALE * each) / box.offsetWidth;
        return load(tvgl.network(box.id).cy.png({ scale, bg: tvgl.colour("card") }));
      }),
    );
    const height = (each * images[0].height) / images[0].width;
    const paint = (pen) =>
      images.forEach((image, number) => {
        write(pen, titles[number], number * each + 12, 14, { weight: 600, width: each - 24 });
        pen.drawImage(image, number * each, top, each, height);
      });
    return { height: height + top, paint };
  }

  // The legend items that the page has inside `selector`, wrapped to `width`.
  function legend(selector, width) {
    const all = [...document.querySelectorAll(`${selector} .legend-item`)];
    const items = all.filter((item) => !item.closest("[hidden]"));
    const ruler = document.createElement("canvas").getContext("2d");
    let [x, y] = [0, 12];
    const placed = items.map((item) => {
      const length = write(ruler, item.textContent, 0, 0, { size: 12 }) + 42;
      if (x && x + length > width) [x, y] = [0, y + 19];
      x += length;
      return { item, left: x - length, line: y };
    });
    const paint = (pen) => {
      for (const { item, left, line } of placed) {
        const key = item.querySelector(".key");
        if (key) paintKey(pen, key, left, line - 4);
        write(pen, item.textContent, left + (key ? 24 : 0), line, { size: 12, colour: "muted" });
      }
    };
    return { height: items.length ? y + 10 : 0, paint };
  }

  function paintKey(pen, key, x, y) {
    const { color, borderTopStyle, borderTopWidth } = getComputedStyle(key);
    pen.strokeStyle = pen.fillStyle = color;
    pen.lineWidth = parseFloat(borderTopWidth) || 1;
    pen.setLineDash(borderTopStyle === "dashed" ? [4, 3] : []);
    const outline = key.matches(".key-group, .key-shift")
      ? `M${x + 9},${y} a4,4 0 1 0 8,0 a4,4 0 1 0 -8,0`
      : key.matches(".key-significant")
        ? `M${x + 7},${y} l6,-6 l6,6 l-6,6 z`
        : `M${x},${y} h18`;
    pen[borderTopStyle === "none" ? "fill" : "stroke"](new Path2D(outline));
  }

  page.pictures = { SCALE, text, plot, networks, legend };
}
