// What the main page adds to the time card: the plots' options, playing, and going to any time.
import { byId, fill } from "../../core/dom.mjs";
import { sliceOf } from "../../core/edges.mjs";
import { forget, openQuestions } from "../../core/questions.mjs";
import { brief, percent } from "../../core/words.mjs";

const PLAY_MILLISECONDS = 25_000;

export const heatmapRoom = () => (innerHeight < 800 ? 14 : 20);

/** @param {Explore} page */
export function showTime(page) {
  page.listen("resize", () => page.update({ room: heatmapRoom() }));
  page.actions.unzoom = () => page.update({ span: null });
  fetchCharts(page);
  page.watch(["clock"], ({ clock: { labels } }) => {
    const last = labels.length - 1;
    const marks = { 0: brief(labels[0]), [last]: brief(labels[last]) };
    page.controls.set("time-slider", { disabled: last === 0, marks });
  });
  offerPlay(page);
  offerGoTo(page);
  offerBaselines(page);
}

/** @param {Explore} page */
function fetchCharts(page) {
  let asked = "";
  const keys = /** @type {const} */ (["measure", "rows", "room", "span", "overlaid", "colour"]);
  page.watch(["result", "backed", "lit", ...keys], async (state, changed) => {
    const { cast, room, backed, lit } = state;
    const isCrowded = cast.nodes.length > room;
    const chosen = Object.fromEntries(keys.map((key) => [key, state[key]]));
    const options = { ...chosen, backed, lit: isCrowded ? lit : [] };
    const wasAsked = asked === JSON.stringify(options);
    asked = JSON.stringify(options);
    byId("row-choice").hidden = !isCrowded;
    if (changed.has("result") || wasAsked) return; // A result comes with its own.
    page.update({ charts: await page.ask("charts", { options }) });
  });
}

/** @param {Explore} page */
function offerPlay(page) {
  let timer = 0;
  function scheduleStep() {
    const slices = page.state.clock.labels.length;
    const pause = Math.max(100, Math.min(600, PLAY_MILLISECONDS / slices));
    timer = setTimeout(() => {
      if (page.signal.aborted || page.state.t >= slices - 1) return page.update({ playing: false });
      const stride = Math.max(1, Math.round((slices * pause) / PLAY_MILLISECONDS));
      if (page.state.slice && !openQuestions.has("change")) page.step(stride);
      scheduleStep();
    }, pause);
  }
  page.actions.play = () => {
    const { playing, t, clock } = page.state;
    page.moveTo(!playing && t === clock.labels.length - 1 ? 0 : t, { playing: !playing });
  };
  page.watch(["playing"], ({ playing }) => {
    byId("play").ariaPressed = String(playing);
    return playing ? scheduleStep() : clearTimeout(timer);
  });
}

/** @param {Explore} page Between two slices, the network is inferred. */
function offerGoTo(page) {
  page.changes["go-to"] = (text) => {
    page.notify("");
    page.update({ at: text?.trim() || null, moment: null, playing: false });
  };
  page.watch(["result", "at"], async ({ at, clock, cast }) => {
    page.controls.set("go-to", { placeholder: `Go to ${clock.example}`, value: at ?? "" });
    if (!at) return forget("moment");
    const found = await page.ask("moment", { at });
    const view = page.state.view === "change" ? "network" : page.state.view;
    page.moveTo(found.t, {
      at,
      view,
      moment: { ...found, ...sliceOf(found.frame, cast.nodes.length) },
    });
  });
}

/** @param {Explore} page The paper's two baselines, laid over the deviation. */
function offerBaselines(page) {
  /** @param {Progress} [progress] */
  const running = (progress) =>
    fill("baselines", "Baselines", progress && `: ${percent(progress)}`);
  /** @param {string} words */
  const error = (words) => {
    page.update({ baselines: "off" });
    page.fail(words);
  };
  page.watch(["result", "solving", "baselines"], async ({ baselines, solving }) => {
    forget("baselines");
    running();
    if (baselines === "off") return page.update({ overlaid: false });
    if (solving) return;
    await page.ask("baselines", {}, { running, error });
    running();
    page.update({ overlaid: true });
  });
}
