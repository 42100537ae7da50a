// What the main page adds to the time card: the keys, the baselines, and going to any time.
import { fill } from "../../core/dom.mjs";
import { brief, percent } from "../../core/words.mjs";

/** @param {Explore} page */
export function showTime(page) {
  page.listen("keydown", (event) => page.takeKey(event));
  page.actions.unzoom = () => page.update({ span: null });
  page.offerPlay(() => page.state.slice && !page.state.running.change);
  page.watch(({ clock: { labels, example }, at }) => {
    const last = labels.length - 1;
    const marks = { 0: brief(labels[0]), [last]: brief(labels[last]) };
    page.controls.set("time-slider", { disabled: last === 0, marks });
    page.controls.set("go-to", { placeholder: `Go to ${example}`, value: at ?? "" });
  });
  page.watch(({ running: { overlaid } }) =>
    fill("baselines", "Baselines", overlaid?.fraction != null && `: ${percent(overlaid)}`),
  );

  // Between two slices, the network is inferred.
  page.changes["go-to"] = (text) =>
    page.update({ at: text?.trim() || null, playing: false, notice: null });
  page.lead(({ moment }) => {
    const { at, view } = page.state;
    if (moment) page.moveTo(moment.t, { at, view: view === "change" ? "network" : view });
  });
}
