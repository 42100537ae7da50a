// Pictures and the animation, all made in the browser.
import { findAll, painted, saveFile, until } from "../../core/dom.mjs";
import { capital, dotted } from "../../core/words.mjs";
import { record } from "../../views/film.mjs";
import { matrixFigure } from "../../views/matrix.mjs";
import * as draw from "../../views/picture.mjs";
import { headlineOf } from "./findings/headline.mjs";

const MOST_FRAMES = 150;
const SHOWN_KEYS = ":is(.legend-item, .hidden-edges):not(:empty, [hidden], [hidden] *)";
/** A picture does not wait for these questions. */
const ASIDE = ["analysis", "form", "found", "auto", "overlaid", "download"];

/** @param {string} selector */
const legendIn = (selector) => draw.legend(findAll(`${selector} ${SHOWN_KEYS}`));

/** @typedef {(name: string, heightAlone: number, height: number) => Promise<Part>} Plotted */

/** @type {Record<string, (page: Explore, plot: Plotted) => Promise<Part[]>>} */
const PANELS = {
  async network({ state, networks }) {
    const { view, change, showsChange, compared, slice, cast, grouping, charts } = state;
    const sentence = draw.text(showsChange && change && !compared ? change.sentence : "");
    const signs = legendIn(".network-card .card-foot");
    if (view === "matrix" && slice && charts) {
      const matrix = matrixFigure(slice.edges, cast, grouping, charts.deviation);
      return [sentence, await draw.plot(matrix, 620), signs];
    }
    const shown = Object.values(networks).filter(({ box }) => box.offsetWidth);
    return [sentence, draw.networks(shown), signs, legendIn("#group-legend")];
  },
  async evidence({ state: { regimes, series } }, plot) {
    const hasRibbon = series?.data.some(({ name }) => name === "Regimes");
    return [draw.swatches((hasRibbon && regimes?.rows) || []), await plot("series", 520, 320)];
  },
  async deviation({ state: { measure } }, plot) {
    const title = `Temporal deviation${measure === "structure" ? " (structure only)" : ""}`;
    const keys = legendIn("#deviation-legend");
    return [draw.text(title, 14, 600), await plot("deviation", 320, 130), keys];
  },
  async heatmap({ state: { check } }, plot) {
    const title = check
      ? "Outside normal: amber is just over a signal’s limit, and red eight times it"
      : "Perturbed nodes: each node’s own share of a change, from faint to pink";
    return [draw.text(title, 14, 600), await plot("heatmap", 420, 250)];
  },
};

/** @param {ExploreState} state */
const timeOf = ({ heading, moment, clock, t }) =>
  heading ?? (moment?.inferred ? `${moment.label} (inferred)` : clock.labels[t]);

/** @param {Explore} page @param {string[]} names of panels */
async function picture(page, names) {
  const { state } = page;
  const isFinal = () =>
    !state.provisional && Object.keys(state.running).every((name) => ASIDE.includes(name));
  await until(() => globalThis.Plotly && state.slice && isFinal(), page.signal);
  const { result, finding, node, edge, compared } = state;
  const title = `${result.title} · ${timeOf(state)}`;
  const parts = [draw.text(title, 20, 650), draw.text(result.caption)];
  // It says why some nodes are lit, and whose lanes these are.
  const [facts, sentence] = (!(finding && (node != null || edge)) && headlineOf(state)) || [];
  if (facts) {
    const words = dotted(...Array.from(facts.childNodes, (fact) => fact.textContent));
    parts.push({ height: 6 }, draw.text(capital(words)));
    parts.push(...draw.paragraph(sentence.title, 15, 600));
  }
  if (compared && compared.sentence !== sentence?.title)
    parts.push(...draw.paragraph(compared.sentence, 13, 400));
  const { plots, position, bands } = page.plots;
  /** @type {Plotted} */
  const plot = (name, alone, height) =>
    draw.plot(plots[name].figure, names[1] ? height : alone, position, bands);
  for (const name of names) parts.push({ height: 12 }, ...(await PANELS[name](page, plot)));
  return draw.stack(parts);
}

/** @param {Explore} page @param {Blob} file @param {string[]} words @param {string} ending */
function save(page, file, [before, after], ending) {
  const words = `tvgl ${before} ${page.state.result.title.slice(0, 50)} ${after}`.toLowerCase();
  saveFile(file, `${words.match(/[\p{L}\p{N}]+/gu)?.join("-")}.${ending}`);
}

/** The network as it is shown, through the stretch of time in view. @param {Explore} page */
async function animate(page) {
  const { result, clock, span, t: cursor } = page.state;
  const [from, to] = span ?? [-Infinity, Infinity];
  const inView = clock.positions.flatMap((x, t) => (from <= x && x <= to ? t : []));
  const slices = inView.filter((_, at) => at % Math.ceil(inView.length / MOST_FRAMES) === 0);
  let isStopped = false;
  const stop = () => (isStopped = true);
  /** @param {number} fraction */
  const report = (fraction) => {
    if (page.signal.aborted || page.state.result !== result) stop();
    if (!isStopped) page.update({ progress: { message: "Making the animation", fraction } });
    return !isStopped;
  };
  const words = "Keep this tab in view until the animation is saved.";
  page.update({ notice: { words, remedy: ["Stop", stop] } });
  const pictures = [];
  for (const t of slices.length ? slices : [cursor]) {
    if (!report(pictures.length / slices.length / 2)) break;
    page.moveTo(t, { playing: false });
    await painted();
    pictures.push(await draw.toPng(await picture(page, ["network", "deviation"]), 1));
  }
  const film = report(0.5) && (await record(pictures, (fraction) => report((1 + fraction) / 2)));
  page.moveTo(cursor, { progress: null, notice: null });
  if (film && !isStopped) save(page, film.video, ["", ""], film.ending);
}

/** @param {Explore} page */
export function offerPictures(page) {
  for (const name of ["", ...Object.keys(PANELS)]) {
    const svg = () => picture(page, name ? [name] : Object.keys(PANELS));
    const [words, suffix] = [() => [name, timeOf(page.state)], name && `-${name}`];
    page.actions[`png${suffix}`] = async () =>
      save(page, await draw.toPng(await svg()), words(), "png");
    page.actions[`svg${suffix}`] = async () => save(page, await svg(), words(), "svg");
  }
  page.actions.animate = () => page.state.progress || page.state.solving || animate(page);
}
