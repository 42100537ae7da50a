// The details panel: the strongest edges, what changed, or the selected node or edge.
import { element, fill, findAll } from "../../core/dom.mjs";
import { edgeName, edgeValue, isChosen } from "../../core/edges.mjs";
import { brief, count, dotted } from "../../core/words.mjs";
import { changeTable, hint, pairTable, signalTable, weightTable } from "../../views/lists.mjs";
import { thumbnail } from "../../views/thumbnail.mjs";

/** @param {string} words */
const sentence = (words) => element("p", { id: "sentence" }, words);

/** @param {string} name @param {string} words */
const heading = (name, words) => [
  element("h3", { id: "inspected" }, name),
  element("p", "hint", words),
];

/**
 * Each is nothing while what it shows is on its way.
 * @type {Record<string, (state: ExploreState, page: Explore) => {head?: HTMLElement[], body?: HTMLElement[]} | undefined>}
 */
const PANELS = {
  edges: ({ slice }, { listing }) => slice && { body: weightTable(slice, listing) },

  change({ compared, of, change, sides, cast: { nodes }, clock, grouping, dragged }, page) {
    const table = of === "signals" ? signalTable : pairTable;
    if (compared)
      return { head: [sentence(compared.sentence)], body: table(compared, page.listing) };
    if (!change || !sides) return;
    if (!change.total) return { head: [sentence(change.sentence)] };
    const click = () => page.update({ view: "compare", pins: [] });
    const title = "Show before, after and difference side by side";
    const pictures = [change.before, change.after].map((t, side) => {
      const picture = thumbnail({ nodes, edges: sides.slices[side].edges, grouping, dragged });
      const label = [element("b", {}, side ? "After" : "Before"), ` ${brief(clock.labels[t])}`];
      return element("button", { class: "thumbnail", title, click }, picture, label);
    });
    const head = [sentence(change.sentence), element("div", "thumbnails", pictures)];
    return { head, body: changeTable(change, page.listing) };
  },

  inspect({ node, edge, slice, grouping: { names, members }, pooled }, { listing }) {
    if (!slice) return;
    const own = slice.edges.filter((other) => isChosen(other, { node, edge }));
    if (edge) {
      const absent = slice.edges.length < slice.total ? "Not among the strongest" : "Absent";
      const value = own.length ? edgeValue(own[0]) : absent;
      const when = pooled ? "in this regime" : "at this time";
      return { head: heading(edgeName(edge, listing.nodes), `${value} ${when}`) };
    }
    if (node == null) return { body: [hint("Click a node or an edge, or find a node.")] };
    const { name, title } = listing.nodes[node];
    const facts = dotted(title, members && names?.[members[node]], count(own.length, "edge"));
    const body = own.length ? weightTable({ edges: own, total: own.length }, listing) : [];
    return { head: heading(name, facts), body };
  },
};

/** @param {Explore} page */
export function showDetails(page) {
  const [body] = findAll(".details-body");
  page.watch((state, was) => {
    const panel = state.panel in PANELS ? PANELS[state.panel](state, page) : {};
    if (!panel && state.panel === was.panel) return;
    const hadFocus = body.contains(document.activeElement);
    fill("details-head", panel?.head);
    fill("details", panel?.body);
    if (hadFocus) body.focus({ preventScroll: true }); // The button that had it is gone.
  }, "theme");
  page.watch(() => body.scrollTo(0, 0), "node", "edge", "panel");

  page.watch(({ cast, node }) => page.controls.set("find", { options: cast.choices, value: node }));
  page.changes.find = (node) => {
    page.choose({ node });
    if (node != null && page.state.picture) page.network("network").zoomTo(node);
  };
}
