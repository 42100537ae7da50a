// Opens the Live page, and shows what it has beyond the workbench: its state, lists and alerts.
import { byId, element, fill, findAll } from "../../core/dom.mjs";
import { sliceOf } from "../../core/edges.mjs";
import { navigate } from "../../core/router.mjs";
import { count, dotted, duration } from "../../core/words.mjs";
import * as lists from "../../views/lists.mjs";
import { networksReady } from "../workbench.mjs";
import { Live } from "./stream.mjs";

const TAB_MARK = "Shift · ";
/** @type {Live | undefined} Coming back to the same stream finds it where it was left. */
let last;

/** @param {Query} settings @param {AbortSignal} signal */
export async function openLive(settings, signal) {
  await networksReady(signal, "live-network");
  const old = last?.state;
  const isBack =
    old?.stream && Object.keys(settings).every((key) => old.settings[key] === settings[key]);
  // Not every data set offers real time.
  const speed = old && old.speed !== "real" ? old.speed : "5";
  /** @type {any} The rest comes with the first slices. */
  const state = { notes: [], ...(isBack && old), settings, speed, room: 20, progress: null };
  const page = new Live("live", state);
  last = page;
  page.controls.set("live-speed", { value: speed });
  page.changes["live-speed"] = (speed) => page.update({ speed });
  page.actions = {
    play: () => (page.state.playing ? page.update({ playing: false }) : page.play()),
    newest: () => page.moveTo(page.newest),
    restart: () => page.restart(),
    async history() {
      page.update({ playing: false });
      navigate((await page.ask("live-history", { t: page.state.t })).address);
    },
  };
  for (const part of [showState, showSlices, showAlerts]) part(page);
  if (!isBack) page.restart();
  else if (old.playing) page.play();
}

/** @param {Live} page */
function showState(page) {
  page.watch(["stream", "t", "playing", "ended", "behind"], (state) => {
    const { stream, t, playing, ended, behind, settings } = state;
    const running = settings.follow === "1" ? (behind ? "Catching up" : "Live") : "Replaying";
    const isAtEnd = !stream || t === page.newest;
    fill("live-state", playing ? running : ended && isAtEnd ? "Finished" : "Paused");
    byId("live-state").classList.toggle("good", Boolean(playing));
    byId("live-newest").hidden = isAtEnd;
    byId("live-open").toggleAttribute("disabled", !stream);
    byId("live-play").title = byId("live-play").ariaLabel = playing ? "Pause" : "Play";
    fill("live-status", stream ? statusOf(stream, t, page.state.cast) : "No slice yet");
  });
  page.watch(["stream", "progress", "playing", "session"], (state) => {
    const { stream, progress, playing, session, settings } = state;
    const waiting = session && settings.follow === "1" ? "Waiting for rows" : "Starting";
    const words = progress ? progress.message || "Solving the first slices" : waiting;
    fill("live-progress", !stream && playing && [words, lists.progressBar()]);
  });
  page.watch(["error"], ({ error }) => fill("live-error", error));
  page.watch(["notes"], ({ notes }) => {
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
  page.watch(["stream", "t"], ({ stream, frames, t, cast }) => {
    page.root.classList.toggle("waiting", !stream);
    const picture = stream && sliceOf(frames[t - stream.first], cast.nodes.length);
    fill("live-edges", picture && lists.weightTable(picture, page.listing));
    fill("live-edge-count", picture && count(picture.total, "edge"));
    if (!stream) return fill("live-time-label", "Network");
    if (!page.plots) page.start("live-", "live-time");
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
  /** @param {unknown} isAlerted */
  const markTab = (isAlerted) => {
    document.title = (isAlerted ? TAB_MARK : "") + document.title.replace(TAB_MARK, "");
  };
  page.signal.addEventListener("abort", () => markTab(false));

  /** @param {Alert} alert */
  function listed({ slice, raised, type, words }) {
    const delay = raised === slice ? "at once" : `${count(raised - slice, "slice")} later`;
    const how = element("small", {}, `${type}, noticed ${delay}`);
    const when = [element("b", {}, page.labelOf(slice)), how];
    const look = { class: "alert", click: () => page.moveTo(slice) };
    return element("button", look, element("span", {}, when), element("span", {}, words));
  }

  /** @param {Alert} alert */
  const heading = ({ slice, type }) =>
    element("b", {}, `${type === "shock" ? "Shock" : "Shift"}: ${page.labelOf(slice)}. `);

  /** @param {Alert} alert */
  const banner = (alert) => [
    element("span", {}, heading(alert), alert.words),
    lists.button("Go there", () => page.moveTo(alert.slice), "small"),
    lists.dismissButton(() => {
      page.update({ read: alert.raised });
      byId("live-alerts").focus(); // The button that had the focus is gone.
    }),
  ];

  let shown = "";
  page.watch(["stream", "read"], ({ stream, read }) => {
    const alerts = stream?.alerts.toReversed() ?? [];
    // Buttons that were made anew at every tick could not be clicked.
    if (shown === JSON.stringify([alerts, read])) return;
    shown = JSON.stringify([alerts, read]);
    const unread = alerts.find((alert) => alert.raised > read);
    const calm = element(
      "span",
      {},
      "Watching for shocks, and changes of level, volatility and ties.",
    );
    fill("live-alerts", alerts.length ? alerts.map(listed) : lists.hint("None so far."));
    fill("live-banner", unread ? banner(unread) : calm);
    byId("live-banner").className = unread ? "raised" : "";
    markTab(unread);
  });
}
