// Opens the main page. Each part watches the state, and shows its own share of it.
import { readSettings, readView } from "../../core/address.mjs";
import { networksReady } from "../workbench.mjs";
import { keepAddress } from "./address.mjs";
import { solveOnChange } from "./analysis.mjs";
import { showDetails } from "./details.mjs";
import { showDisplay } from "./display.mjs";
import { showEvidence } from "./evidence.mjs";
import { offerFiles } from "./files.mjs";
import { showCheck } from "./findings/check.mjs";
import { showEvents } from "./findings/events.mjs";
import { showHeadline } from "./findings/headline.mjs";
import { showNow } from "./findings/now.mjs";
import { showRegimes } from "./findings/regimes.mjs";
import { showStretches } from "./findings/stretches.mjs";
import { showForm } from "./form.mjs";
import { fetchFrames } from "./frames.mjs";
import { offerMarks } from "./marks.mjs";
import { offerPictures } from "./pictures.mjs";
import { PANES, showStage } from "./stage.mjs";
import { Explore } from "./state.mjs";
import { showStatus } from "./status.mjs";
import { heatmapRoom, showTime } from "./time.mjs";

const AT_ONCE = [showForm, keepAddress, showStatus, offerFiles, solveOnChange];
const WITH_A_RESULT = [
  showDisplay, // First, so that new nodes are never drawn in the old ones' groups.
  fetchFrames,
  showStage,
  showTime,
  showCheck,
  showEvents,
  showRegimes,
  showNow,
  showHeadline,
  showEvidence,
  showStretches,
  showDetails,
  offerPictures,
  offerMarks,
];

/** @type {Explore | undefined} Its nodes, with their drags, and its times outlast the visit. */
let last;

/** @param {unknown} _ @param {AbortSignal} signal */
export async function openExplore(_, signal) {
  await networksReady(signal, "network", ...PANES);
  const { cast, clock } = last?.state ?? {};
  const opening = { ...readView(location.search), settings: readSettings(location.search) };
  // By its time the server tells an address that is older than the guided fit.
  if (/[?&]t=/.test(location.search)) opening.settings.t = String(opening.t);
  const isOpening = !/[?&](t|at|node|edge|pins|view|periods|panel|regime)=/.test(location.search);
  /** @type {any} The rest comes with the first result. */
  const state = { ...opening, cast, clock, isOpening, playing: false, room: heatmapRoom() };
  const page = new Explore("explore", state);
  last = page;
  for (const part of AT_ONCE) part(page);
  page.watch(["result"], ({ result }) => {
    if (!result || page.plots) return;
    page.start("", "time-slider");
    for (const part of WITH_A_RESULT) part(page);
  });
}
