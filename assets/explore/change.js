// Fetches the change into the chosen slice, whenever a view of it is open.
{
  const page = tvgl.explore;

  const isSwitch = (edge) => edge.change === "appeared" || edge.change === "vanished";

  // The edges to draw for a change. The largest sets the scale of the widths.
  function difference({ edges, total }) {
    const largest = Math.max(0.05, ...edges.map((edge) => Math.abs(edge.after - edge.before)));
    // However faint, a few edges that appeared or vanished must be seen; many would be a thicket.
    const least = Math.min(0.1, 1 / edges.filter(isSwitch).length);
    const drawn = edges.map((edge) => {
      const weight = edge.after - edge.before;
      const strength = 0.4 * Math.abs(weight / largest) ** 1.5 + (isSwitch(edge) ? least : 0);
      return { ...edge, weight, strength, kind: isSwitch(edge) ? edge.change : "changed" };
    });
    return { edges: drawn, total };
  }

  page.watch(["result", "t", "view", "panel", "pins"], ({ t, view, panel, pins, change }) => {
    const isWanted =
      panel === "change" || view === "change" || (view === "compare" && !pins.length);
    if (!isWanted || change?.t === t) return void tvgl.openQuestions.delete("change");
    page.ask("change", { t }, (answer) => {
      const sides = answer.frames.map(page.sliceOf);
      page.update({ change: { ...answer, sides, difference: difference(answer) } });
    });
  });
}
