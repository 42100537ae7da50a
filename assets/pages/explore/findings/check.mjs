// A check against good data: choosing that data, and the tolerance of a signal.
import { byId, chooseFile, fill } from "../../../core/dom.mjs";
import { otherData } from "../../../core/recent.mjs";
import { withDecimalPoint } from "../../../core/words.mjs";
import { button } from "../../../views/lists.mjs";

/** @param {Explore} page */
export function showCheck(page) {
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

  // The tolerance is that of the likely source of the incident on show.
  const source = () => page.state.finding?.signals[0];
  page.onTyped("tolerance", source, (signal, text) => {
    const amount = withDecimalPoint(text);
    const refusal = `A tolerance is a number from 0 up, in the units of ${signal}.`;
    if (Number.isFinite(+amount) && +amount >= 0) page.tolerate(signal, amount && String(+amount));
    else page.fail(refusal, { isPassing: true });
  });
  page.watch(({ tolerance }) => {
    const value = new Map(Object.entries(tolerance)).get(source() ?? "") ?? "";
    page.controls.set("tolerance", { value });
  }, "finding");
}
