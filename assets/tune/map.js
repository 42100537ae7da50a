// The λ × β map, as a table of links: it reads aloud, and the arrow keys walk it.
{
  const { element, count, byId } = tvgl;
  const MOVES = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0] };
  const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

  const words = (tvgl.tuneWords = {
    excess(excess) {
      if (excess == null) return "–";
      return `+${excess < 10_000 ? excess.toFixed(+(excess < 10)) : compact.format(excess)}`;
    },
    edges: ({ edges }) => count(+edges.toFixed(+(edges < 10)), "edge"),
    place: ({ lam, beta }) => `λ = ${lam}, β = ${beta}`,
  });

  const describe = (cell, inUse, whole) =>
    [
      words.place(cell),
      `${whole ? "" : "About "}${words.edges(cell)} a slice, ${count(cell.shifts, "shift")}`,
      cell.best ? "The best score" : `${words.excess(cell.excess)} behind the best score`,
      inUse && "Nearest to the settings in use",
      !cell.converged && "The solver stopped early, so the score is rough",
    ].filter(Boolean);

  const showTip = (link, lines) => {
    const tip = byId("tune-tip");
    tip.replaceChildren(...lines.map((line) => element("div", {}, line)));
    tip.hidden = false;
    const [stage, cell] = [byId("tune-stage"), link].map((part) => part.getBoundingClientRect());
    const left = cell.left - stage.left + (cell.width - tip.offsetWidth) / 2;
    const above = cell.top - stage.top - tip.offsetHeight - 4;
    tip.style.left = `${Math.max(4, Math.min(left, stage.width - tip.offsetWidth - 4))}px`;
    tip.style.top = `${above < 0 ? cell.bottom - stage.top + 4 : above}px`;
  };
  const hideTip = () => byId("tune-tip")?.setAttribute("hidden", "");

  const cellLink = (cell, inUse, whole) => {
    if (!cell.address) return element("span", { class: "cell unscored" });
    const lines = describe(cell, inUse, whole);
    const link = tvgl.tune.link(cell.address, {
      class: `cell${cell.best ? " best" : ""}${inUse ? " in-use" : ""}`,
      style: `--heat: ${cell.heat ** 1.5}`,
      "data-place": words.place(cell),
      tabindex: cell.best ? 0 : -1,
      "aria-label": lines.join(". "),
      pointerenter: () => showTip(link, lines),
      focus: () => showTip(link, lines),
      pointerleave: hideTip,
      blur: hideTip,
    });
    const score = cell.best ? "Best" : (cell.converged ? "" : "≈") + words.excess(cell.excess);
    link.append(
      element("b", {}, score),
      element("small", {}, words.edges(cell)),
      element("small", {}, count(cell.shifts, "shift")),
    );
    return link;
  };

  // The cell nearest to `settings` on the map's log scales, if they lie on the map at all.
  const nearest = (cells, { lam, beta }) => {
    const away = (cell) => Math.hypot(2 * Math.log(cell.lam / lam), Math.log(cell.beta / beta));
    const closest = cells.reduce((a, b) => (away(b) < away(a) ? b : a));
    return away(closest) < 0.8 ? closest : null;
  };

  const walk = (event) => {
    if (event.key === "Escape") hideTip();
    const move = MOVES[event.key];
    if (!move) return;
    event.preventDefault();
    const place = event.target.closest("td");
    const row = place.closest("tbody").rows[place.parentElement.sectionRowIndex + move[0]];
    const next = row?.cells[place.cellIndex + move[1]]?.querySelector("a");
    if (next) moveFocus(next);
  };

  // The map is one stop for the Tab key.
  const moveFocus = (link) => {
    byId("tune-map").querySelector("[tabindex='0']").tabIndex = -1;
    link.tabIndex = 0;
    link.focus();
  };

  // `settings` are those in use, or null if they belong to another map.
  tvgl.drawTuneMap = ({ rows, whole }, settings) => {
    const inUse = settings && nearest(rows.flat(), settings);
    const line = (cells) =>
      element(
        "tr",
        {},
        element("th", { scope: "row" }, cells[0].beta),
        cells.map((cell) => element("td", {}, cellLink(cell, cell === inUse, whole))),
      );
    const lams = rows[0].map((cell) => element("th", { scope: "col" }, cell.lam));
    const focused = document.activeElement.dataset.place;
    hideTip();
    byId("tune-map").replaceChildren(
      element(
        "table",
        { "aria-label": "Scores, with a row for each β and a column for each λ", keydown: walk },
        element("tbody", {}, rows.map(line)),
        element("tfoot", {}, element("tr", {}, element("td"), lams)),
      ),
    );
    const again = byId("tune-map").querySelector(`[data-place="${focused}"]`);
    if (again) moveFocus(again);
  };
}
