// How networks are drawn: the groups of the nodes, and how many edges.
import { byId, fill } from "../../core/dom.mjs";
import { groupLegend } from "../../views/groups.mjs";
import { LARGE_NETWORK } from "../../views/network-style.mjs";

const GROUPINGS = { none: "Nothing", group: "Sector or group", community: "Detected community" };

/** @param {Explore} page */
export function showDisplay(page) {
  page.changes.colour = (colour) => page.update({ colour, folded: [] });
  page.watch(["cast", "colour"], ({ cast: { groupings, usual }, colour }) => {
    const offered = Object.entries(GROUPINGS).filter(
      ([name]) => name === "none" || groupings[name],
    );
    const value = offered.some(([name]) => name === colour) ? colour : usual;
    const grouping = groupings[value];
    page.controls.set("colour", {
      value,
      options: offered.map(([value, label]) => ({ value, label })),
    });
    fill("group-legend", groupLegend(grouping.names ?? []));
    page.update({ grouping });
  });

  page.actions.fold = () => {
    const { folded, grouping } = page.state;
    page.update({
      folded: folded.length ? [] : [...(grouping.names ?? []).keys()],
      node: null,
      edge: null,
    });
  };
  page.watch(["grouping", "folded", "view"], ({ grouping, folded, view, cast }) => {
    fill("fold", folded.length ? "Open groups" : "Fold groups");
    byId("fold").hidden = !grouping.names || view === "matrix";
    byId("group-legend").classList.toggle("captioned", cast.nodes.length > LARGE_NETWORK);
  });

  page.changes["edge-limit"] = (edges) => page.update({ edges });
  page.watch(["cast", "edges"], ({ cast, edges }) => {
    const value = edges || (cast.nodes.length > 40 ? "500" : "all");
    page.controls.set("edge-limit", { value });
    page.update({ edgeLimit: Number(value) || Infinity });
  });
}
