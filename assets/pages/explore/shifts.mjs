// The ranked list of shifts, which are tested once the settings have been left alone for a moment.
import { afterPause, byId, element, fill, findAll } from "../../core/dom.mjs";
import { brief, percent } from "../../core/words.mjs";
import { hint } from "../../views/lists.mjs";

const SIGNIFICANCE = 0.05;

/** @param {string} textContent */
const say = (textContent, title = "") => Object.assign(byId("test-status"), { textContent, title });

/** @param {number} p */
function verdict(p) {
  const look =
    p <= SIGNIFICANCE
      ? { class: "badge good", title: "Significant: chance would rarely give a shift this large" }
      : { class: "badge", title: "Not significant: chance could give a shift this large" };
  return element("span", look, `p ${p.toFixed(p < 0.1 ? 3 : 2)}`);
}

/** @param {Explore} page */
export function showShifts(page) {
  page.watch(["result", "pValues"], ({ result: { shifts }, pValues }) => {
    const rows = shifts.map(({ t, size, kind }) => {
      const words = [element("b", {}, brief(page.labelOf(t))), " ", kind];
      const style = `--share: ${size / shifts[0].size}`;
      return element(
        "button",
        { class: "shift", "data-t": t, click: () => page.pick(t, null) },
        element("span", { class: "shift-words", title: kind }, words),
        pValues?.[t] == null ? element("span") : verdict(pValues[t]),
        element("i", { class: "bar", title: `Size ${size.toPrecision(3)}`, style }),
      );
    });
    const focused = findAll(".shift:focus")[0]?.dataset.t;
    fill("shifts", rows.length ? rows : hint("No shifts here. A lower β finds more."));
    findAll(`.shift[data-t="${focused}"]`)[0]?.focus();
  });
  page.watch(["result", "pValues", "t"], ({ t, explaining }) => {
    for (const row of findAll(".shift")) row.ariaCurrent = row.dataset.t === `${t}` ? "true" : null;
    if (explaining) findAll(".shift[aria-current]")[0]?.scrollIntoView({ block: "nearest" });
  });

  async function test() {
    const { result, solving, pValues: known } = page.state;
    if (!result.shifts.length || solving || known) return;
    const pValues = await page.ask(
      "test",
      {},
      {
        running: (progress) => say(`Testing: ${percent(progress)}`),
        error: (words) => say("Not tested", words),
      },
    );
    const slices = Object.keys(pValues).map(Number);
    const significant = slices.filter((t) => pValues[t] <= SIGNIFICANCE);
    say(
      `${significant.length} of ${slices.length} significant`,
      "At the 5% level, allowing for the search over all times",
    );
    page.update({ pValues, significant });
  }
  page.watch(["result"], ({ result }) => say(result.shifts.length ? "Testing…" : ""));
  page.watch(["result", "solving"], afterPause(900, test, page.signal));
}
