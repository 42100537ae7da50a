// Opens the Live page, and shows what it has beyond the workbench: its state, lists and alerts.
import { byId, element, fill, findAll, until } from "../../core/dom.mjs";
import { sliceOf } from "../../core/edges.mjs";
import { cytoscapeIn } from "../../core/internals.mjs";
import { otherData } from "../../core/recent.mjs";
import { addressOf, lastAnalysis, navigate, route } from "../../core/router.mjs";
import { count, dotted, duration } from "../../core/words.mjs";
import * as lists from "../../views/lists.mjs";
import { isSame, Live, NO_REFERENCE, NOTHING } from "./stream.mjs";

const KEPT = "tvgl-live";

/**
 * What this browser tab needs to find its stream again, after another page or a reload. `opened`
 * are the settings that it began with, and `history` is the data set last made from it.
 * @returns {Partial<Live["state"]> & {opened?: Query, history?: string | null}}
 */
const kept = () => JSON.parse(sessionStorage.getItem(KEPT) ?? "{}");
/** @param {ReturnType<typeof kept>} more */
const keep = (more) => sessionStorage.setItem(KEPT, JSON.stringify({ ...kept(), ...more }));

/** @param {Query} settings @param {AbortSignal} signal */
export async function openLive(settings, signal) {
  const { opened = {}, history: madeFromIt, ...old } = kept();
  const isBack = isSame(old.settings ?? {}, settings);
  // The navigation's link carries the main page's settings, and knows nothing of the stream's.
  const isLinked = !new URLSearchParams(location.search).has("follow");
  const meansIt =
    settings.follow === "1" || settings.data === madeFromIt || isSame(opened, settings);
  if (old.settings && !isBack && isLinked && meansIt) {
    history.replaceState({}, "", addressOf("/live", old.settings));
    return route();
  }
  await until(() => cytoscapeIn(byId("live-network")), signal);
  // Not every data set offers real time.
  const speed = (isBack || old.speed !== "real" ? old.speed : "") || "5";
  const state = { ...NOTHING, playing: true, ...(isBack && old), settings, speed, room: 20 };
  const page = new Live("live", state);
  page.watch(({ settings: used, run, session, t, playing, speed, read }) => {
    const origin = !isBack && { opened: settings };
    if (session) keep({ settings: used, run, session, t, playing, speed, read, ...origin });
  });
  page.controls.set("live-speed", { value: speed });
  page.changes["live-speed"] = (speed) => page.update({ speed });
  page.listen("keydown", (event) => page.state.stream && page.takeKey(event));
  page.actions = {
    play: () => (page.state.playing ? page.update({ playing: false }) : page.play()),
    newest: () => page.moveTo(page.newest),
    restart: () => page.restart(),
    async history() {
      page.update({ playing: false });
      const { t, run } = page.state;
      const { address } = await page.ask("live-history", { t, run, shown: lastAnalysis() });
      keep({ history: new URL(address, location.href).searchParams.get("data") });
      navigate(address);
    },
  };
  for (const part of [offerReferences, showState, showSlices, showAlerts]) part(page);
  await (isBack ? page.resume() : page.restart());
}

/** @param {Live} page Only this browser knows which data sets it has opened. */
function offerReferences(page) {
  const { reference, data } = page.state.settings;
  const titles = new Map([[NO_REFERENCE, "Its own past"]]);
  if (reference) titles.set(reference, String(findAll("[data-option=reference]")[0].dataset.title));
  for (const [key, title] of otherData(data)) titles.set(key, title);
  // As `safe_label` does on the server.
  const options = [...titles].map(([value, title]) => ({
    value,
    label: title.replace(/_(?=_proto__)/gi, "_\u2060"),
  }));
  page.controls.set("live-reference", { options });
}

/** @param {Live} page */
function showState(page) {
  page.watch(({ stream, t, playing, ended, behind, trouble, settings }) => {
    const following = trouble || (behind ? "Catching up" : "Live");
    const running = settings.follow === "1" ? following : "Replaying";
    const isAtEnd = !stream || t === page.newest;
    fill("live-state", playing ? running : ended && isAtEnd ? "Finished" : "Paused");
    byId("live-state").classList.toggle("good", playing && !trouble);
    byId("live-state").classList.toggle("stopped", playing && Boolean(trouble));
    byId("live-newest").hidden = isAtEnd;
    byId("live-open").toggleAttribute("disabled", !stream);
    byId("live-play").title = byId("live-play").ariaLabel = playing ? "Pause" : "Play";
    fill("live-status", stream ? statusOf(stream, t, page.state.cast) : "No slice yet");
  });
  page.watch(({ stream, running: { "live-advance": work }, playing, session, settings }) => {
    const waiting = session && settings.follow === "1" ? "Waiting for rows" : "Starting";
    const words = work?.fraction != null ? work.message || "Solving the first slices" : waiting;
    fill("live-progress", !stream && playing && [words, lists.progressBar()]);
  });
  page.watch(({ error }) => fill("live-error", error));
  page.watch(({ notes }) => {
    if (notes.join("") !== byId("live-notes").textContent)
      fill("live-notes", lists.noteList(notes));
  });
}

/** @param {Stream} stream @param {number} t @param {Cast} cast */
const statusOf = ({ count: all, first, lam, beta, seconds, gap, converged }, t, cast) =>
  dotted(
    `Slice ${(t + 1).toLocaleString("en")} of ${all.toLocaleString("en")}`,
    count(cast.nodes.length, "signal"),
    `λ ${lam}, β ${beta}`,
    `${duration(seconds)} a slice`,
    `gap ${gap?.toExponential(1) ?? "unknown"}`,
    !converged && "the solver stopped early",
    first > 0 && `the last ${count(all - first, "slice")} are kept`,
  );

/** @param {Live} page */
function showSlices(page) {
  let isStarted = false;
  page.watch(({ stream, frames, t, cast }) => {
    page.root.classList.toggle("waiting", !stream);
    const picture = stream && sliceOf(frames[t - stream.first], cast);
    fill("live-edges", picture && lists.weightTable(picture, page.listing));
    fill("live-edge-count", picture && count(picture.total, "edge"));
    if (!stream) return fill("live-time-label", "Network");
    if (!isStarted) page.start("live-", "live-time");
    isStarted = true;
    page.update({ picture });
    for (const { dataset } of findAll(".field:has([placeholder^=auto])")) {
      const { option = "", control = "" } = dataset;
      const chosen =
        page.state.settings[`live-${option}`] === "auto" && Reflect.get(stream, option);
      page.controls.set(control, { placeholder: chosen ? `auto (${chosen})` : "auto" });
    }
  });
}

/** @param {Live} page The list, the strip over the network, and the title of the browser's tab. */
function showAlerts(page) {
  let mark = "";
  /** @param {Alert} [alert] */
  const markTab = (alert) => {
    const plain = document.title.replace(mark, "");
    mark = alert ? `${alert.heading} · ` : "";
    document.title = mark + plain;
  };
  page.signal.addEventListener("abort", () => markTab());

  /** @param {Alert} alert */
  function listed({ slice, when, how, words, over }) {
    const head = element("span", {}, element("b", {}, when), element("small", {}, how));
    const look = { class: over ? "alert over" : "alert", click: () => page.moveTo(slice) };
    return element("button", look, head, element("span", {}, words));
  }

  /** @param {Alert} alert */
  const banner = ({ heading, when, words, slice, number }) => [
    element("span", {}, element("b", {}, `${heading}: ${when}. `), words),
    lists.button("Go there", () => page.moveTo(slice), "small"),
    lists.dismissButton(() => {
      page.update({ read: number });
      byId("live-alerts").focus(); // The button that had the focus is gone.
    }),
  ];

  let shown = "";
  page.watch(({ alerts, read, settings }) => {
    // Buttons that were made anew at every tick could not be clicked.
    if (shown === JSON.stringify([alerts, read, settings])) return;
    shown = JSON.stringify([alerts, read, settings]);
    // The end of one incident must not hide another that goes on.
    const news = alerts.filter((alert) => alert.number > read);
    const unread = news.findLast((alert) => alert.open) ?? news.at(-1);
    const open = alerts.filter((alert) => alert.open).length;
    const calm = settings.reference
      ? `Checking against good data: ${open ? count(open, "incident") : "no incident"} open.`
      : "Watching for shocks, and changes of level, volatility and ties, not seen before.";
    fill(
      "live-alerts",
      alerts.length ? alerts.toReversed().map(listed) : lists.hint("None so far."),
    );
    fill("live-banner", unread ? banner(unread) : element("span", {}, calm));
    byId("live-banner").className = unread ? (unread.over ? "over" : "raised") : "";
    markTab(unread);
  });
}
