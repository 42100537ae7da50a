// Regimes in words and small pictures: their rows, the runs' shares of them, and the headline.
import { element } from "../core/dom.mjs";
import { sliceOf } from "../core/edges.mjs";
import { percent } from "../core/words.mjs";
import { headline, row } from "./events.mjs";
import { thumbnail } from "./thumbnail.mjs";

/** @param {Regime} regime @param {string} [title] */
export const regimeTitle = ({ colour, title: own }, title = own) =>
  element("b", { class: "regime-title", style: `--type: ${colour}` }, title);

/** @param {Regime} regime @param {string} facts @param {string} [title] */
export const regimeHeadline = (regime, facts, title) =>
  headline(regime.text, regimeTitle(regime, title), facts);

/** @param {Regime} regime @param {Omit<import("./network.mjs").Drawing, "edges">} look @param {() => void} click */
export function regimeRow(regime, look, click) {
  const made = row("regime", [regimeTitle(regime), regime.facts], regime.text, click);
  const { edges } = sliceOf(regime.frame, look);
  made.prepend(thumbnail({ ...look, edges }, look.nodes.length > 12 ? 1.3 : 1.8));
  return made;
}

/**
 * A bar of the run's shares. With a `regime`, it is a button for the run's own network in that.
 * @param {Regimes["runs"][0]} run @param {Regime[]} regimes @param {number | undefined} regime
 * @param {() => void} click
 */
export function runRow({ name, shares }, regimes, regime, click) {
  const words = shares.map((fraction, k) => `${regimes[k].title}: ${percent({ fraction })}`);
  const parts = regimes.map(({ colour }, k) =>
    element("i", { style: `flex: ${shares[k]}; background: ${colour}`, title: words[k] }),
  );
  const bar = element("span", { class: "shares", role: "img", "aria-label": words.join() }, parts);
  const label = element("span", { title: name }, `Run ${name}`);
  if (regime == null) return element("div", "run", label, bar);
  const title = "Show this run’s network in this regime. Choose two runs to compare them.";
  const look = { class: "run", title, click, disabled: shares[regime] ? null : "" };
  return element("button", look, label, bar, percent({ fraction: shares[regime] }));
}
