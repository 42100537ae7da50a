// The selected node or edge over time, and the box that finds a node by name.
{
  const page = tvgl.explore;

  page.controls.find = (node) => page.choose({ node });

  page.onOpen(() => {
    page.seriesPlots = tvgl.timePlots("series-plots", ["series"]);
    page.seriesPlots.onPick = (_, t) => t != null && page.moveTo(t);
  });

  page.watch(["result", "node"], ({ cast, node }) => {
    page.setControl("find", { options: cast.choices, value: node });
  });

  page.watch(["result", "node", "edge", "panel"], ({ node, edge, panel }) => {
    const isShown = panel === "inspect" && (node != null || edge != null);
    tvgl.byId("series-plots").hidden = !isShown;
    if (!isShown) return;
    page.ask("series", { node, edge }, (figure) => page.seriesPlots.show("series", figure));
  });

  page.watch(["result", "t", "moment"], ({ t, clock, moment }) => {
    page.seriesPlots.setCursor(moment?.position ?? clock.positions[t]);
  });
}
