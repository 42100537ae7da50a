// Opens the main page. Each part watches the state, and shows its own share of it.
import { readSettings, readView } from "../../core/address.mjs";
import { byId, until } from "../../core/dom.mjs";
import { cytoscapeIn } from "../../core/internals.mjs";
import { keepAddress } from "./address.mjs";
import { keepFrames, solveOnChange } from "./analysis.mjs";
import { DERIVED } from "./derived.mjs";
import { showDetails } from "./details.mjs";
import { offerFiles } from "./files.mjs";
import { showCheck } from "./findings/check.mjs";
import { showEvents } from "./findings/events.mjs";
import { showHeadline } from "./findings/headline.mjs";
import { showNow } from "./findings/now.mjs";
import { showRegimes } from "./findings/regimes.mjs";
import { showStretches } from "./findings/stretches.mjs";
import { showForm } from "./form.mjs";
import { offerMarks } from "./marks.mjs";
import { offerPictures } from "./pictures.mjs";
import { followAnswers } from "./requests.mjs";
import { showStage } from "./stage.mjs";
import { Explore } from "./state.mjs";
import { showStatus } from "./status.mjs";
import { showTime } from "./time.mjs";

const AT_ONCE = [solveOnChange, showForm, keepAddress, showStatus, offerFiles];
const FINDINGS = [showCheck, showEvents, showRegimes, showNow, showHeadline, showStretches];
const AROUND = [showStage, showTime, showDetails, offerPictures, offerMarks];

/** @type {Explore | undefined} Its nodes, with their drags, and its times outlast the visit. */
let last;

/** @param {unknown} _ @param {AbortSignal} signal */
export async function openExplore(_, signal) {
  await until(() => cytoscapeIn(byId("network")), signal);
  const { cast, clock } = last?.state ?? {};
  const [view, settings] = [readView(location.search), readSettings(location.search)];
  // By its time the server tells an address that is older than the guided fit.
  if (/[?&]t=/.test(location.search)) settings.t = String(view.t);
  const isOpening = !/[?&](t|at|node|edge|pins|view|periods|panel|regime)=/.test(location.search);
  const page = new Explore("explore", { ...view, settings, cast, clock, isOpening, refused: {} });
  last = page;
  const measure = () => page.update({ room: innerHeight < 800 ? 14 : 20 });
  page.listen("resize", measure);
  for (const part of [measure, ...AT_ONCE]) part(page);
  page.watch(({ result }, was) => {
    if (!result || was.result) return;
    page.derive(DERIVED);
    page.start("", "time-slider");
    for (const part of [keepFrames, followAnswers, ...AROUND, ...FINDINGS]) part(page);
  });
}
