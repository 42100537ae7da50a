// The large picture: the network, its change, several networks side by side, or the matrix.
import { MOST_PINS } from "../../core/address.mjs";
import { around, byId, element, fill, findAll } from "../../core/dom.mjs";
import { brief } from "../../core/words.mjs";
import { dragsOf, setDrags } from "../../views/groups.mjs";
import { cross } from "../../views/lists.mjs";
import { matrixFigure } from "../../views/matrix.mjs";
import { Plot } from "../../views/plot.mjs";

export const PANES = ["pane-0", "pane-1", "pane-2"];
/** @type {{cast: Cast, zoom: number, pan: Place} | null} Back must not cost the user their zoom. */
let viewport = null;

/** @param {Explore} page */
export function showStage(page) {
  page.watch(["view", "size", "panel"], ({ view, size, panel }) =>
    Object.assign(page.root.dataset, { view, size, panel }),
  );
  // A remark lies over the network, so it goes once the user has moved on. Warnings stay.
  page.listen("pointerdown", (event) => {
    const isRemark = byId("notice").matches(":not(.warning, .error, :has(.small))");
    if (isRemark && !around(event, "#notice")) page.notify("");
  });
  page.watch(["t", "event", "view", "panel"], () => page.refusal?.isConnected && page.notify(""));
  // A view that the user asks for stays when time moves.
  page.actions.view = () => {
    const { view, pooled } = page.state;
    const isLeft = pooled && ["change", "compare"].includes(view); // One regime has no before.
    page.update({ explaining: false, isOpening: false, ...(isLeft && { regime: [], runs: [] }) });
  };
  page.watch(["view", "slice", "change", "compared", "pooled", "normalShown"], (state) => {
    const { view, slice, change, compared, pooled } = state;
    const isCompared = compared && ["change", "compare"].includes(view);
    const sides = state.regime.length === 2 ? "regimes" : state.runs.length ? "runs" : "periods";
    page.update({
      picture: { network: slice, change: (compared ?? change)?.difference }[view] ?? null,
      heading: isCompared ? `Two ${sides}` : state.normalShown ? "Normal network" : pooled?.label,
    });
  });
  // The matrix and the change have no dotted lines to explain.
  page.watch(
    ["view", "result", "provisional", "regime", "normalShown"],
    ({ view, result, provisional, regime, normalShown }) =>
      page.update({
        tested:
          result.tested &&
          !provisional &&
          !regime.length &&
          !normalShown &&
          ["network", "compare"].includes(view),
      }),
  );

  const { cy } = page.network("network");
  if (viewport?.cast === page.state.cast) cy.viewport(viewport);
  cy.on("dragpan scrollzoom pinchzoom", () => {
    viewport = { cast: page.state.cast, zoom: cy.zoom(), pan: { ...cy.pan() } };
  });
  const redrawMatrix = showMatrix(page);
  page.actions.fit = () => {
    viewport = null;
    for (const view of Object.values(page.networks)) view.cy.reset();
    page.update({ dragged: {} });
    redrawMatrix();
  };
  keepDrags(page);
  showPanes(page);
  showPins(page);
}

/** All the networks have one layout, so a drag in one moves the node in all. @param {Explore} page */
function keepDrags(page) {
  const views = ["network", ...PANES].map((id) => page.network(id));
  const keep = () => page.update({ dragged: dragsOf(page.state.cast.nodes) });
  for (const { cy } of views) cy.on("dragfree", "node", keep);
  page.watch(["cast", "dragged"], ({ cast, dragged }) => {
    setDrags(cast.nodes, dragged);
    for (const view of views) if (view.box.offsetWidth) view.arrange();
  });
}

/** @param {Explore} page @returns {() => void} which undoes the zoom */
function showMatrix(page) {
  /** @type {Edge[]} */
  let edges = [];
  let resets = 0;
  const plot = new Plot(byId("matrix"), {
    plotly_click({
      points: [
        {
          data,
          pointIndex: [y, x],
        },
      ],
    }) {
      page.choose({ edge: edges[data.customdata[y][x]] });
    },
  });
  const draw = () => {
    const { view, slice, cast, grouping, charts } = page.state;
    if (view !== "matrix" || !slice) return;
    edges = slice.edges;
    const { data, layout } = matrixFigure(edges, cast, grouping, charts.deviation);
    plot.show({ data, layout: { ...layout, uirevision: `${cast.key} ${resets}` } });
    page.sayHidden(edges.length, slice.total);
  };
  page.watch(["view", "slice", "grouping"], draw);
  return () => {
    resets += 1;
    draw();
  };
}

/** @param {import("./state.mjs").ExploreState} state @returns {[string, Slice | null][]} */
function panesOf({ pins, t, clock: { labels }, change, moment, frames, slice, periods, compared }) {
  if (compared) {
    const [[first, second], { sides, difference }] = [compared.labels, compared];
    return [
      [first, sides[0]],
      [second, sides[1]],
      ["Net correlations that differ", difference],
    ];
  }
  if (pins.length) {
    const hasRoom = pins.length < PANES.length && (moment || !pins.includes(t));
    const cursor = moment?.inferred ? `${moment.label} (inferred)` : `${labels[t]} (cursor)`;
    /** @type {[string, Slice | null][]} */
    const pinned = pins.map((pin) => [labels[pin], frames.at(pin)]);
    return hasRoom ? [...pinned, [cursor, slice]] : pinned;
  }
  if (!change || periods.length === 2) return PANES.map(() => ["", null]);
  return [
    [`Before: ${brief(labels[change.before])}`, change.sides[0]],
    [`After: ${brief(labels[change.after])}`, change.sides[1]],
    ["Difference", change.difference],
  ];
}

/** @param {Explore} page */
function showPanes(page) {
  const subject = /** @type {const} */ ([
    "view",
    "t",
    "slice",
    "fetched",
    "change",
    "pins",
    "compared",
  ]);
  page.watch([...subject, "node", "edge", "grouping", "folded", "lit", "edgeLimit"], (state) => {
    if (state.view !== "compare") return;
    const [shown, boxes] = [panesOf(state), findAll(".pane", page.root)];
    for (const [number, box] of boxes.entries()) box.hidden = number >= shown.length;
    for (const [number, [title, slice]] of shown.entries()) {
      if (!slice) continue;
      boxes[number].children[0].textContent = title;
      page.drawNetwork(PANES[number], slice);
    }
  });
}

/** @param {Explore} page */
function showPins(page) {
  /** @param {number} t */
  function toggle(t) {
    let { pins, view } = page.state;
    pins = pins.includes(t) ? pins.filter((pin) => pin !== t) : [...pins, t].sort((a, b) => a - b);
    if (pins.length > MOST_PINS)
      return page.notify("Three times are pinned. Remove one to pin another.", "warning");
    if (pins.length >= 2) view = "compare";
    else if (view === "compare" && !pins.length) view = "network";
    page.isNewStep = true;
    page.update({ pins, view, explaining: false, periods: [] });
  }
  /** @param {number} t */
  const chip = (t) => {
    const title = `Unpin ${page.labelOf(t)}`;
    const look = { class: "chip", title, "aria-label": title, click: () => toggle(t) };
    return element("button", look, element("span", {}, brief(page.labelOf(t))), cross());
  };
  page.actions.pin = () => toggle(page.state.t);
  page.watch(["clock", "pins"], ({ pins }) => fill("pins", pins.map(chip)));
}
