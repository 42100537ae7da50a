// The Tune page. It asks for one map at a time, and keeps the best that it has of each penalty.
import { byId, element, fill, findAll, until } from "../core/dom.mjs";
import { forget } from "../core/questions.mjs";
import { addressOf, lastAnalysis, navigate, rememberAnalysis } from "../core/router.mjs";
import { count } from "../core/words.mjs";
import { button, noteList, progressBar } from "../views/lists.mjs";
import { behind, drawScoreMap, edgesOf, placeOf } from "../views/score-map.mjs";
import { Page } from "./page.mjs";

/**
 * `maps` are by penalty, and `working` is the penalty being scored.
 * @typedef {Page<import("./page.mjs").PageState & {maps: Record<string, Scores>, map?: Scores,
 *   comparing: boolean, working: string | null, progress: Progress}>} Tune
 */

/** @param {Scores} [map] */
const bestOf = (map) => map?.rows.flat().find((cell) => cell.best);
/** @param {Scores} [map] Every penalty has this cell; only some have had their whole map scored. */
const autoOf = (map) => map?.rows.flat().find((cell) => cell.auto);
/** @param {Scores} [map] */
const autoScore = (map) => Number(map?.score) + (autoOf(map)?.excess ?? 0);

/** @param {{query: Query, penalties: Query}} opening @param {AbortSignal} signal */
export async function openTune({ query: inUse, penalties }, signal) {
  await until(() => byId("tune-compare"), signal);
  /** @type {Tune["state"]} */
  const state = { settings: inUse, maps: {}, comparing: false, working: null, progress: {} };
  const page = new Page("tune", state);
  page.actions.compare = () => page.update({ comparing: !page.state.comparing });
  page.changeSettings = (changes) => {
    const settings = { ...page.state.settings, ...changes };
    if (changes.data) {
      rememberAnalysis(addressOf("", changes));
      return navigate(addressOf("/tune", { ...changes, criterion: settings.criterion }));
    }
    const kept = settings.penalty === inUse.penalty ? settings : { ...settings, beta: "auto" };
    history.replaceState({}, "", addressOf("/tune", kept));
    page.update({ settings, maps: changes.penalty ? page.state.maps : {} });
  };
  showPenalties(page, penalties);
  showMap(page, penalties, inUse);
  scoreMaps(page, Object.keys(penalties));
}

/** The quick search, then those of other penalties, then the whole map. @param {Tune} page @param {string[]} all */
function scoreMaps(page, all) {
  page.watch(["settings", "maps", "comparing"], async ({ settings, maps, comparing }) => {
    const unsearched = [settings.penalty, ...(comparing ? all : [])].find((name) => !maps[name]);
    const [penalty, whole] = [unsearched ?? settings.penalty, !unsearched];
    const working = maps[penalty]?.whole ? null : penalty;
    page.update({ map: maps[settings.penalty], working, progress: {}, error: "" });
    if (!working) return forget("tune-map");
    /** @type {import("../core/questions.mjs").Handlers} */
    const handlers = {
      running: (progress) => page.update({ progress }),
      error: (error) => page.update({ error, working: null }),
    };
    const question = { query: { ...settings, penalty }, whole, shown: lastAnalysis() };
    const map = await page.ask("tune-map", question, handlers);
    page.update({ maps: { ...maps, [penalty]: map } });
  });
  page.watch(["working", "progress", "error"], ({ working, progress, error, settings, map }) => {
    const [own, bar] = [working === settings.penalty, progressBar(progress)];
    fill("tune-progress", own && !map && [progress.message || "Starting", bar]);
    fill("tune-filling", own && map && ["Scoring the rest", bar]);
    const again = () => page.update({ maps: { ...page.state.maps } });
    fill("tune-error", error && [error, button("Start again", again, "small")]);
    byId("tune-map").ariaBusy = String(own);
    if (!own) findAll(`[data-tuned="${working}"] .standing`)[0]?.replaceChildren(bar);
  });
}

/** @param {Tune} page @param {Query} penalties @param {Query} inUse */
function showMap(page, penalties, inUse) {
  page.watch(["settings", "map"], ({ settings, map }) => {
    const isSame =
      inUse.refine !== "true" &&
      settings.penalty === inUse.penalty &&
      settings.window === inUse.window;
    if (map) drawScoreMap(byId("tune-map"), byId("tune-tip"), map, isSame ? inUse : null);
    byId("tune-map").inert = !map;
    fill("tune-subject", penalties[settings.penalty]);
    fill("tune-warning", map?.warning);
    fill("tune-notes", noteList(map?.notes ?? []));

    const best = bestOf(map);
    const figures = Object.entries({ "Sparsity λ": best?.lam, "Stability β": best?.beta }).map(
      ([name, value]) =>
        element("div", {}, element("dt", {}, name), element("dd", {}, value ?? "–")),
    );
    const summary =
      best &&
      `${edgesOf(best)} in an average slice, and ${count(best.shifts, "shift")}. ${map?.counted}`;
    const use = best ? { id: "tune-use", href: best.address } : { disabled: "" };
    fill("tune-best", [
      element("dl", {}, figures),
      element("p", { class: "hint" }, summary ?? "Waiting for the map."),
      element(best ? "a" : "button", { class: "button primary", ...use }, "Use these settings"),
    ]);
  });
}

/** @param {Tune} page @param {Query} penalties */
function showPenalties(page, penalties) {
  const rows = Object.entries(penalties).map(([name, words]) => {
    const [place, standing] = [element("small"), element("span", { class: "standing" })];
    const click = () => {
      page.controls.set("tune-penalty", { value: name });
      page.changeSettings({ penalty: name });
    };
    const row = element("button", { "data-tuned": name, click });
    row.append(element("span", {}, words, place), standing);
    page.watch(["settings", "maps", "working"], ({ settings, maps }) => {
      const [best, scores] = [autoOf(maps[name]), Object.values(maps).map(autoScore)];
      const excess = autoScore(maps[name]) - Math.min(...scores);
      const rank = excess ? behind(excess) : element("span", { class: "badge good" }, "Best");
      row.ariaPressed = String(name === settings.penalty);
      place.textContent = best ? placeOf(best) : "Not scored yet";
      standing.replaceChildren(best && scores.length > 1 ? rank : "");
    });
    return row;
  });
  fill("tune-penalties", rows);
  page.watch(["maps", "comparing"], ({ maps, comparing }) => {
    byId("tune-compare").hidden = Object.keys(maps).length === rows.length;
    fill("tune-compare", comparing ? "Stop comparing" : "Compare all five");
  });
}
