// Pictures and the animation, all made in the browser.
import { findAll, painted, saveFile, until } from "../../core/dom.mjs";
import { openQuestions } from "../../core/questions.mjs";
import { dotted } from "../../core/words.mjs";
import { record } from "../../views/film.mjs";
import { matrixFigure } from "../../views/matrix.mjs";
import {
  legend,
  networks,
  paragraph,
  plot,
  stack,
  swatches,
  text,
  toPng,
} from "../../views/picture.mjs";
import { headlineOf } from "./findings/headline.mjs";

const MOST_FRAMES = 150;
const SHOWN_KEYS = ".legend-item:not([hidden], [hidden] *)";

/** @param {string} selector */
const legendIn = (selector) => legend(findAll(`${selector} ${SHOWN_KEYS}`));

/** @type {Record<string, (page: Explore, isAlone: boolean) => Promise<import("../../views/picture.mjs").Part[]>>} */
const PANELS = {
  async network({
    state: { view, change, showsChange, compared, slice, cast, grouping, charts },
    networks: views,
  }) {
    const sentence = showsChange && change && !compared ? change.sentence : "";
    const signs = legend(
      findAll(`.network-card .card-foot :is(${SHOWN_KEYS}, #hidden-edges:not(:empty))`),
    );
    if (view === "matrix") {
      const matrix = matrixFigure(slice?.edges ?? [], cast, grouping, charts.deviation);
      return [text(sentence), await plot(matrix, 620), signs];
    }
    const shown = Object.values(views).filter(({ box }) => box.offsetWidth);
    return [text(sentence), networks(shown), signs, legendIn("#group-legend")];
  },
  async evidence({ state, plots, position }, isAlone) {
    const figure = /** @type {Figure} */ (plots?.plots.series.figure);
    const rows = state.regimes?.rows[1] ? state.regimes.rows : [];
    return [swatches(rows), await plot(figure, isAlone ? 520 : 320, position, plots?.bands)];
  },
  async deviation({ state: { measure, charts }, position, plots }, isAlone) {
    const title = `Temporal deviation${measure === "structure" ? " (structure only)" : ""}`;
    const picture = await plot(charts.deviation, isAlone ? 320 : 130, position, plots?.bands);
    return [text(title, 14, 600), picture, legendIn("#deviation-legend")];
  },
  async heatmap({ state: { charts, heatmap }, position, plots }, isAlone) {
    const title = heatmap
      ? "Outside normal: amber is just over a signal’s limit, and red eight times it"
      : "Perturbed nodes: each node’s own share of a change, from faint to pink";
    return [
      text(title, 14, 600),
      await plot(heatmap ?? charts.heatmap, isAlone ? 420 : 250, position, plots?.bands),
    ];
  },
};

/** @param {Explore} page */
function timeOf(page) {
  const { moment, t, heading } = page.state;
  if (heading) return heading;
  return moment?.inferred ? `${moment.label} (inferred)` : page.labelOf(t);
}

/** @param {Explore} page @param {string[]} names of panels */
async function picture(page, names) {
  const isComing = () =>
    !page.state.slice ||
    page.state.provisional ||
    ["change", "charts", "series", "periods", "regimes", "chosen", "now", "check", "outside"].some(
      (name) => openQuestions.has(name),
    );
  await until(() => globalThis.Plotly && !isComing(), page.signal);
  const { result, finding, node, edge, compared } = page.state;
  const parts = [text(`${result.title} · ${timeOf(page)}`, 20, 650), text(result.caption)];
  // It says why some nodes are lit, and whose lanes these are.
  const [facts, sentence] = (!(finding && (node != null || edge)) && headlineOf(page)) || [];
  if (facts) {
    const words = dotted(...Array.from(facts.childNodes, (fact) => fact.textContent));
    parts.push(
      { height: 6 },
      text(words[0].toUpperCase() + words.slice(1)),
      ...paragraph(sentence.title, 15, 600),
    );
  }
  if (compared && compared.sentence !== sentence?.title)
    parts.push(...paragraph(compared.sentence, 13, 400));
  for (const name of names)
    parts.push({ height: 12 }, ...(await PANELS[name](page, names.length === 1)));
  return stack(parts);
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
  const inView = [...clock.positions.keys()].filter(
    (t) => from <= clock.positions[t] && clock.positions[t] <= to,
  );
  const slices = inView.filter(
    (_, number) => number % Math.ceil(inView.length / MOST_FRAMES) === 0,
  );
  let isStopped = false;
  const stop = () => (isStopped = true);
  /** @param {number} fraction */
  const report = (fraction) => {
    if (page.signal.aborted || page.state.result !== result) stop();
    if (!isStopped) page.update({ progress: { message: "Making the animation", fraction } });
    return !isStopped;
  };
  page.notify("Keep this tab in view until the animation is saved.", "", ["Stop", stop]);
  const pictures = [];
  for (const t of slices.length ? slices : [cursor]) {
    if (!report(pictures.length / slices.length / 2)) break;
    page.moveTo(t, { playing: false });
    await painted();
    pictures.push(await toPng(await picture(page, ["network", "deviation"]), 1));
  }
  const film = report(0.5) && (await record(pictures, (fraction) => report((1 + fraction) / 2)));
  if (page.signal.aborted) return;
  page.notify("");
  page.moveTo(cursor, { progress: null });
  if (film && !isStopped) save(page, film.video, ["", ""], film.ending);
}

/** @param {Explore} page */
export function offerPictures(page) {
  for (const name of ["", ...Object.keys(PANELS)]) {
    const draw = () => picture(page, name ? [name] : Object.keys(PANELS));
    const [words, suffix] = [() => [name, timeOf(page)], name && `-${name}`];
    page.actions[`png${suffix}`] = async () =>
      save(page, await toPng(await draw()), words(), "png");
    page.actions[`svg${suffix}`] = async () => save(page, await draw(), words(), "svg");
  }
  page.actions.animate = () => page.state.progress || animate(page);
}
