// The Data page's uploads. The server draws the rest of it.
import { around, byId, element, findAll, until } from "../core/dom.mjs";
import { upload } from "../core/questions.mjs";
import { dataOf } from "../core/recent.mjs";
import { lastAnalysis } from "../core/router.mjs";

const HIDDEN = /^(\.|__MACOSX$|~\$|Thumbs\.db$|desktop\.ini$)/;

/** @param {string} name @param {object} props */
const set = (name, props) => dash_clientside.set_props(`data-${name}`, props);

/** @param {string} message */
function showError(message) {
  set("busy", { hidden: true });
  set("error", { children: message });
}

/** @param {FileSystemEntry} entry @returns {Promise<File[]>} each named with its folders */
async function filesAt(entry) {
  if (entry.isFile) {
    const file = await new Promise(/** @type {FileSystemFileEntry} */ (entry).file.bind(entry));
    return [new File([file], entry.fullPath.slice(1))];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const files = [];
  for (;;) {
    /** @type {FileSystemEntry[]} a hundred at a time */
    const entries = await new Promise(reader.readEntries.bind(reader));
    if (!entries.length) return files;
    for (const each of entries) if (!HIDDEN.test(each.name)) files.push(...(await filesAt(each)));
  }
}

/** @param {DataTransfer} drop */
async function droppedFiles({ items, files }) {
  const entries = [...items].flatMap((item) => item.webkitGetAsEntry() ?? []);
  if (!entries.some((entry) => entry.isDirectory)) return [...files];
  const found = (await Promise.all(entries.map(filesAt))).flat();
  if (!found.length) showError("The folder is empty. Drop one that holds the data's files.");
  return found;
}

/** @param {unknown} _ @param {AbortSignal} signal */
export async function openData(_, signal) {
  await until(() => byId("data-drop"), signal);
  const zone = byId("data-drop");
  const search = dataOf(location.search) ? location.search : lastAnalysis();
  set("start", { data: { search, shown: history.state?.shown } });
  /** @type {AbortController | null} */
  let sending = null;
  let couldGo = false; // whether the data on show was ready before the upload began

  /** @param {File[]} files */
  async function send(files) {
    if (!files.length) return;
    const mostBytes = Number(zone.dataset.mostBytes);
    const total = files.reduce((sum, file) => sum + file.size, 0);
    if (total > mostBytes) {
      const what = files.length > 1 ? "All together, the data" : `${files[0].name}: The file`;
      const limit = `${what} is larger than the limit of ${mostBytes / 1e6} MB.`;
      return showError(`${limit} Keep fewer rows or columns, or split the file.`);
    }
    if (sending) sending.abort();
    else couldGo = byId("data-go").matches(":enabled");
    sending = new AbortController();
    set("go", { disabled: true }); // or it would open the data that this file replaces
    set("error", { children: "" });
    set("busy", { hidden: false });
    const stop = AbortSignal.any([signal, sending.signal]);
    const sent = [];
    for (const file of files) {
      set("message", { children: `Sending ${file.name}` });
      const { token, error } = await upload(file, stop, (share) =>
        set("progress", { value: `${(sent.length + share) / files.length}` }),
      );
      if (!token) {
        sending = null;
        showError(error);
        return set("go", { disabled: !couldGo });
      }
      sent.push([token, file.name]);
    }
    sending = null;
    set("upload", { data: sent });
  }

  /** Dash reports a box only after the click that left it. @param {string} path */
  function goTo(path) {
    const boxes = /** @type {HTMLInputElement[]} */ (findAll(".data-controls input[id]"));
    const typed = Object.fromEntries(boxes.map(({ id, value }) => [id, value]));
    set("then", { data: { path, typed } });
  }
  byId("data-go").addEventListener("click", () => goTo("/"));
  let hasTyped = false;
  findAll(".data-controls")[0].addEventListener("input", () => (hasTyped = true));

  /** @param {Event} event Choices that were changed here go along to the other pages. */
  function takeChoices(event) {
    const path = around(event, ".masthead nav a")?.getAttribute("href")?.split("?")[0];
    const isDue = byId("data-go").matches(hasTyped ? ":enabled" : ":enabled[value=changed]");
    if (!path || path === "/data" || !isDue) return;
    event.preventDefault();
    event.stopPropagation();
    goTo(path);
  }
  document.addEventListener("click", takeChoices, { capture: true, signal });

  // Dash has no plain file input.
  const input = element("input", { type: "file", id: "data-file", hidden: "", multiple: "" });
  input.onchange = () => {
    send([...(input.files ?? [])]);
    input.value = ""; // so that the same file can be chosen again once it is mended
  };
  zone.after(input);
  zone.addEventListener("click", () => input.click());

  /** @param {DragEvent} event The whole page takes a drop: a near miss would open the file itself. */
  function drag(event) {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    zone.classList.toggle("over", event.type === "dragover");
    if (event.type === "drop")
      droppedFiles(event.dataTransfer).then(send, (error) =>
        showError(`The folder could not be read: ${error.message}`),
      );
  }
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(type, drag, { signal });
  }
}
