// Asks for a solve whenever the settings change. The old picture stays until the new one is ready.
{
  const page = tvgl.explore;
  const OUTDATED = ["form", "frames", "whole-frames", "charts", "change", "series", "moment"];

  // `changes` are parameters of the address. Another data set starts from its own defaults.
  // `remark` is [words, kind] of a notice to show with the new picture.
  page.changeSettings = (changes, remark) => {
    page.state.settings = "data" in changes ? changes : { ...page.state.settings, ...changes };
    solve(remark);
  };

  page.onOpen(() => solve());

  function solve(remark) {
    const { settings, result, cast, clock, t, measure, rows, room, span } = page.state;
    const isOtherData = result && settings.data !== result.query.data;
    const question = {
      query: settings,
      t: isOtherData ? 0 : t,
      cast: cast?.key,
      clock: clock?.key,
      form: result?.slicing,
      options: { measure, rows, room, span: isOtherData ? null : span },
    };
    page.notify("");
    for (const name of ["form", "auto", "test", "baselines"]) tvgl.openQuestions.delete(name);
    let isSlow = false;
    tvgl.ask("analysis", question, {
      running(progress) {
        if (!isSlow) askForm(settings);
        isSlow = true;
        page.showProgress(progress);
      },
      answer: (answer) => accept(answer, settings, remark),
      error: (words) => refuse(words, settings),
    });
    page.update({ solving: true });
  }

  // The analysis reports any fault in the settings, so this need not.
  const askForm = (query) =>
    tvgl.ask("form", { query }, { answer: (form) => page.update({ form }), error() {} });

  function accept(result, settings, remark = [""]) {
    const old = page.state;
    const [cast, clock] = [result.cast ?? old.cast, result.clock ?? old.clock];
    result.asked = { data: result.query.data, ...settings };
    result.form.choices.window ??= old.result.form.choices.window;
    if (old.result) page.markHistory();
    // Whatever was still to come is about the old result.
    for (const name of OUTDATED) tvgl.openQuestions.delete(name);
    page.showProgress(null);
    page.notify(...(result.advice ? [result.advice, "warning"] : remark));
    page.storeFrames(result.block, cast, true);
    page.update({
      ...carriedOver(old, result, cast, clock),
      result,
      cast,
      clock,
      form: result.form,
      settings: result.asked,
      solving: false,
      change: null,
      moment: null,
      pValues: null,
      overlaid: false,
    });
  }

  // The chosen times and selection, as far as they mean something in the new result.
  function carriedOver(old, result, cast, clock) {
    if (old.result && old.result.query.data !== result.query.data) {
      const defaults = { view: "network", panel: "edges", colour: null, edges: null, span: null };
      return { t: 0, at: null, pins: [], node: null, edge: null, ...defaults };
    }
    const sameTime = (t) =>
      old.result && clock !== old.clock
        ? Math.max(
            0,
            clock.positions.findLastIndex((start) => start <= old.clock.positions[t]),
          )
        : Math.min(t, clock.positions.length - 1);
    const exists = (node) => node < cast.nodes.length && (!old.result || cast === old.cast);
    const { node, edge } = old;
    const endsExist = edge && exists(edge.source) && exists(edge.target);
    const overlaps = ([from, to]) => to > clock.positions[0] && from < clock.positions.at(-1);
    return {
      span: old.span && overlaps(old.span) ? old.span : null,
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
      tvgl.openQuestions.delete("form");
      page.update({ form: { ...result.form }, settings: result.asked, solving: false });
      page.notify(`${words} The settings are back as they were.`, "error", ["Try again", retry]);
    } else {
      askForm(settings);
      tvgl.byId("status").textContent = words;
      page.notify(words, "error", ["Start afresh", () => tvgl.navigate("/")]);
    }
  }
}
