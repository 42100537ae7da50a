// Keeps the state in the address, so that a reload, Back or a pasted link restores the view.
{
  const page = tvgl.explore;
  // The server reads these: see tvgl/dashboard/url.py.
  const SETTINGS = "data penalty window transform lam beta refine detrend lags".split(" ");
  // The first of each is the default, which the address leaves out.
  const CHOICES = {
    view: ["network", "change", "compare", "matrix"],
    panel: ["edges", "change", "inspect"],
    measure: ["all", "structure"],
    baselines: ["off", "on"],
    rows: ["top", "all"],
    size: ["usual", "large"],
    colour: [null, "none", "group", "community"],
    edges: [null, "50", "150", "500", "1000", "all"],
  };
  // Browsers refuse a page that rewrites its address too often.
  const REST_MILLISECONDS = 350;
  let isNewEntry = false;
  let lastWritten = -Infinity;
  let timer;

  page.readAddress = () => {
    const query = new URLSearchParams(location.search);
    const list = (name) => (query.get(name) ?? "").split(",");
    const numbers = (name) =>
      list(name)
        .filter((text) => /^\d{1,9}$/.test(text))
        .map(Number);
    const [source, target, lag] = numbers("edge");
    const [from, to] = list("span").map(parseFloat);
    const state = {
      settings: Object.fromEntries([...query].filter(([name]) => SETTINGS.includes(name))),
      t: numbers("t")[0] ?? 0,
      at: query.get("at")?.slice(0, 60) || null,
      pins: [...new Set(numbers("pins"))].slice(0, 3),
      node: numbers("node")[0] ?? null,
      edge: lag == null ? null : { source, target, lag },
      span: -1e14 < from && from < to && to < 1e14 ? [from, to] : null,
    };
    for (const [name, values] of Object.entries(CHOICES)) {
      state[name] = values.includes(query.get(name)) ? query.get(name) : values[0];
    }
    isNewEntry = false;
    return state;
  };

  // Makes the next change of state a step that Back undoes.
  page.markHistory = () => {
    if (timer) write();
    isNewEntry = true;
  };

  function write() {
    clearTimeout(timer);
    timer = null;
    const { state } = page;
    if (!page.isOpen || !state.result) return;
    const query = new URLSearchParams(state.result.asked);
    const edge = state.edge && [state.edge.source, state.edge.target, state.edge.lag];
    const { t, at, pins, node, span } = state;
    for (const [name, value] of Object.entries({ t, at, pins, node, edge, span })) {
      if (String(value ?? "")) query.set(name, value);
    }
    for (const [name, values] of Object.entries(CHOICES)) {
      if (state[name] !== values[0]) query.set(name, state[name]);
    }
    const search = `?${query}`.replaceAll("%2C", ",");
    const method = isNewEntry ? "pushState" : "replaceState";
    if (search !== location.search) history[method]({}, "", search);
    tvgl.rememberAnalysis(search);
    isNewEntry = false;
    lastWritten = performance.now();
  }

  page.watch(["result", "t", "at", "pins", "node", "edge", "span", ...Object.keys(CHOICES)], () => {
    const wait = lastWritten + REST_MILLISECONDS - performance.now();
    if (isNewEntry || wait <= 0) write();
    else timer ??= setTimeout(write, wait);
  });

  // Leaving by a link must not lose the last move.
  document.addEventListener("pointerdown", () => timer && write(), true);
}
