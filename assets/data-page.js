// The Data page's uploads. The file goes to the server as it is: Dash's own upload would hold it
// as base64 in the page, which a file of 200 MB does not survive.
{
  const set = (id, props) => window.dash_clientside.set_props(id, props);
  const zone = () => document.getElementById("data-drop");
  let sending = null;
  let couldGo = false; // whether the data on show was ready before the upload began

  const showProgress = (fraction, message) => {
    if (!zone()) return;
    set("data-error", { children: "" });
    set("data-busy", { hidden: false });
    set("data-progress", { value: String(fraction) });
    set("data-message", { children: message });
  };

  const showError = (message) => {
    if (!zone()) return;
    set("data-busy", { hidden: true });
    set("data-error", { children: message });
  };

  const send = (files) => {
    if (files.length === 0) return;
    if (files.length > 1) return showError("Drop one file at a time, with all the signals in it.");
    const [file] = files;
    const mostBytes = Number(zone().dataset.mostBytes);
    if (file.size > mostBytes) {
      return showError(
        `${file.name}: The file is larger than the limit of ${mostBytes / 1e6} MB. ` +
          "Keep fewer rows or columns, or split the file.",
      );
    }
    if (sending) sending.abort();
    else couldGo = !document.getElementById("data-go").disabled;
    set("data-go", { disabled: true }); // or it would open the data that this file replaces
    const request = (sending = new XMLHttpRequest()); // fetch cannot report an upload's progress
    const failed = `${file.name} could not be sent. Check that it is a file and TVGL is running.`;
    request.open("POST", "/data/upload");
    request.setRequestHeader("Content-Type", "application/octet-stream");
    request.responseType = "json";
    request.upload.onprogress = ({ loaded, total }) =>
      showProgress(loaded / (total || 1), `Sending ${file.name}`);
    request.onerror = request.onload = () => {
      sending = null;
      if (!zone()) return;
      const { token, error } = request.response ?? {};
      if (token) return set("data-upload", { data: { token, name: file.name } });
      showError(error ?? failed);
      set("data-go", { disabled: !couldGo });
    };
    showProgress(0, `Sending ${file.name}`);
    request.send(file);
  };

  // Dash has no plain file input, so the page gets one from here each time it is built.
  const open = () => {
    const input = Object.assign(document.createElement("input"), {
      type: "file",
      id: "data-file",
      hidden: true,
    });
    input.addEventListener("change", () => {
      send([...input.files]);
      input.value = ""; // so that the same file can be chosen again once it is mended
    });
    zone().after(input);
    zone().addEventListener("click", () => input.click());
    return window.dash_clientside.no_update;
  };

  // The whole page takes a drop: a near miss would otherwise leave for the file itself.
  for (const type of ["dragover", "dragleave", "drop"]) {
    document.addEventListener(type, (event) => {
      if (!zone() || !event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      zone().classList.toggle("over", type === "dragover");
      if (type === "drop") send([...event.dataTransfer.files]);
    });
  }

  window.dash_clientside = { ...window.dash_clientside, dataPage: { open } };
}
