// What the page says of its result: the status line, the notes, notices and progress.
import { around, byId, element, fill } from "../../core/dom.mjs";
import { count, dotted, duration } from "../../core/words.mjs";
import { headline } from "../../views/events.mjs";
import { button, dismissButton, noteList, progressBar } from "../../views/lists.mjs";

/** @type {Query} the questions whose progress lies over the network */
const WORK = {
  analysis: "Solving",
  differences: "Comparing the periods",
  chosen: "Pooling the visits",
  check: "Checking",
  reference: "Reading the file",
};

/** @param {Explore} page */
export function showStatus(page) {
  page.watch(({ progress: own, running, result, error }) => {
    const name = Object.keys(WORK).find((each) => running[each]?.fraction != null) ?? "";
    const progress = own ?? running[name];
    const words = progress && (progress.message || WORK[name]);
    fill("progress", progress && [element("span", {}, words), progressBar(progress)]);
    if (result) return;
    fill("status", words || error || "Starting…");
    fill("headline", headline(error ? "There is no network to show." : "Finding the networks…"));
  });

  page.watch(({ result, cast, clock, slice, solving, provisional }) => {
    if (!slice) return;
    const sizes = `${count(cast.nodes.length, "signal")}, ${count(clock.labels.length, "slice")}`;
    const solve = provisional
      ? ["provisional"]
      : [`solved in ${duration(result.seconds)}`, `gap ${result.gap.toExponential(1)}`];
    // A quick solve changes nothing but this attribute, so that the line does not flicker.
    byId("status").ariaBusy = String(solving);
    fill("status", dotted(count(slice.total, "edge"), sizes, ...solve, !solving && result.advice));
  });

  page.watch(({ result }) => {
    if (!result) return;
    // The line itself quotes the notes that change the answer.
    const { weighty, routine } = result;
    const quoted = weighty.length > 0 && element("span", "quoted", weighty.join(" "));
    fill("notes-count", quoted, `${count(weighty.length + routine.length, "note")} on this data`);
    const [first, rest] = ["These change the answer", "Routine"].map((h) => element("h3", {}, h));
    fill("notes", quoted && [first, noteList(weighty), rest], noteList(routine));
  });

  const dismiss = () => page.update({ notice: null });
  page.watch(({ notice }) => {
    const { words, kind = "", remedy } = notice ?? {};
    const buttons = [remedy && button(...remedy, "small"), dismissButton(dismiss)];
    byId("notice").className = `message ${kind}`;
    fill("notice", words && [element("span", {}, words), ...buttons]);
  });
  // A remark lies over the network, so it goes once the user has moved on. Warnings stay.
  page.listen("pointerdown", (event) => {
    const { kind, remedy } = page.state.notice ?? {};
    if (!kind && !remedy && !around(event, "#notice")) dismiss();
  });
  page.watch(() => page.state.notice?.isPassing && dismiss(), "t", "event", "view", "panel");
}
