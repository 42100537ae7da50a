// Plots that share a time axis, inside an element of class "time-plots", under one cursor.
// The cursor is a plain element: moving a shape would make Plotly redraw at every time step.
tvgl.timePlots = (containerId, graphIds) => {
  const SNAP_PIXELS = 5;
  const container = tvgl.byId(containerId);
  const cursor = tvgl.element("div", { class: "time-cursor", hidden: "" });
  container.append(cursor);
  const revisions = {};
  let position = null;

  const plotOf = (id) => container.querySelector(`#${id} .js-plotly-plot`);

  const moveCursor = () => {
    const axis = plotOf(graphIds[0])?._fullLayout?.xaxis;
    const pixel = axis?.visible && position != null ? axis.l2p(position) : NaN;
    cursor.hidden = !(pixel >= 0 && pixel <= axis._length);
    if (!cursor.hidden) cursor.style.translate = `${axis._offset + pixel}px`;
  };

  // A spike can be one pixel wide, so a click takes the tallest value close to it.
  const snapped = ({ data, xaxis, pointIndex }) => {
    const [row, clicked] = data.z ? pointIndex : [null, pointIndex];
    const heights = data.z ? data.z[row] : data.y;
    const pixel = (index) => xaxis.d2p(data.x[index]);
    const isClose = (index) => Math.abs(pixel(index) - pixel(clicked)) <= SNAP_PIXELS;
    let best = clicked;
    for (const step of [-1, 1]) {
      for (let index = clicked; index in heights && isClose(index); index += step) {
        if (heights[index] > heights[best]) best = index;
      }
    }
    return data.z ? data.customdata[row][best] : data.customdata?.[best];
  };

  const plots = {
    // The plots that have been given a figure and have not drawn it yet.
    drawing: new Set(),
    // Called with the graph's id and the `customdata` of the point.
    onPick: () => {},
    // Called with the stretch that the user dragged over, as two positions.
    onZoom: () => {},

    // `at` is in the axis's units; for dates, the milliseconds of `time_labels.positions`.
    setCursor(at) {
      position = at;
      moveCursor();
    },

    show(id, figure) {
      plots.drawing.add(id);
      figure.layout.datarevision = revisions[id] = (revisions[id] ?? 0) + 1;
      const isWanted = () => container.isConnected && figure.layout.datarevision === revisions[id];
      tvgl.afterPaint(() => isWanted() && tvgl.setProps(id, { figure }));
    },
  };

  for (const id of graphIds) {
    const loaded = () => (plotOf(id)?.on ? plotOf(id) : null);
    tvgl.whenFound(container, loaded, (plot) => {
      const drawn = () => {
        if (plot.layout.datarevision === revisions[id]) plots.drawing.delete(id);
        moveCursor();
      };
      drawn();
      plot.on("plotly_afterplot", drawn);
      plot.on("plotly_click", ({ points }) => plots.onPick(id, snapped(points[0])));
      plot.on("plotly_relayout", (change) => {
        const axis = plot._fullLayout.xaxis;
        if ("xaxis.range[0]" in change) plots.onZoom(axis.range.map((end) => axis.r2l(end)));
      });
    });
  }
  return plots;
};
