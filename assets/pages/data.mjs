// The Data page's uploads. The server draws the rest of it.
import { around, byId, element, until } from "../core/dom.mjs";
import { upload } from "../core/questions.mjs";

/** @param {string} name @param {object} props */
const set = (name, props) => dash_clientside.set_props(`data-${name}`, props);

/** @param {string} message */
function showError(message) {
  set("busy", { hidden: true });
  set("error", { children: message });
}

/** @param {unknown} _ @param {AbortSignal} signal */
export async function openData(_, signal) {
  await until(() => byId("data-drop"), signal);
  const zone = byId("data-drop");
  /** @type {AbortController | null} */
  let sending = null;
  let couldGo = false; // whether the data on show was ready before the upload began

  /** @param {File[]} files */
  async function send([file, ...more]) {
    if (!file) return;
    if (more.length) return showError("Drop one file at a time, with all the signals in it.");
    const mostBytes = Number(zone.dataset.mostBytes);
    if (file.size > mostBytes) {
      const limit = `The file is larger than the limit of ${mostBytes / 1e6} MB.`;
      return showError(`${file.name}: ${limit} Keep fewer rows or columns, or split the file.`);
    }
    if (sending) sending.abort();
    else couldGo = byId("data-go").matches(":enabled");
    sending = new AbortController();
    set("go", { disabled: true }); // or it would open the data that this file replaces
    set("error", { children: "" });
    set("busy", { hidden: false });
    set("message", { children: `Sending ${file.name}` });
    const stop = AbortSignal.any([signal, sending.signal]);
    const { token, error } = await upload(file, stop, (share) =>
      set("progress", { value: `${share}` }),
    );
    sending = null;
    if (token) return set("upload", { data: { token, name: file.name } });
    showError(error);
    set("go", { disabled: !couldGo });
  }

  /** @param {Event} event Choices that were changed here go along to the other pages. */
  function takeChoices(event) {
    const path = around(event, ".masthead nav a")?.getAttribute("href")?.split("?")[0];
    if (!path || path === "/data" || !byId("data-go").matches(":enabled[value=changed]")) return;
    event.preventDefault();
    event.stopPropagation();
    set("then", { data: path });
  }
  document.addEventListener("click", takeChoices, { capture: true, signal });

  // Dash has no plain file input.
  const input = element("input", { type: "file", id: "data-file", hidden: "" });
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
    if (event.type === "drop") send([...event.dataTransfer.files]);
  }
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(type, drag, { signal });
  }
}
