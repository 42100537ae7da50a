// Export PNG, all in the browser.
import { byId, findAll, saveFile, until } from "../../core/dom.mjs";
import { openQuestions } from "../../core/questions.mjs";
import { matrixFigure } from "../../views/matrix.mjs";
import { legend, networks, plot, stack, text } from "../../views/picture.mjs";

/** @param {string} selector */
const legendIn = (selector) =>
  legend(findAll(`${selector} .legend-item:not([hidden], [hidden] *)`));

/** @type {Record<string, (page: Explore, isAlone: boolean) => Promise<import("../../views/picture.mjs").Part[]>>} */
const PANELS = {
  async network({ state: { view, change, showsChange, slice, cast, charts }, networks: views }) {
    const sentence = showsChange && change ? change.sentence : "";
    const remarks = [text(sentence), text(byId("hidden-edges").textContent)];
    const signs = legendIn(".network-card");
    if (view === "matrix") {
      const matrix = matrixFigure(slice?.edges ?? [], cast, charts.deviation);
      return [...remarks, await plot(matrix, 620), signs];
    }
    const shown = Object.values(views).filter(({ box }) => box.offsetWidth);
    return [...remarks, await networks(shown), signs, legendIn("#group-legend")];
  },
  async deviation({ state: { measure, charts }, position }, isAlone) {
    const title = `Temporal deviation${measure === "structure" ? " (structure only)" : ""}`;
    const picture = await plot(charts.deviation, isAlone ? 320 : 150, position);
    return [text(title, 14, 600), picture, legendIn("#deviation-legend")];
  },
  async heatmap({ state: { charts }, position }, isAlone) {
    const title = "Perturbed nodes: each node’s own share of a change, from faint to pink";
    return [text(title, 14, 600), await plot(charts.heatmap, isAlone ? 420 : 270, position)];
  },
};

/** @param {Explore} page */
export function offerPictures(page) {
  /** @param {string[]} names */
  async function save(names) {
    const isComing = () => openQuestions.has("change") || openQuestions.has("charts");
    await until(() => globalThis.Plotly && !isComing(), page.signal);
    const [{ result, moment, t }, isAlone] = [page.state, names.length === 1];
    const time = moment?.inferred ? `${moment.label} (inferred)` : page.labelOf(t);
    const parts = [text(`${result.title} · ${time}`, 20, 650), text(result.caption)];
    for (const name of names) parts.push({ height: 12 }, ...(await PANELS[name](page, isAlone)));
    const words = `tvgl ${isAlone ? names[0] : ""} ${result.title.slice(0, 50)} ${time}`;
    const name = words.match(/[\p{L}\p{N}]+/gu)?.join("-");
    stack(parts).toBlob((blob) => blob && saveFile(blob, `${name}.png`.toLowerCase()));
  }
  page.actions.png = () => save(Object.keys(PANELS));
  for (const name of Object.keys(PANELS)) page.actions[`png-${name}`] = () => save([name]);
}
