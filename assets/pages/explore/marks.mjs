// The user's own marks and groups. The server keeps them with the data, under a longer key.
import { chooseFile, fill } from "../../core/dom.mjs";
import { removableItem } from "../../views/lists.mjs";

/** @param {Explore} page */
export function offerMarks(page) {
  /** @param {object} change */
  async function annotate(change) {
    const { data, remark } = await page.ask("annotate", change);
    page.controls.set("new-mark", { value: "" });
    page.state.result.query.data = data; // It is the same data, so the view stays as it is.
    page.update({ settings: { ...page.state.settings, data }, remark, isNewStep: true });
  }
  page.changes["new-mark"] = (typed) => typed?.trim() && annotate({ typed, t: page.state.t });
  for (const kind of ["marks", "groups"]) {
    page.actions[`read-${kind}`] = async () =>
      annotate({ [kind]: (await page.upload(await chooseFile())).token });
  }
  page.actions["clear-marks"] = () =>
    annotate({ remove: page.state.result.marks.map(({ number }) => number) });
  page.actions["clear-groups"] = () => annotate({ ungroup: true });

  page.watch(({ result }) => {
    const rows = result.marks.map(({ t, when, label, number }) => {
      const remove = () => annotate({ remove: [number] });
      return removableItem(label, when, () => page.moveTo(t), `Remove the mark ${label}`, remove);
    });
    fill("mark-list", rows);
  });
}
