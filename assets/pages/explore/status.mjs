// What the page says of its result: the status line, the notes, and progress.
import { byId, element, fill } from "../../core/dom.mjs";
import { count, dotted, duration } from "../../core/words.mjs";
import { headline } from "../../views/events.mjs";
import { noteList, progressBar } from "../../views/lists.mjs";

/** @param {Explore} page */
export function showStatus(page) {
  page.watch(["progress", "error"], ({ progress, result, error }) => {
    const words = progress && (progress.message || "Solving");
    fill("progress", progress && [element("span", {}, words), progressBar(progress)]);
    if (result) return;
    fill("status", words || error || "Starting…");
    fill("headline", headline(error ? "There is no network to show." : "Finding the networks…"));
  });

  page.watch(["result", "slice", "solving"], (state) => {
    const { result, cast, clock, slice, solving, provisional } = state;
    if (!slice) return;
    const sizes = `${count(cast.nodes.length, "signal")}, ${count(clock.labels.length, "slice")}`;
    const solve = provisional
      ? ["provisional"]
      : [`solved in ${duration(result.seconds)}`, `gap ${result.gap.toExponential(1)}`];
    // A quick solve changes nothing but this attribute, so that the line does not flicker.
    byId("status").ariaBusy = String(solving);
    fill("status", dotted(count(slice.total, "edge"), sizes, ...solve, !solving && result.advice));
  });

  page.watch(["result"], ({ result }) => {
    if (!result) return;
    byId("simulated").hidden = !result.simulated;
    // The line itself quotes the notes that change the answer.
    const { notes, weighty } = result;
    const [first, rest] = [notes.slice(0, weighty), notes.slice(weighty)];
    const quoted = weighty > 0 && element("span", { class: "quoted" }, first.join(" "));
    fill("notes-count", quoted, `${count(notes.length, "note")} on this data`);
    const heading = (/** @type {string} */ words) => element("h3", {}, words);
    const changing = [heading("These change the answer"), noteList(first), heading("Routine")];
    fill("notes", weighty > 0 && changing, noteList(rest));
  });
}
