// The switch that lays the paper's two baselines over the deviation.
{
  const page = tvgl.explore;

  page.actions.baselines = () => {
    page.update({ baselines: page.state.baselines === "on" ? "off" : "on" });
  };

  const say = (words) => (tvgl.byId("baselines").textContent = words);

  page.watch(["result", "solving", "baselines"], ({ baselines, solving }) => {
    tvgl.byId("baselines").setAttribute("aria-checked", baselines === "on");
    tvgl.openQuestions.delete("baselines");
    say("Baselines");
    if (baselines === "off") return page.update({ overlaid: false });
    if (solving) return;
    const overlay = () => {
      say("Baselines");
      page.update({ overlaid: true });
    };
    page.ask("baselines", {}, overlay, {
      running: ({ fraction }) => say(`Baselines: ${Math.round(100 * fraction)}%`),
      error: (words) => {
        page.update({ baselines: "off" });
        page.notify(words, "error");
      },
    });
  });

  page.watch(["overlaid"], ({ overlaid }) => (tvgl.byId("baseline-keys").hidden = !overlaid));
}
