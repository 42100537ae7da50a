// The details panel: the strongest edges, what changed, or the selected node or edge.
{
  const page = tvgl.explore;
  const { element, signed } = tvgl;
  const LISTED = 40;

  const hint = (words) => element("p", { class: "hint empty" }, words);

  function table(headings, edges, total, cells) {
    const heading = (words, column) => element("th", { class: column ? "number" : null }, words);
    const row = (edge) => {
      const { source, target, lag } = edge;
      const name = tvgl.edgeName(edge, page.state.cast.nodes);
      const click = () => page.choose({ edge: { source, target, lag } });
      const link = element("button", { class: "link", title: name, click }, name);
      return element("tr", {}, element("td", {}, link), cells(edge));
    };
    const listed = edges.slice(0, LISTED);
    const head = element("thead", {}, element("tr", {}, headings.map(heading)));
    const rest = total - listed.length;
    return [
      element("table", { class: "table" }, head, element("tbody", {}, listed.map(row))),
      rest ? hint(`And ${rest.toLocaleString("en")} smaller.`) : "",
    ];
  }

  const weightTable = (edges, total) =>
    table(["Edge", "Partial correlation"], edges, total, ({ weight }) => {
      const share = Math.abs(weight / edges[0].weight);
      const style = `--share: ${share}; color: var(--${weight > 0 ? "positive" : "negative"})`;
      const bar = element("i", { class: "bar", style });
      return element("td", { class: "number" }, bar, signed(weight));
    });

  function edgesPanel() {
    const slice = page.currentSlice();
    if (!slice) return null;
    if (!slice.total) return { body: [hint("There are no edges at this time.")] };
    return { body: weightTable(slice.edges, slice.total) };
  }

  function changePanel({ change, t }) {
    if (change?.t !== t) return null;
    const sentence = element("p", { id: "sentence" }, change.sentence);
    if (!change.total) return { head: [sentence] };
    const click = () => page.update({ view: "compare", pins: [] });
    const side = (name, index) =>
      element(
        "button",
        { class: "thumbnail", title: "Show before, after and difference side by side", click },
        page.thumbnail(change.sides[index].edges),
        element("b", {}, name),
        ` ${page.briefTime(index ? change.after : change.before)}`,
      );
    const number = (weight) => element("td", { class: "number" }, weight ? signed(weight) : "–");
    const cells = (edge) => [
      element("td", { class: `number word ${edge.change}` }, edge.change),
      number(edge.before),
      number(edge.after),
    ];
    return {
      head: [sentence, element("div", { class: "thumbnails" }, ["Before", "After"].map(side))],
      body: table(["Edge", "Change", "Before", "After"], change.edges, change.total, cells),
    };
  }

  function inspectPanel({ node, edge, cast: { nodes } }) {
    if (node == null && !edge) return { body: [hint("Click a node or an edge, or find a node.")] };
    const slice = page.currentSlice();
    if (!slice) return null;
    const heading = (name, words) => [
      element("h3", { id: "inspected" }, name),
      element("p", { class: "hint" }, words),
    ];
    if (edge) {
      const now = slice.edges.find((other) => tvgl.edgeId(other) === tvgl.edgeId(edge));
      const absent = slice.edges.length < slice.total ? "Not among the strongest" : "Absent";
      const value = now ? signed(now.weight) : absent;
      return { head: heading(tvgl.edgeName(edge, nodes), `${value} at this time`) };
    }
    const own = slice.edges.filter((other) => tvgl.touches(other, node));
    const facts = [nodes[node].title, page.groupOf(node), tvgl.count(own.length, "edge")];
    return {
      head: heading(nodes[node].name, facts.filter(Boolean).join(" · ")),
      body: own.length ? weightTable(own, own.length) : [],
    };
  }

  const PANELS = { edges: edgesPanel, change: changePanel, inspect: inspectPanel };

  function show(state, changed) {
    const panel = PANELS[state.panel](state);
    if (!panel && !changed.has("panel")) return;
    const hadFocus = document.activeElement.closest("#details, #details-head");
    tvgl.byId("details-head").replaceChildren(...(panel?.head ?? []));
    tvgl.byId("details").replaceChildren(...(panel?.body ?? []));
    const body = tvgl.byId("details").parentElement;
    if (["panel", "node", "edge"].some((key) => changed.has(key))) body.scrollTop = 0;
    // The button that had the keyboard's focus is gone.
    if (hadFocus) body.focus({ preventScroll: true });
  }

  page.watch("result t frames panel change moment node edge colour theme".split(" "), show);
  window.addEventListener("themechange", () => page.update({ theme: {} }));
}
