// Save, Open, and the exports that the server writes.
import { writeAddress } from "../../core/address.mjs";
import { byId, chooseFile, element, findAll, saveFile } from "../../core/dom.mjs";
import { upload } from "../../core/questions.mjs";
import { navigate } from "../../core/router.mjs";
import { button } from "../../views/lists.mjs";

/** @param {Explore} page */
export function offerFiles(page) {
  /** @param {string} kind */
  async function download(kind) {
    const { result, t, events } = page.state;
    if (!result) return;
    page.update({ progress: { message: "Writing the file" } });
    const view = writeAddress({}, page.state).slice(1);
    const file = await page.ask("download", { kind, t, view, hasEvents: Boolean(events) });
    const response = await fetch(`data:application/octet-stream;base64,${file.content}`);
    if (!page.signal.aborted) page.update({ progress: null });
    saveFile(await response.blob(), file.filename);
  }
  for (const { dataset } of findAll("[data-action^=download-]")) {
    const { action = "" } = dataset;
    page.actions[action] = () => download(action.replace("download-", ""));
  }

  page.actions.python = async () => {
    if (!page.state.result) return;
    const { lines } = await page.ask("python", { t: page.state.t });
    const copy = button("Copy", async () => {
      getSelection()?.selectAllChildren(byId("python-lines"));
      // Browsers offer the clipboard only to this machine's own pages, or over HTTPS.
      const refused =
        !navigator.clipboard || (await navigator.clipboard.writeText(lines).catch(Boolean));
      copy.textContent = refused ? "Press Ctrl-C" : "Copied";
    });
    /** @type {HTMLElement[]} */
    const others = [
      button("Download", () => download("python")),
      button("Close", () => dialog.close()),
    ];
    const dialog = element(
      "dialog",
      { class: "card", "aria-labelledby": "python-title", close: () => dialog.remove() },
      element("h2", { id: "python-title" }, "This view in Python"),
      element("pre", { id: "python-lines", tabindex: 0 }, lines),
      element("div", { class: "dialog-buttons" }, copy, others),
    );
    page.root.appendChild(dialog).showModal();
  };

  /** @param {File} file */
  async function open(file) {
    const { name } = file;
    const toData = () => navigate("/data");
    if (!/\.tvgl$/i.test(name))
      return page.fail(`${name} is not a saved analysis (.tvgl).`, ["Go to Data", toData]);
    const message = `Opening ${name}`;
    const { token, error } = await upload(file, page.signal, (fraction) =>
      page.update({ progress: { fraction, message } }),
    );
    if (token) navigate((await page.ask("open", { token, name })).address);
    else page.fail(error);
  }
  page.actions.open = async () => open(await chooseFile(".tvgl"));
}
