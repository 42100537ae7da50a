// Export PNG: captioned panels stacked on one canvas, all in the browser.
{
  const page = tvgl.explore;
  const { SCALE, text, plot, networks, legend } = page.pictures;
  const [WIDTH, MARGIN] = [1040, 30];
  const space = (height) => ({ height, paint() {} });
  const heading = (words) => text(words, WIDTH, { size: 14, weight: 600 });
  const remark = (words) => text(words, WIDTH, { size: 13, colour: "muted" });

  const timeInWords = ({ moment, clock, t }) =>
    moment ? `${moment.label}${moment.inferred ? " (inferred)" : ""}` : clock.labels[t];

  const PANELS = {
    async network() {
      const { view, change } = page.state;
      const sentence = !tvgl.byId("change-legend").hidden && change?.sentence;
      const remarks = [sentence, tvgl.byId("hidden-edges").textContent].filter(Boolean).map(remark);
      const signs = legend(".network-card", WIDTH);
      if (view === "matrix") return [...remarks, await plot("matrix", WIDTH, 620), signs];
      return [...remarks, await networks(WIDTH), signs, legend("#group-legend", WIDTH)];
    },
    async deviation(isAlone) {
      const measure = page.state.measure === "structure" ? " (structure only)" : "";
      const picture = await plot("deviation", WIDTH, isAlone ? 320 : 150);
      return [heading(`Temporal deviation${measure}`), picture, legend("#deviation-legend", WIDTH)];
    },
    async heatmap(isAlone) {
      const title = "Perturbed nodes: each node’s own share of a change, from faint to pink";
      return [heading(title), await plot("heatmap", WIDTH, isAlone ? 420 : 270)];
    },
  };

  async function save(names) {
    const isDrawn = () => !page.timePlots.drawing.size && !tvgl.openQuestions.has("change");
    await new Promise((ready) => tvgl.whenFound(tvgl.byId("explore"), isDrawn, ready));
    const { title, caption } = page.state.result;
    const time = timeInWords(page.state);
    const parts = [text(`${title} · ${time}`, WIDTH, { size: 20, weight: 650 }), remark(caption)];
    for (const name of names) parts.push(space(12), ...(await PANELS[name](names.length === 1)));

    const words = `tvgl ${names.length === 1 ? names[0] : ""} ${title.slice(0, 50)} ${time}`;
    const name = `${words
      .toLowerCase()
      .match(/[\p{L}\p{N}]+/gu)
      .join("-")}.png`;
    stack(parts).toBlob((blob) => tvgl.saveFile(blob, name));
  }

  function stack(parts) {
    const sizes = [WIDTH, parts.reduce((sum, part) => sum + part.height, 0)];
    const [width, height] = sizes.map((size) => Math.ceil(SCALE * (size + 2 * MARGIN)));
    const canvas = tvgl.element("canvas", { width, height });
    const pen = canvas.getContext("2d");
    pen.fillStyle = tvgl.colour("card");
    pen.fillRect(0, 0, width, height);
    pen.setTransform(SCALE, 0, 0, SCALE, SCALE * MARGIN, SCALE * MARGIN);
    for (const part of parts) {
      part.paint(pen);
      pen.translate(0, part.height);
    }
    return canvas;
  }

  page.actions.png = () => save(Object.keys(PANELS));
  for (const name of Object.keys(PANELS)) page.actions[`png-${name}`] = () => save([name]);
}
