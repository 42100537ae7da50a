// The regimes: their tab, their names and count, and the networks of those that are chosen.
import { byId, element, fill, findAll } from "../../../core/dom.mjs";
import { sliceOf } from "../../../core/edges.mjs";
import { forget } from "../../../core/questions.mjs";
import { percent } from "../../../core/words.mjs";
import { button, hint } from "../../../views/lists.mjs";
import { regimeRow, runRow } from "../../../views/regimes.mjs";
import { sidesOf } from "../evidence.mjs";

/** @param {Explore} page */
export function showRegimes(page) {
  fetchRegimes(page);
  fetchChosen(page);
  showList(page);
  offerNames(page);
  if (page.plots) page.plots.pickRegime = (regime) => page.showRegimes([regime]);
  // These two tabs have a headline of their own.
  page.actions.panel = () => {
    const { panel, t, clock } = page.state;
    const away = { event: null, spike: null, node: null, edge: null };
    if (panel === "now") page.moveTo(clock.labels.length - 1, away);
    else if (panel === "regimes" && !page.state.regime.length) page.moveTo(t, away);
  };
}

/** @param {Explore} page They are looked for only once they lead or are asked for. */
function fetchRegimes(page) {
  /** @type {unknown[]} */
  let asked = [];
  /** @type {number | null} the count of those on the screen */
  let shown = null;
  const keys = /** @type {const} */ (["result", "count", "names", "panel", "regime"]);
  page.watch([...keys, "regimesLead"], async (state) => {
    const { result, clock, count, names, panel, regime, regimes, regimesLead } = state;
    const isOwn = count || regime.length || Object.keys(names).length;
    if (!(regimes || regimesLead || isOwn || ["regimes", "now"].includes(panel))) return;
    const subject = [result.subject, clock, count, names];
    if (subject.every((part, at) => part === asked[at])) return;
    asked = subject;
    /** @param {Progress} progress */
    const running = (progress) =>
      fill("regimes", hint(`Looking for regimes: ${percent(progress)}`));
    /** @param {string} words */
    const error = (words) => {
      if (count === shown) return fill("regimes", hint(words));
      page.update({ count: shown });
      page.fail(words);
    };
    if (!regimes) running({});
    const found = await page.ask("regimes", page.viewQuery, { running, error });
    shown = count;
    const isStale = page.state.regime.some((k) => k >= found.rows.length);
    page.update({ regimes: found, ...(isStale && { regime: [], runs: [] }) });
  });

  /** @param {number | null} count */
  const recount = (count) => {
    page.showRegimes([]);
    page.notify("");
    page.update({ count });
  };
  const present = () => page.state.count || page.state.regimes?.rows.length || 1;
  page.actions.fewer = () => recount(present() - 1);
  page.actions.more = () => recount(present() + 1);
  page.actions["usual-count"] = () => recount(null);
  page.watch(["regimes", "count"], ({ regimes }) => {
    byId("fewer").toggleAttribute("disabled", !regimes || present() <= 1);
    byId("more").toggleAttribute("disabled", !regimes || present() >= regimes.most);
  });
}

/** @param {Explore} page */
function fetchChosen(page) {
  page.watch(["regimes", "regime", "runs", "result"], async (state) => {
    const { regimes, regime, runs, cast, periods } = state;
    if (!regime.length || !regimes) {
      page.update({ pooled: null, ...(periods.length < 2 && { compared: null }) });
      return forget("chosen");
    }
    const running = () => page.update({ progress: { message: "Pooling the visits" } });
    /** @param {string} words */
    const error = (words) => {
      page.showRegimes(runs.length ? regime : [], runs.slice(0, -1));
      page.fail(words);
    };
    const answer = await page.ask("chosen", page.viewQuery, { running, error });
    const [[frame], [label]] = [answer.frames, answer.labels];
    const compared = "sentence" in answer ? sidesOf(answer, cast) : null;
    const pooled = compared ? null : { ...sliceOf(frame, cast.nodes.length), label };
    page.update({ pooled, compared, progress: null });
  });
}

/** @param {number[]} chosen @param {number} one A third takes the second's place. */
const toggled = (chosen, one) =>
  chosen.includes(one) ? chosen.filter((other) => other !== one) : [...chosen.slice(0, 1), one];

/** @param {Explore} page */
function showList(page) {
  const keys = /** @type {const} */ (["regimes", "regime", "runs", "grouping", "dragged", "theme"]);
  page.watch([...keys], ({ regimes, regime, runs, cast, grouping }, changed) => {
    if (!regimes) return;
    const only = regime.length === 1 ? regime[0] : undefined;
    const rows = regimes.rows.map((each, k) => {
      const isChosen = regime.includes(k);
      const click = () => page.showRegimes(isChosen ? toggled(regime, k) : [k]);
      const row = regimeRow(each, cast.nodes, grouping, click);
      row.ariaCurrent = isChosen ? "true" : null;
      const compare = button("Compare", () => page.showRegimes(toggled(regime, k)), "quiet small");
      compare.ariaLabel = `Compare with ${each.title}`;
      return element(
        "div",
        { class: "regime-item" },
        row,
        regime.length > 0 && !isChosen && compare,
      );
    });
    const bars = regimes.runs.map((run, number) => {
      const click = () => page.showRegimes(regime, toggled(runs, number));
      const row = runRow(run, regimes.rows, only, click);
      if (only != null) row.ariaPressed = String(runs.includes(number));
      return row;
    });
    if (bars.length > 1)
      rows.splice(only == null ? 0 : only + 1, 0, element("div", { class: "runs" }, bars));
    const hadFocus = byId("regimes").contains(document.activeElement);
    fill("regimes", rows);
    const [current] = findAll("[aria-pressed=true], [aria-current]", byId("regimes")).slice(-1);
    if (changed.has("regime")) current?.scrollIntoView({ block: "nearest" });
    if (hadFocus) (current ?? findAll("button", byId("regimes"))[0]).focus({ preventScroll: true });
  });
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
  page.watch(["regimes", "regime"], ({ regimes, regime }) =>
    page.controls.set("regime-name", { value: regimes?.rows[regime[0]]?.name ?? "" }),
  );
}
