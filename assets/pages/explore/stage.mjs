// The large picture: the network, its change, several networks side by side, or the matrix.
import { MOST_PINS } from "../../core/address.mjs";
import { byId, element, fill, findAll } from "../../core/dom.mjs";
import { sliceOf } from "../../core/edges.mjs";
import { brief } from "../../core/words.mjs";
import { groupLegend } from "../../views/groups.mjs";
import { cross } from "../../views/lists.mjs";
import { matrixFigure } from "../../views/matrix.mjs";
import { LARGE_NETWORK } from "../../views/network-style.mjs";
import { Plot } from "../../views/plot.mjs";

const GROUPINGS = { none: "Nothing", group: "Sector or group", community: "Detected community" };
/** @type {{cast: Cast, zoom: number, pan: Place} | null} Back must not cost the user their zoom. */
let viewport = null;

/** @param {Explore} page */
export function showStage(page) {
  page.lead(({ view, size, panel }) => Object.assign(page.root.dataset, { view, size, panel }));
  // A view that the user asks for stays when time moves.
  page.actions.view = () => {
    const { view, pooled } = page.state;
    const isLeft = pooled && ["change", "compare"].includes(view); // One regime has no before.
    page.update({ explaining: false, isOpening: false, ...(isLeft && { regime: [], runs: [] }) });
  };

  const { cy } = page.network("network");
  page.watch(() => viewport?.cast === page.state.cast && cy.viewport(viewport));
  cy.on("dragpan scrollzoom pinchzoom", () => {
    viewport = { cast: page.state.cast, zoom: cy.zoom(), pan: { ...cy.pan() } };
  });
  page.actions.fit = () => {
    viewport = null;
    for (const view of Object.values(page.networks)) view.cy.reset();
    page.update({ dragged: {}, resetAt: Date.now() });
  };
  for (const part of [showGroups, showMatrix, showPanes, showPins]) part(page);
}

/** And how many edges are drawn. @param {Explore} page */
function showGroups(page) {
  page.changes.colour = (colour) => page.update({ colour, folded: [] });
  page.watch(({ cast: { usual, nodes }, colour, grouping }) => {
    const all = Object.entries(GROUPINGS).map(([value, label]) => ({ value, label }));
    const options = all.filter(({ value }) => value !== "group" || usual === "group");
    const isOffered = options.some(({ value }) => value === colour);
    page.controls.set("colour", { options, value: isOffered ? colour : usual });
    fill("group-legend", groupLegend(grouping.names ?? []));
    byId("group-legend").classList.toggle("captioned", nodes.length > LARGE_NETWORK);
  });
  page.actions.fold = () => {
    const { folded, grouping } = page.state;
    const all = [...(grouping.names ?? []).keys()];
    page.update({ folded: folded.length ? [] : all, node: null, edge: null });
  };
  page.watch(({ grouping, folded, view, edgeLimit }) => {
    page.controls.set("edge-limit", { value: edgeLimit < Infinity ? `${edgeLimit}` : "all" });
    fill("fold", folded.length ? "Open groups" : "Fold groups");
    byId("fold").hidden = !grouping.names || view === "matrix";
  });
  page.changes["edge-limit"] = (edges) => page.update({ edges });
}

/** @param {Explore} page */
function showMatrix(page) {
  const plot = new Plot(byId("matrix"), {
    plotly_click: ({ points }) => page.choose({ edge: points[0].customdata }),
  });
  page.watch(({ view, slice, cast, grouping, charts, resetAt }) => {
    if (view !== "matrix" || !slice || !charts) return;
    const { data, layout } = matrixFigure(slice.edges, cast, grouping, charts.deviation);
    plot.show({ data, layout: { ...layout, uirevision: `${cast.key} ${resetAt}` } });
    page.sayHidden(slice.edges.length, slice.total);
  });
}

/** The titles of the panes, and their networks as far as those have come. @param {ExploreState} state */
function panesOf(state) {
  const { pins, t, cast, change, moment, frames, whole, slice, compared, sides } = state;
  const { labels } = state.clock;
  const three = sides ? [...sides.slices, sides.difference] : [];
  if (compared)
    return { titles: [...compared.labels, "Net correlations that differ"], slices: three };
  if (!pins.length) {
    const [before, after] = [change?.before, change?.after].map((end) => brief(labels[end ?? t]));
    return { titles: [`Before: ${before}`, `After: ${after}`, "Difference"], slices: three };
  }
  const pinned = pins.map((pin) => whole?.[pin] ?? frames.get(pin));
  const titles = pins.map((pin) => labels[pin]);
  if (pins.length < MOST_PINS && (moment || !pins.includes(t)))
    titles.push(moment?.inferred ? `${moment.label} (inferred)` : `${labels[t]} (cursor)`);
  return { titles, slices: [...pinned.map((frame) => frame && sliceOf(frame, cast)), slice] };
}

/** @param {Explore} page */
function showPanes(page) {
  const boxes = findAll(".pane", page.root);
  page.watch((state) => {
    if (state.view !== "compare") return;
    const { titles, slices } = panesOf(state);
    for (const [number, box] of boxes.entries()) box.hidden = number >= titles.length;
    for (const [number, title] of titles.entries()) {
      if (!slices[number]) continue;
      boxes[number].children[0].textContent = title;
      page.drawNetwork(`pane-${number}`, slices[number], state);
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
      return page.fail("Three times are pinned. Remove one to pin another.", { kind: "warning" });
    if (pins.length >= 2) view = "compare";
    else if (view === "compare" && !pins.length) view = "network";
    page.update({ pins, view, explaining: false, periods: [], isNewStep: true });
  }
  page.actions.pin = () => toggle(page.state.t);
  page.watch(({ pins, clock: { labels } }) => {
    const chips = pins.map((t) => {
      const title = `Unpin ${labels[t]}`;
      const look = { class: "chip", title, "aria-label": title, click: () => toggle(t) };
      return element("button", look, element("span", {}, brief(labels[t])), cross());
    });
    fill("pins", chips);
  });
}
