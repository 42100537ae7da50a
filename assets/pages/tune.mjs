// The Tune page. It asks for one map at a time, and keeps the best that it has of each penalty.
import { byId, element, fill, until } from "../core/dom.mjs";
import { addressOf, lastAnalysis, navigate, rememberAnalysis } from "../core/router.mjs";
import { count } from "../core/words.mjs";
import { button, noteList, progressBar } from "../views/lists.mjs";
import { behind, drawScoreMap, edgesOf, placeOf } from "../views/score-map.mjs";
import { Page } from "./page.mjs";

/**
 * `maps` are by penalty, and `working` is the penalty being scored.
 * @typedef {Page<PageState & Followed<"tune-map"> & {maps: Record<string, Scores>, map?: Scores,
 *   comparing?: boolean, working?: string}>} Tune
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
  /** @type {Tune} */
  const page = new Page("tune", /** @type {any} */ ({ settings: inUse, maps: {} }));
  page.actions.compare = () => page.update({ comparing: !page.state.comparing, error: "" });
  page.changeSettings = (changes) => {
    const settings = { ...page.state.settings, ...changes };
    if (changes.data) {
      rememberAnalysis(addressOf("", changes));
      return navigate(addressOf("/tune", { ...changes, criterion: settings.criterion }));
    }
    const kept = settings.penalty === inUse.penalty ? settings : { ...settings, beta: "auto" };
    history.replaceState({}, "", addressOf("/tune", kept));
    page.update({ settings, maps: changes.penalty ? page.state.maps : {}, error: "" });
  };
  scoreMaps(page, Object.keys(penalties));
  showMap(page, penalties, inUse);
  showPenalties(page, penalties);
}

/** The quick search, then those of other penalties, then the whole map. @param {Tune} page @param {string[]} all */
function scoreMaps(page, all) {
  page.derive({
    map: ({ maps, settings }) => maps[settings.penalty],
    working({ settings: { penalty }, maps, comparing, error }) {
      const next = [penalty, ...(comparing ? all : [])].find((name) => !maps[name]) ?? penalty;
      return error || maps[next]?.whole ? undefined : next;
    },
  });
  page.follow(
    "tune-map",
    ({ settings, working: penalty, maps }) =>
      penalty && { query: { ...settings, penalty }, whole: penalty in maps, shown: lastAnalysis() },
  );
  page.lead(({ "tune-map": scored }) => {
    const { maps, working = "" } = page.state;
    if (scored) page.update({ maps: { ...maps, [working]: scored } });
  });
  page.watch(({ working, running: { "tune-map": progress }, settings, map }) => {
    const [own, bar] = [working === settings.penalty, progressBar(progress)];
    fill("tune-progress", own && !map && [progress?.message || "Starting", bar]);
    fill("tune-filling", own && map && ["Scoring the rest", bar]);
    byId("tune-map").ariaBusy = String(own);
  });
  const again = button("Start again", () => page.fail(""), "small");
  page.watch(({ error }) => fill("tune-error", error && [error, again]));
}

/** @param {Tune} page @param {Query} penalties @param {Query} inUse */
function showMap(page, penalties, inUse) {
  page.watch(({ settings, map }) => {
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
      element("p", "hint", summary ?? "Waiting for the map."),
      element(best ? "a" : "button", { class: "button primary", ...use }, "Use these settings"),
    ]);
  });
}

/** @param {Tune} page @param {Query} penalties */
function showPenalties(page, penalties) {
  const rows = Object.entries(penalties).map(([name, words]) => {
    const [place, standing] = [element("small"), element("span", "standing")];
    const click = () => {
      page.controls.set("tune-penalty", { value: name });
      page.changeSettings({ penalty: name });
    };
    const row = element("button", { "data-tuned": name, click });
    row.append(element("span", {}, words, place), standing);
    page.watch(({ settings, maps, working, running }) => {
      const [best, scores] = [autoOf(maps[name]), Object.values(maps).map(autoScore)];
      const excess = autoScore(maps[name]) - Math.min(...scores);
      const rank = excess ? behind(excess) : element("span", "badge good", "Best");
      row.ariaPressed = String(name === settings.penalty);
      place.textContent = best ? placeOf(best) : "Not scored yet";
      if (name === working && name !== settings.penalty)
        standing.replaceChildren(progressBar(running["tune-map"]));
      else standing.replaceChildren(best && scores.length > 1 ? rank : "");
    });
    return row;
  });
  fill("tune-penalties", rows);
  page.watch(({ maps, comparing }) => {
    byId("tune-compare").hidden = Object.keys(maps).length === rows.length;
    fill("tune-compare", comparing ? "Stop comparing" : "Compare all five");
  });
}
