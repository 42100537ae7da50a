// A check against good data: choosing that data, and the heatmap of who is outside normal.
import { byId, chooseFile, fill } from "../../../core/dom.mjs";
import { forget, upload } from "../../../core/questions.mjs";
import { dataOf, recentAnalyses } from "../../../core/recent.mjs";
import { withDecimalPoint } from "../../../core/words.mjs";
import { button } from "../../../views/lists.mjs";

/** @param {Explore} page */
export function showCheck(page) {
  fetchCheck(page);
  offerGoodData(page);
  offerTolerance(page);
  page.watch(["check", "span", "rows", "room"], async ({ check, span, room }) => {
    if (!check) return page.update({ heatmap: null });
    page.update({ heatmap: await page.ask("outside", { ...page.viewQuery, span, room }) });
  });
}

/** @param {Explore} page It depends on neither λ nor β. */
function fetchCheck(page) {
  page.watch(["clock", "reference", "normal", "tolerance"], async ({ reference, normal }) => {
    forget("check", "outside");
    page.update({ check: null });
    if (!reference && !normal) return;
    /** @param {Progress} progress */
    const running = (progress) => page.update({ progress });
    /** @param {string} words */
    const error = (words) => {
      page.checkAgainst({});
      page.failForNow(words);
    };
    const check = await page.ask("check", page.viewQuery, { running, error });
    page.update({ check, progress: null });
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
    else page.failForNow(`A tolerance is a number from 0 up, in the units of ${source}.`);
  };
  page.watch(["finding", "tolerance"], ({ finding, tolerance }) => {
    const value = new Map(Object.entries(tolerance)).get(finding?.signals[0] ?? "") ?? "";
    page.controls.set("tolerance", { value });
  });
}

/** @param {Explore} page */
function offerGoodData(page) {
  page.actions.check = () => {
    const { reference, normal, drawing } = page.state;
    if (reference || normal) return page.checkAgainst({});
    page.notify("");
    page.update({ drawing: drawing === "normal" ? "" : "normal" });
  };
  page.watch(["reference", "normal", "drawing"], ({ reference, normal, drawing }) => {
    const isChoosing = drawing === "normal";
    fill("check", isChoosing ? "Cancel" : reference || normal ? "Stop checking" : "Check");
    byId("check").classList.toggle("primary", isChoosing);
    if (isChoosing) fill("good-data", otherData(page));
  });
}

/** @param {Explore} page A file, or a data set that this browser has shown. */
function otherData(page) {
  async function fromFile() {
    const file = await chooseFile("");
    const [{ name }, message] = [file, `Reading ${file.name}`];
    /** @param {Progress} progress */
    const running = ({ fraction }) => page.update({ progress: { fraction, message } });
    const { token, error } = await upload(file, page.signal, (fraction) => running({ fraction }));
    if (!token) return page.fail(error);
    const { key } = await page.ask("reference", { token, name }, { running });
    page.checkAgainst({ reference: key });
  }
  const titles = new Map(recentAnalyses().map(({ search, title }) => [dataOf(search), title]));
  titles.delete(page.state.result.query.data.split("~")[0]);
  const recent = [...titles].map(([reference, title]) =>
    button(title, () => page.checkAgainst({ reference }), "quiet"),
  );
  return [button("From a file…", fromFile, "quiet"), ...recent];
}
