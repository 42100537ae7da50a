// The regimes: their tab, their names and count, and the networks of those that are chosen.
import { byId, element, fill, findAll } from "../../../core/dom.mjs";
import { percent } from "../../../core/words.mjs";
import { button, hint } from "../../../views/lists.mjs";
import { regimeRow, runRow } from "../../../views/regimes.mjs";

/** They are looked for only once they lead or are asked for. @param {ExploreState} state */
function regimesWanted({ clock, count, names, panel, regime, regimes, found }) {
  const isOwn = count || regime.length || Object.keys(names).length;
  const isWanted = regimes || found?.regimesLead || isOwn || ["regimes", "now"].includes(panel);
  return isWanted && { clock: clock.key, view: { count, names } };
}

/** @param {ExploreState} state */
const chosenWanted = ({ clock, regimes, count, names, regime, runs }) =>
  regimes && regime.length && { clock: clock.key, view: { count, names, regime, runs } };

/** @param {Explore} page */
export function showRegimes(page) {
  /** @type {number | null} the count that gave those on the screen */
  let shown = null;
  page.follow("regimes", regimesWanted, {
    stay: true,
    error(words) {
      if (page.state.count === shown) return fill("regimes", hint(words));
      page.update({ count: shown });
      page.fail(words);
    },
  });
  page.lead(({ regimes }) => {
    if (!regimes) return;
    shown = page.state.count;
    if (page.state.regime.some((k) => !regimes.rows[k])) page.update({ regime: [], runs: [] });
  });
  page.follow("chosen", chosenWanted, {
    stay: true,
    error(words) {
      const { regime, runs } = page.state;
      page.showRegimes(runs.length ? regime : [], runs.slice(0, -1));
      page.fail(words);
    },
  });
  page.plots.picks.regime = (regime) => page.showRegimes([regime]);
  // These two tabs have a headline of their own.
  page.actions.panel = () => {
    const { panel, t, regime } = page.state;
    const away = { event: null, spike: null, node: null, edge: null };
    if (panel === "now") page.moveTo(Infinity, away);
    else if (panel === "regimes" && !regime.length) page.moveTo(t, away);
  };
  for (const part of [offerCount, showList, offerNames]) part(page);
}

/** @param {Explore} page */
function offerCount(page) {
  /** @param {number | null} count */
  const recount = (count) => {
    page.showRegimes([]);
    page.update({ count, notice: null });
  };
  const present = ({ count, regimes } = page.state) => count || regimes?.rows.length || 1;
  page.actions.fewer = () => recount(present() - 1);
  page.actions.more = () => recount(present() + 1);
  page.actions["usual-count"] = () => recount(null);
  page.watch((state) => {
    byId("fewer").toggleAttribute("disabled", present(state) <= 1 || !state.regimes);
    byId("more").toggleAttribute("disabled", present(state) >= (state.regimes?.most ?? 0));
  });
}

/** @param {number[]} chosen @param {number} one A third takes the second's place. */
const toggled = (chosen, one) =>
  chosen.includes(one) ? chosen.filter((other) => other !== one) : [...chosen.slice(0, 1), one];

/** @param {Explore} page */
function showList(page) {
  page.watch(({ running: { regimes: search }, regimes }) => {
    if (search && (!regimes || search.fraction != null))
      fill("regimes", hint(`Looking for regimes: ${percent(search)}`));
  });
  /** @type {Watcher<ExploreState>} */
  function draw({ regimes, regime, runs, cast, grouping }, was) {
    if (!regimes) return;
    const only = regime.length === 1 ? regime[0] : undefined;
    const rows = regimes.rows.map((each, k) => {
      const [isChosen, toggle] = [regime.includes(k), () => page.showRegimes(toggled(regime, k))];
      const row = regimeRow(each, cast, grouping, isChosen ? toggle : () => page.showRegimes([k]));
      row.ariaCurrent = isChosen ? "true" : null;
      const compare = button("Compare", toggle, "quiet small");
      compare.ariaLabel = `Compare with ${each.title}`;
      return element("div", "regime-item", row, regime.length > 0 && !isChosen && compare);
    });
    const bars = regimes.runs.map((run, number) => {
      const click = () => page.showRegimes(regime, toggled(runs, number));
      const row = runRow(run, regimes.rows, only, click);
      if (only != null) row.ariaPressed = String(runs.includes(number));
      return row;
    });
    if (bars.length > 1) rows.splice((only ?? -1) + 1, 0, element("div", "runs", bars));
    const hadFocus = byId("regimes").contains(document.activeElement);
    fill("regimes", rows);
    const current = findAll("#regimes :is([aria-pressed=true], [aria-current])").at(-1);
    if (regime !== was.regime) current?.scrollIntoView({ block: "nearest" });
    if (hadFocus) (current ?? findAll("#regimes button")[0]).focus({ preventScroll: true });
  }
  page.watch(draw, "dragged", "theme");
}

/** @param {Explore} page */
function offerNames(page) {
  /** @type {Regime | undefined} A name arrives after the click that leaves its box. */
  let named;
  byId("regime-name").addEventListener("focusin", () => {
    named = page.state.regimes?.rows[page.state.regime[0]];
  });
  page.changes["regime-name"] = (text) => {
    if (!named) return;
    const [{ key, keys }, name] = [named, String(text ?? "").trim()];
    const others = Object.entries(page.state.names).filter(([k]) => ![key, ...keys].includes(k));
    page.update({ names: Object.fromEntries(name ? [...others, [key, name]] : others) });
  };
  page.watch(({ regimes, regime }) =>
    page.controls.set("regime-name", { value: regimes?.rows[regime[0]]?.name ?? "" }),
  );
}
