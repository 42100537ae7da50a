// The deviation plot and the heatmap: their figures, their cursor, and clicks on them.
{
  const page = tvgl.explore;

  // How many rows of the heatmap can be named legibly.
  page.heatmapRoom = () => (innerHeight < 760 ? 14 : 20);
  window.addEventListener("resize", () => page.update({ room: page.heatmapRoom() }));

  page.chartOptions = () => {
    const { measure, rows, room, span, pValues, overlaid } = page.state;
    const significant = Object.keys(pValues ?? {})
      .map(Number)
      .filter(page.isSignificant);
    return { measure, rows, room, span, significant, overlaid };
  };

  const showCharts = (charts) => {
    for (const [id, figure] of Object.entries(charts)) page.timePlots.show(id, figure);
  };

  page.actions.unzoom = () => page.update({ span: null });

  page.onOpen(() => {
    const plots = (page.timePlots = tvgl.timePlots("time-plots", ["deviation", "heatmap"]));
    plots.onZoom = (span) => page.update({ span });
    plots.onPick = (id, key) => {
      const signals = page.state.cast.nodes.length;
      if (id === "deviation") page.explain(key);
      else page.explain(Math.floor(key / signals), { node: key % signals, panel: "inspect" });
    };
  });

  page.watch(["result", "room"], ({ result, cast, room }, changed) => {
    const { style } = tvgl.byId("explore");
    style.setProperty("--gutter", `${cast.gutter}px`);
    style.setProperty("--heatmap-rows", Math.min(cast.nodes.length, room));
    tvgl.byId("row-choice").hidden = cast.nodes.length <= room;
    if (changed.has("result")) showCharts(result.charts);
  });

  page.watch(
    ["result", "measure", "rows", "room", "span", "pValues", "overlaid"],
    (state, changed) => {
      tvgl.byId("unzoom").hidden = !state.span;
      if (!changed.has("result")) page.ask("charts", { options: page.chartOptions() }, showCharts);
    },
  );

  page.watch(["result", "t", "moment"], ({ t, clock, moment }) => {
    page.timePlots.setCursor(moment?.position ?? clock.positions[t]);
  });
}
