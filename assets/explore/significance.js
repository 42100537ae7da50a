// Tests the shifts in the background, once the settings have been left alone for a moment.
{
  const page = tvgl.explore;
  const SIGNIFICANCE = 0.05;

  page.isSignificant = (t) => page.state.pValues?.[t] <= SIGNIFICANCE;

  const say = (words, title = "") => {
    Object.assign(tvgl.byId("test-status"), { textContent: words, title });
  };

  const test = tvgl.afterPause(900, () => {
    const { result, solving, pValues } = page.state;
    if (!page.isOpen || !result?.shifts.length || solving || pValues) return;
    page.ask("test", {}, (answer) => page.update({ pValues: answer }), {
      running: ({ fraction }) => say(`Testing: ${Math.round(100 * fraction)}%`),
      error: (words) => say("Not tested", words),
    });
  });

  page.watch(["result", "solving", "pValues"], ({ result, pValues }) => {
    tvgl.byId("significant-key").hidden = !pValues;
    if (!pValues) {
      say(result.shifts.length ? "Testing…" : "");
      return test();
    }
    const slices = Object.keys(pValues);
    const words = `${slices.filter(page.isSignificant).length} of ${slices.length} significant`;
    say(words, "At the 5% level, allowing for the search over all times");
  });
}
