// The regimes: their tab, their names and count, and the networks of those that are chosen.
import { withText } from "../../../core/address.mjs";
import { byId, element, fill, findAll } from "../../../core/dom.mjs";
import { percent } from "../../../core/words.mjs";
import { hint, smallButton } from "../../../views/lists.mjs";
import { regimeRow, runRow } from "../../../views/regimes.mjs";

/** @param {Explore} page */
export function showRegimes(page) {
  page.lead(({ regimes }) => {
    const isStale = regimes && page.state.regime.some((k) => !regimes.rows[k]);
    if (isStale) page.update({ regime: [], runs: [] });
  });
  page.plots.picks.regime = (regime) => page.showRegimes([regime]);
  // These two tabs have a headline of their own.
  page.actions.panel = () => {
    const { panel, t, regime } = page.state;
    const away = { event: null, spike: null, node: null, edge: null };
    if (panel === "now") page.moveTo(Infinity, away);
    else if (panel === "regimes" && !regime.length) page.moveTo(t, away);
  };

  const chosen = ({ regimes, regime } = page.state) => regimes?.rows[regime[0]];
  page.onTyped("regime-name", chosen, ({ key, keys }, name) =>
    page.update({ names: withText(page.state.names, key, name, keys) }),
  );
  page.watch((state) => page.controls.set("regime-name", { value: chosen(state)?.name ?? "" }));
  offerCount(page);
  showList(page);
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
  page.watch(({ running: { regimes: search }, regimes, refused }) => {
    const words = search ? `Looking for regimes: ${percent(search)}` : refused.regimes;
    if (!regimes || search?.fraction != null) fill("regimes", words && hint(words));
  });
  page.watch(({ regimes, regime, runs, cast, grouping, dragged }, was) => {
    if (!regimes) return;
    const only = regime.length === 1 ? regime[0] : undefined;
    const look = { nodes: cast.nodes, grouping, dragged };
    const rows = regimes.rows.map((each, k) => {
      const [isChosen, toggle] = [regime.includes(k), () => page.showRegimes(toggled(regime, k))];
      const row = regimeRow(each, look, isChosen ? toggle : () => page.showRegimes([k]));
      row.ariaCurrent = isChosen ? "true" : null;
      const compare = smallButton("Compare", toggle);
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
  }, "theme");
}
