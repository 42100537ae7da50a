// Asks for a solve whenever the settings change. The old picture stays until the new one is ready.
{
  const page = tvgl.explore;

  // `changes` are parameters of the address. Another data set starts from its own defaults.
  page.changeSettings = (changes) => {
    page.state.settings = "data" in changes ? changes : { ...page.state.settings, ...changes };
    solve();
  };

  page.onOpen(solve);

  function solve() {
    const { settings, result, cast, clock, t } = page.state;
    const isOtherData = result && settings.data !== result.query.data;
    const question = {
      query: settings,
      t: isOtherData ? 0 : t,
      cast: cast?.key,
      clock: clock?.key,
      options: { ...page.chartOptions(), significant: [], ...(isOtherData && { span: null }) },
    };
    page.notify("");
    tvgl.ask("analysis", question, {
      running: page.showProgress,
      answer: (answer) => accept(answer, settings),
      error: (words) => refuse(words, settings),
    });
    page.update({ solving: true });
  }

  function accept(result, settings) {
    const old = page.state;
    const [cast, clock] = [result.cast ?? old.cast, result.clock ?? old.clock];
    result.asked = { data: result.query.data, ...settings };
    if (old.result) page.markHistory();
    // Whatever was still to come is about the old result.
    tvgl.openQuestions.clear();
    page.showProgress(null);
    page.notify(result.advice, "warning");
    page.storeFrames(result.block, cast, true);
    page.update({
      ...carriedOver(old, result, cast, clock),
      result,
      cast,
      clock,
      settings: result.asked,
      solving: false,
      change: null,
      moment: null,
      pValues: null,
    });
  }

  // The chosen times and selection, as far as they mean something in the new result.
  function carriedOver(old, result, cast, clock) {
    if (old.result && old.result.query.data !== result.query.data) {
      const defaults = { view: "network", panel: "edges", colour: null, edges: null, span: null };
      return { t: 0, pins: [], node: null, edge: null, ...defaults };
    }
    const sameTime = (t) =>
      old.result && clock !== old.clock
        ? Math.max(0, clock.positions.findLastIndex((start) => start <= old.clock.positions[t]))
        : Math.min(t, clock.positions.length - 1);
    const exists = (node) => node < cast.nodes.length && (!old.result || cast === old.cast);
    const { node, edge } = old;
    const endsExist = edge && exists(edge.source) && exists(edge.target);
    return {
      t: sameTime(old.t),
      pins: [...new Set(old.pins.map(sameTime))],
      node: node != null && exists(node) ? node : null,
      edge: endsExist && edge.lag <= Number(result.query.lags) ? edge : null,
    };
  }

  function refuse(words, settings) {
    const { result } = page.state;
    const retry = () => {
      page.state.settings = settings;
      solve();
    };
    page.showProgress(null);
    if (result) {
      page.update({ settings: result.asked, solving: false });
      page.notify(`${words} The settings are back as they were.`, "error", ["Try again", retry]);
    } else {
      tvgl.byId("status").textContent = words;
      page.notify(words, "error", ["Start afresh", () => tvgl.navigate("/")]);
    }
  }
}
