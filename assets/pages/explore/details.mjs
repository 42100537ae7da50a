// The details panel: the strongest edges, what changed, or the selected node or edge.
import { element, fill, findAll } from "../../core/dom.mjs";
import { edgeName, edgeValue, isChosen } from "../../core/edges.mjs";
import { brief, count, dotted } from "../../core/words.mjs";
import { changeTable, hint, pairTable, signalTable, weightTable } from "../../views/lists.mjs";
import { thumbnail } from "../../views/thumbnail.mjs";

/** @type {Record<string, (page: Explore) => {head?: HTMLElement[], body?: HTMLElement[]} | null>} */
const PANELS = {
  events: () => ({}),

  edges: ({ state: { slice }, listing }) => slice && { body: weightTable(slice, listing) },

  change(page) {
    const { change, cast, grouping, compared, periods, of } = page.state;
    if (periods.length === 2) {
      if (!compared) return null;
      const { total, plainTotal, signalTotal } = compared;
      /** @param {number} number @param {string} noun */
      const some = (number, noun) => (number ? count(number, noun) : `no ${noun}`);
      const words = `By more than chance, ${some(total, "pair")} changed in net correlation, ${some(plainTotal, "pair")} in plain correlation, and ${some(signalTotal, "signal")} in level or volatility.`;
      return {
        head: [element("p", { id: "sentence" }, words)],
        body: (of === "signals" ? signalTable : pairTable)(compared, page.listing),
      };
    }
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

  inspect({ state: { node, edge, slice, grouping }, listing }) {
    if (!slice) return null;
    const own = slice.edges.filter((other) => isChosen(other, { node, edge }));
    if (edge) {
      const absent = slice.edges.length < slice.total ? "Not among the strongest" : "Absent";
      const value = own.length ? edgeValue(own[0]) : absent;
      return { head: heading(edgeName(edge, listing.nodes), `${value} at this time`) };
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
      const panel = PANELS[state.panel](page);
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
