// The details panel: the strongest edges, what changed, or the selected node or edge.
import { element, fill, findAll } from "../../core/dom.mjs";
import { edgeName, edgeValue, isChosen } from "../../core/edges.mjs";
import { brief, count, dotted } from "../../core/words.mjs";
import { changeTable, hint, pairTable, signalTable, weightTable } from "../../views/lists.mjs";
import { thumbnail } from "../../views/thumbnail.mjs";

/** @type {Record<string, (page: Explore) => {head?: HTMLElement[], body?: HTMLElement[]} | null>} */
const PANELS = {
  edges: ({ state: { slice }, listing }) => slice && { body: weightTable(slice, listing) },

  change(page) {
    const { change, cast, grouping, compared, periods, of } = page.state;
    if (compared) {
      return {
        head: [element("p", { id: "sentence" }, compared.sentence)],
        body: (of === "signals" ? signalTable : pairTable)(compared, page.listing),
      };
    }
    if (periods.length === 2) return null;
    if (!change) return null;
    const sentence = element("p", { id: "sentence" }, change.sentence);
    if (!change.total) return { head: [sentence] };
    const click = () => page.update({ view: "compare", pins: [] });
    const sides = [change.before, change.after].map((t, side) =>
      element(
        "button",
        { class: "thumbnail", title: "Show before, after and difference side by side", click },
        thumbnail({ nodes: cast.nodes, edges: change.sides[side].edges, grouping }),
        [element("b", {}, side ? "After" : "Before"), ` ${brief(page.labelOf(t))}`],
      ),
    );
    const head = [sentence, element("div", { class: "thumbnails" }, sides)];
    return { head, body: changeTable(change, page.listing) };
  },

  inspect({ state: { node, edge, slice, grouping, pooled }, listing }) {
    if (!slice) return null;
    const own = slice.edges.filter((other) => isChosen(other, { node, edge }));
    if (edge) {
      const absent = slice.edges.length < slice.total ? "Not among the strongest" : "Absent";
      const value = own.length ? edgeValue(own[0]) : absent;
      return {
        head: heading(
          edgeName(edge, listing.nodes),
          `${value} ${pooled ? "in this regime" : "at this time"}`,
        ),
      };
    }
    if (node == null) return { body: [hint("Click a node or an edge, or find a node.")] };
    const { name, title } = listing.nodes[node];
    const facts = dotted(
      title,
      grouping.members && grouping.names?.[grouping.members[node]],
      count(own.length, "edge"),
    );
    const body = own.length ? weightTable({ edges: own, total: own.length }, listing) : [];
    return { head: heading(name, facts), body };
  },
};

/** @param {string} name @param {string} words */
const heading = (name, words) => [
  element("h3", { id: "inspected" }, name),
  element("p", { class: "hint" }, words),
];

/** @param {Explore} page */
export function showDetails(page) {
  const [body] = findAll(".details-body");
  page.watch(
    ["slice", "panel", "change", "node", "edge", "compared", "of", "grouping", "theme"],
    (state, changed) => {
      const panel = state.panel in PANELS ? PANELS[state.panel](page) : {};
      if (!panel && !changed.has("panel")) return;
      const hadFocus = body.contains(document.activeElement);
      fill("details-head", panel?.head);
      fill("details", panel?.body);
      if (hadFocus) body.focus({ preventScroll: true }); // The button that had it is gone.
    },
  );

  page.changes.find = (node) => {
    page.choose({ node });
    if (node != null && page.state.picture) page.network("network").zoomTo(node);
  };
  page.watch(["cast", "node"], ({ cast, node }) =>
    page.controls.set("find", { options: cast.choices, value: node }),
  );

  page.watch(["node", "edge", "panel"], () => body.scrollTo(0, 0));
}
