// Save, Open, and the exports that the server writes.
import { writeAddress } from "../../core/address.mjs";
import { byId, chooseFile, element, findAll, saveFile } from "../../core/dom.mjs";
import { upload } from "../../core/questions.mjs";
import { navigate } from "../../core/router.mjs";
import { button } from "../../views/lists.mjs";

/** A question replaces the last of its name, so each file waits for the one before it. */
let writing = Promise.resolve();

/** @param {Explore} page */
export function offerFiles(page) {
  /** What is on the screen at the click, whatever the user does while the file waits. */
  const shown = () => ({ query: page.state.result.query, view: writeAddress({}, page.state) });

  /** @param {string} kind */
  function download(kind) {
    if (!page.state.result) return;
    const [hasEvents, hasRegimes] = [page.state.events, page.state.regimes].map(Boolean);
    const question = { kind, ...shown(), hasEvents, hasRegimes };
    writing = writing.then(() => write(question)).catch(report);
  }
  /** @param {unknown} words */
  const report = (words) => void (page.signal.aborted || page.fail(String(words)));

  /** @param {object} question */
  async function write(question) {
    if (!page.signal.aborted) page.update({ progress: { message: "Writing the file" } });
    /** @type {Answers["download"]} */
    const file = await new Promise((done, error) =>
      page.ask("download", question, { error }).then(done),
    );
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
    const { lines } = await page.ask("python", shown());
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
