// Save, Open, and the exports that the server writes.
import { viewOf } from "../../core/address.mjs";
import { byId, chooseFile, element, findAll, saveFile } from "../../core/dom.mjs";
import { navigate } from "../../core/router.mjs";
import { button } from "../../views/lists.mjs";

/** A question replaces the last of its name, so each file waits for the one before it. */
let writing = Promise.resolve();

/** @param {Explore} page */
export function offerFiles(page) {
  /** Of what is on the screen at the click, whatever the user does while it waits. @param {string} kind */
  function download(kind) {
    const { result, events, regimes } = page.state;
    if (!result) return;
    const [hasEvents, hasRegimes] = [events, regimes].map(Boolean);
    const question = { kind, query: result.query, view: viewOf(page.state), hasEvents, hasRegimes };
    writing = writing
      .then(() => write(question))
      .catch((words) => page.fail(String(words)))
      .finally(() => page.update({ progress: null }));
  }

  /** @param {object} question */
  async function write(question) {
    page.update({ progress: { message: "Writing the file" } });
    /** @type {Answers["download"]} */
    const file = await new Promise((done, error) =>
      page.ask("download", question, { error }).then(done),
    );
    const response = await fetch(`data:application/octet-stream;base64,${file.content}`);
    saveFile(await response.blob(), file.filename);
  }
  for (const item of findAll("[data-action^=download-]")) {
    const { action = "" } = item.dataset;
    page.actions[action] = () => download(action.replace("download-", ""));
  }

  page.actions.python = async () => {
    if (!page.state.result) return;
    const lines = await page.ask("python", { view: page.state });
    const copy = button("Copy", async () => {
      getSelection()?.selectAllChildren(byId("python-lines"));
      // Browsers offer the clipboard only to this machine's own pages, or over HTTPS.
      const refused =
        !navigator.clipboard || (await navigator.clipboard.writeText(lines).catch(Boolean));
      copy.textContent = refused ? "Press Ctrl-C" : "Copied";
    });
    const save = button("Download", () => download("python"));
    const close = button("Close", () => dialog.close());
    /** @type {HTMLDialogElement} */
    const dialog = element(
      "dialog",
      { class: "card", "aria-labelledby": "python-title", close: () => dialog.remove() },
      element("h2", { id: "python-title" }, "This view in Python"),
      element("pre", { id: "python-lines", tabindex: 0 }, lines),
      element("div", "dialog-buttons", copy, save, close),
    );
    page.root.appendChild(dialog).showModal();
  };

  page.actions.open = async () => {
    const file = await chooseFile(".tvgl");
    const words = `${file.name} is not a saved analysis (.tvgl).`;
    if (/\.tvgl$/i.test(file.name)) navigate(await page.ask("open", await page.upload(file)));
    else page.fail(words, { remedy: ["Go to Data", () => navigate("/data")] });
  };
}
