// Save, Open, and the exports that the server writes.
{
  const page = tvgl.explore;
  const { element } = tvgl;

  function download(kind) {
    const question = { kind, t: page.state.t, tested: Boolean(page.state.pValues) };
    const error = (words) => {
      page.showProgress(null);
      page.notify(words, "error");
    };
    const save = async ({ content, filename }) => {
      const response = await fetch(`data:application/octet-stream;base64,${content}`);
      page.showProgress(null);
      tvgl.saveFile(await response.blob(), filename);
    };
    page.showProgress({ message: "Writing the file" });
    page.ask("download", question, save, { error });
  }

  for (const kind of ["analysis", "edges", "all-edges", "shifts", "graphml"]) {
    page.actions[`download-${kind}`] = () => download(kind);
  }

  page.actions.python = () =>
    page.ask("python", { t: page.state.t }, ({ lines }) => {
      const button = (label, click) => element("button", { class: "button", click }, label);
      const copy = async ({ target }) => {
        getSelection().selectAllChildren(tvgl.byId("python-lines"));
        // Browsers offer the clipboard only to this machine's own pages, or over HTTPS.
        const copied = await navigator.clipboard?.writeText(lines).then(
          () => true,
          () => false,
        );
        target.textContent = copied ? "Copied" : "Press Ctrl-C";
      };
      const dialog = element(
        "dialog",
        { class: "card", "aria-labelledby": "python-title", close: () => dialog.remove() },
        element("h2", { id: "python-title" }, "This view in Python"),
        element("pre", { id: "python-lines", tabindex: 0 }, lines),
        element("div", { class: "dialog-buttons" }, [
          button("Copy", copy),
          button("Download", () => download("python")),
          button("Close", () => dialog.close()),
        ]),
      );
      tvgl.byId("explore").append(dialog);
      dialog.showModal();
    });

  page.actions.open = () => {
    const change = ({ target }) => target.files.length && open(target.files[0]);
    element("input", { type: "file", accept: ".tvgl", change }).click();
  };

  async function open(file) {
    const error = (words) => {
      page.showProgress(null);
      page.notify(words, "error");
    };
    if (!/\.tvgl$/i.test(file.name)) {
      const remedy = ["Go to Data", () => tvgl.navigate("/data")];
      return page.notify(`${file.name} is not a saved analysis (.tvgl).`, "error", remedy);
    }
    page.showProgress({ message: `Opening ${file.name}` });
    const headers = { "Content-Type": "application/octet-stream" };
    const sent = await fetch("/data/upload", { method: "POST", headers, body: file })
      .then((response) => response.json())
      .catch(() => ({ error: `${file.name} could not be sent. It may be over the size limit.` }));
    if (!page.isOpen) return;
    if (!sent.token) return error(sent.error);
    const answer = ({ address }) => tvgl.navigate(address);
    tvgl.ask("open", { token: sent.token, name: file.name }, { answer, error });
  }
}
