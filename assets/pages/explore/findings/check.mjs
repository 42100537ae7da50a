// A check against good data: choosing that data, and the heatmap of who is outside normal.
import { byId, chooseFile, fill } from "../../../core/dom.mjs";
import { otherData } from "../../../core/recent.mjs";
import { withDecimalPoint } from "../../../core/words.mjs";
import { button } from "../../../views/lists.mjs";

/** @param {ExploreState} state It depends on neither λ nor β. */
const checkWanted = ({ clock, reference, normal, tolerance }) =>
  (reference || normal) && { clock: clock.key, view: { reference, normal, tolerance } };

/** @param {Explore} page */
export function showCheck(page) {
  page.follow("check", checkWanted, {
    error(words) {
      page.checkAgainst({});
      page.fail(words, { isPassing: true });
    },
  });
  page.follow("outside", (state) => {
    const { check, span, rows, room, result } = state;
    return check && { ...checkWanted(state), span, rows, room, data: result.query.data };
  });
  offerTolerance(page);

  page.actions.check = () => {
    const { reference, normal, drawing } = page.state;
    if (reference || normal) page.checkAgainst({});
    else page.update({ drawing: drawing === "normal" ? "" : "normal", notice: null });
  };
  async function fromFile() {
    const sent = await page.upload(await chooseFile());
    page.checkAgainst({ reference: await page.ask("reference", sent) });
  }
  page.watch(({ reference, normal, drawing }) => {
    const isChoosing = drawing === "normal";
    fill("check", isChoosing ? "Cancel" : reference || normal ? "Stop checking" : "Check");
    byId("check").classList.toggle("primary", isChoosing);
    const recent = [...otherData(page.state.result.query.data)].map(([reference, title]) =>
      button(title, () => page.checkAgainst({ reference }), "quiet"),
    );
    fill("good-data", button("From a file…", fromFile, "quiet"), recent);
  });
}

/** @param {Explore} page Of the likely source of the incident on show. */
function offerTolerance(page) {
  let source = ""; // An amount arrives after the click that leaves its box.
  byId("tolerance").addEventListener("focusin", () => {
    source = page.state.finding?.signals[0] ?? "";
  });
  page.changes.tolerance = (text) => {
    const amount = withDecimalPoint(text ?? "");
    if (Number.isFinite(+amount) && +amount >= 0) page.tolerate(source, amount && String(+amount));
    else
      page.fail(`A tolerance is a number from 0 up, in the units of ${source}.`, {
        isPassing: true,
      });
  };
  page.watch(({ finding, tolerance }) => {
    const value = new Map(Object.entries(tolerance)).get(finding?.signals[0] ?? "") ?? "";
    page.controls.set("tolerance", { value });
  });
}
