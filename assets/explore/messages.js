// What the page says in words: the status line, the notes, progress, and notices over the network.
{
  const page = tvgl.explore;
  const { element, count } = tvgl;

  // `kind` is "error" or "warning"; `remedy` is [label, action] of a button. No words, no notice.
  page.notify = (words, kind = "", remedy = null) => {
    const notice = tvgl.byId("notice");
    notice.className = `message ${kind}`;
    notice.replaceChildren();
    if (!words) return;
    const dismiss = { "aria-label": "Dismiss", click: () => page.notify("") };
    const cross = element("i", { class: "icon icon-close" });
    notice.append(
      element("span", {}, words),
      remedy ? element("button", { class: "button small", click: remedy[1] }, remedy[0]) : "",
      element("button", { class: "button quiet square", ...dismiss }, cross),
    );
  };

  page.showProgress = (progress) => {
    const box = tvgl.byId("progress");
    box.hidden = !progress;
    if (!progress) return;
    const words = progress.message || "Solving";
    const bar = element("progress", { value: progress.fraction ?? 0, "aria-label": "Progress" });
    box.replaceChildren(element("span", {}, words), bar);
    if (!page.state.result) tvgl.byId("status").textContent = words;
  };

  const duration = (seconds) =>
    seconds < 1 ? `${Math.ceil(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;

  page.watch(["result", "t", "frames", "moment", "solving"], ({ result, cast, clock, solving }) => {
    const slice = page.currentSlice();
    if (!slice) return;
    const parts = [
      count(slice.total, "edge"),
      `${count(cast.nodes.length, "signal")}, ${count(clock.labels.length, "slice")}`,
      `solved in ${duration(result.seconds)}`,
      `gap ${result.gap.toExponential(1)}`,
      !solving && result.advice,
    ];
    // A quick solve changes nothing but this attribute, so that the line does not flicker.
    tvgl.byId("status").setAttribute("aria-busy", solving);
    tvgl.byId("status").textContent = parts.filter(Boolean).join(" · ");
  });

  page.watch(["result"], ({ result: { notes, simulated } }) => {
    tvgl.byId("simulated").hidden = !simulated;
    const items = notes.map((note) => element("li", {}, note));
    tvgl.byId("notes-count").textContent = `${count(notes.length, "note")} on this data`;
    tvgl.byId("notes").replaceChildren(element("ul", {}, items));
  });
}
