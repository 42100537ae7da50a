// The network as a matrix, with related signals next to each other.
{
  const page = tvgl.explore;
  // Along a side. Beyond that, a cell shows the strongest of the edges that it covers.
  const MOST_CELLS = 250;
  const MOST_TICKS = 30;
  let edgeIn = new Map();

  // Plotly reads markup in its labels.
  const plain = (text) => text.replace(/[&<>$]/g, (sign) => `&#${sign.charCodeAt(0)};`);

  page.onOpen(() => {
    const loaded = () => {
      const plot = document.querySelector("#matrix .js-plotly-plot");
      return plot?.on && plot;
    };
    const pick = ({ points }) => page.choose({ edge: edgeIn.get(String(points[0].pointIndex)) });
    tvgl.whenFound(tvgl.byId("explore"), loaded, (plot) => plot.on("plotly_click", pick));
  });

  page.drawMatrix = ({ edges, total }) => {
    const { nodes, order } = page.state.cast;
    const pooled = Math.ceil(nodes.length / MOST_CELLS);
    const side = Math.ceil(nodes.length / pooled);
    const place = [];
    order.forEach((node, rank) => (place[node] = Math.floor(rank / pooled)));
    const grid = (value) => Array.from({ length: side }, () => Array(side).fill(value));
    const [z, text] = [grid(null), grid("")];
    edgeIn = new Map();
    for (const { source, target, lag, weight } of edges) {
      const cell = [place[source], place[target]];
      // A lagged edge has a direction: from the row to the column.
      for (const [y, x] of lag ? [cell] : [cell, cell.toReversed()]) {
        if (z[y][x] !== null) continue;
        z[y][x] = weight;
        text[y][x] = plain(tvgl.edgeName({ source, target, lag }, nodes));
        edgeIn.set(`${y},${x}`, { source, target, lag });
      }
    }
    const data = [{ type: "heatmap", z, text, ...look(edges, side) }];
    tvgl.setProps("matrix", { figure: { data, layout: layout(side, pooled) } });
    return { drawn: edges.length, total };
  };

  function look(edges, side) {
    // In a large matrix, a few strong edges must not wash out the rest.
    const middling = edges[Math.floor(Math.min(edges.length, 1000) / 2)];
    const full = side > MOST_TICKS ? Math.abs(middling?.weight ?? 1) : 0.4;
    const gap = side > 60 ? 0 : 1;
    return {
      colorscale: [
        [0, "rgba(224,123,26,1)"],
        [0.5, "rgba(224,123,26,0.1)"],
        [0.5, "rgba(59,125,221,0.1)"],
        [1, "rgba(59,125,221,1)"],
      ],
      zmin: -full,
      zmax: full,
      showscale: false,
      hoverongaps: false,
      hovertemplate: "%{text}: %{z:.3f}<extra></extra>",
      xgap: gap,
      ygap: gap,
    };
  }

  function layout(side, pooled) {
    const { cast, refit, result } = page.state;
    const { paper_bgcolor, font, hoverlabel } = result.charts.deviation.layout;
    const every = Math.ceil(side / MOST_TICKS);
    const tickvals = Array.from({ length: Math.ceil(side / every) }, (_, tick) => tick * every);
    const nameAt = (cell) => plain(cast.nodes[cast.order[cell * pooled]].name.slice(0, 24));
    const ticks = { tickvals, ticktext: tickvals.map(nameAt), tickfont: { size: 9.5 } };
    const axis = { ...ticks, ticks: "", showgrid: false, zeroline: false, constrain: "domain" };
    return {
      paper_bgcolor,
      font,
      hoverlabel,
      plot_bgcolor: "rgba(133,144,163,0.07)",
      margin: { l: cast.gutter, r: 16, t: 4, b: cast.gutter - 16 },
      xaxis: { ...axis, range: [-0.5, side - 0.5], tickangle: -90 },
      yaxis: { ...axis, range: [side - 0.5, -0.5], scaleanchor: "x" },
      uirevision: `${cast.key} ${refit}`,
    };
  }
}
