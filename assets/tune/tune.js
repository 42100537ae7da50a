// The Tune page. It asks for one map at a time, and keeps the best that it has of each penalty.
{
  const { element, count, byId } = tvgl;
  let query, inUse, penalties, maps, comparing;

  const page = (tvgl.tune = {
    // A link to the main page that does not load the whole dashboard again.
    link: (href, attributes, ...children) =>
      element("a", { ...attributes, href, click: follow }, ...children),

    controlChanged(name, value) {
      if (!query || value === query[name]) return;
      if (name === "data") {
        const search = `?${new URLSearchParams({ data: value })}`;
        tvgl.rememberAnalysis(search);
        return tvgl.navigate(`/tune${search}&criterion=${query.criterion}`);
      }
      query = { ...query, [name]: value };
      if (name !== "penalty") maps = {};
      const kept = query.penalty === inUse.penalty ? query : { ...query, beta: "auto" };
      history.replaceState({}, "", `/tune?${new URLSearchParams(kept)}`);
      show();
      askNext();
    },
  });

  function follow(event) {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    tvgl.navigate(event.currentTarget.getAttribute("href"));
  }

  // The quick search comes first, then those of any other penalties, and the whole map last.
  function askNext() {
    const wanted = [query.penalty, ...(comparing ? Object.keys(penalties) : [])];
    const unsearched = wanted.find((name) => !maps[name]);
    const [penalty, whole] = [unsearched ?? query.penalty, !unsearched];
    byId("tune-error").textContent = "";
    if (maps[penalty]?.whole) {
      tvgl.openQuestions.delete("tune-map");
      return showProgress(null);
    }
    showProgress(penalty);
    tvgl.ask("tune-map", { query: { ...query, penalty }, whole }, {
      running: (progress) => showProgress(penalty, progress),
      answer(map) {
        maps[penalty] = map;
        show(penalty === query.penalty);
        askNext();
      },
      error(words) {
        comparing = false;
        show(false);
        showProgress(null);
        byId("tune-error").textContent = words;
      },
    });
  }

  function showProgress(penalty, { fraction, message } = {}) {
    const bar = element("progress", { value: fraction || null, "aria-label": "Progress" });
    const own = penalty === query.penalty;
    const [searching, filling] = [own && !maps[penalty], own && maps[penalty]];
    byId("tune-progress").replaceChildren(...(searching ? [message || "Starting", bar] : []));
    byId("tune-filling").replaceChildren(...(filling ? ["Scoring the rest", bar] : []));
    byId("tune-map").setAttribute("aria-busy", own);
    if (penalty && !own) {
      document.querySelector(`[data-tuned="${penalty}"] .standing`).replaceChildren(bar);
    }
  }

  function show(redraw = true) {
    const map = maps[query.penalty];
    for (const line of document.querySelectorAll("[data-criterion]")) {
      line.hidden = line.dataset.criterion !== query.criterion;
    }
    showPenalties();
    if (!redraw) return;
    byId("tune-subject").textContent = penalties[query.penalty];
    byId("tune-warning").textContent = map?.warning ?? "";
    byId("tune-map").inert = !map;
    const notes = (map?.notes ?? []).map((note) => element("li", {}, note));
    byId("tune-notes").replaceChildren(element("ul", {}, notes));
    showBest(map?.rows.flat().find((cell) => cell.best));
    const same = ["penalty", "window"].every((name) => query[name] === inUse[name]);
    if (map) tvgl.drawTuneMap(map, same ? inUse : null);
  }

  function showBest(cell) {
    const figure = (name, value) =>
      element("div", {}, element("dt", {}, name), element("dd", {}, cell ? value : "–"));
    const use = { id: "tune-use", class: "button primary" };
    byId("tune-best").replaceChildren(
      element("dl", {}, figure("Sparsity λ", cell?.lam), figure("Stability β", cell?.beta)),
      element("p", { class: "hint" }, cell ? summary(cell) : "Waiting for the map."),
      cell
        ? page.link(cell.address, use, "Use these settings")
        : element("button", { class: use.class, disabled: "" }, "Use these settings"),
    );
  }

  const summary = (cell) =>
    `${tvgl.tuneWords.edges(cell)} in an average slice, and ${count(cell.shifts, "shift")}.`;

  const bestBadge = () => element("span", { class: "badge good" }, "Best");

  function showPenalties() {
    const scores = Object.values(maps).map((map) => map.score);
    for (const button of document.querySelectorAll("[data-tuned]")) {
      const map = maps[button.dataset.tuned];
      const excess = map && map.score - Math.min(...scores);
      const cell = map?.rows.flat().find((other) => other.best);
      const standing = excess ? tvgl.tuneWords.excess(excess) : bestBadge();
      const place = cell ? tvgl.tuneWords.place(cell) : "Not scored yet";
      button.setAttribute("aria-pressed", button.dataset.tuned === query.penalty);
      button.querySelector("small").textContent = place;
      button.querySelector(".standing").replaceChildren(map && scores.length > 1 ? standing : "");
    }
    const complete = scores.length === Object.keys(penalties).length;
    byId("tune-compare").hidden = complete;
    byId("tune-compare").textContent = comparing ? "Stop comparing" : "Compare all five";
  }

  const penaltyButton = ([name, words]) =>
    element(
      "button",
      { "data-tuned": name, click: () => tvgl.setProps("tune-penalty", { value: name }) },
      element("span", {}, words, element("small")),
      element("span", { class: "standing" }),
    );

  function toggleComparing() {
    comparing = !comparing;
    showPenalties();
    askNext();
  }

  window.dash_clientside.tune = {
    open(opening) {
      tvgl.whenFound(document.body, () => byId("tune-compare"), (compare) => {
        ({ query, penalties } = opening);
        [inUse, maps, comparing] = [query, {}, false];
        byId("tune-penalties").replaceChildren(...Object.entries(penalties).map(penaltyButton));
        compare.addEventListener("click", toggleComparing);
        show();
        askNext();
      });
      return window.dash_clientside.no_update;
    },
  };
}
