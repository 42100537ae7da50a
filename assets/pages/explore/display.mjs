// How networks are drawn: the colour of the nodes, and how many edges.
import { fill } from "../../core/dom.mjs";
import { groupColour, groupLegend } from "../../views/groups.mjs";

const GROUPINGS = { none: "Nothing", group: "Sector or group", community: "Detected community" };

/** @param {Explore} page */
export function showDisplay(page) {
  page.changes.colour = (colour) => page.update({ colour });
  page.watch(["cast", "colour"], ({ cast: { groupings, nodes }, colour }) => {
    const offered = Object.entries(GROUPINGS).filter(
      ([name]) => name === "none" || groupings[name],
    );
    const usual = groupings.group ? "group" : nodes.length > 30 ? "community" : "none";
    const value = offered.some(([name]) => name === colour) ? colour : usual;
    const grouping = groupings[value];
    page.controls.set("colour", {
      value,
      options: offered.map(([value, label]) => ({ value, label })),
    });
    fill("group-legend", grouping ? groupLegend(grouping.names) : "One colour a group.");
    page.update({ grouping, colours: grouping?.members.map(groupColour) });
  });

  page.changes["edge-limit"] = (edges) => page.update({ edges });
  page.watch(["cast", "edges"], ({ cast, edges }) => {
    const value = edges || (cast.nodes.length > 40 ? "500" : "all");
    page.controls.set("edge-limit", { value });
    page.update({ edgeLimit: Number(value) || Infinity });
  });
}
