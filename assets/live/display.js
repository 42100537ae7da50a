// Shows the Live page's state. Each part is drawn again only when what it shows has changed.
{
  const page = tvgl.live;
  const { element, count, byId } = tvgl;
  const OWN_KEYS = "input, dialog, [role=slider], .dash-dropdown, .dash-dropdown-content";
  const LISTED_EDGES = 40;
  const NAMED_ROWS = 20;
  let plots, drawn, written;

  const when = (part, value, draw) => {
    if (part in drawn && drawn[part] === value) return;
    drawn[part] = value;
    draw();
  };

  const duration = (seconds) =>
    seconds < 1 ? `${Math.ceil(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;

  page.prepareDisplay = () => {
    [drawn, written] = [{}, []];
    plots = tvgl.timePlots("live-plots", ["live-deviation", "live-heatmap"]);
    plots.onPick = (id, key) => {
      const { slices, nodes } = page.state;
      if (!slices) return;
      page.moveTo(slices.first + (id === "live-heatmap" ? Math.floor(key / nodes.length) : key));
    };
    const network = tvgl.network("live-network");
    network.onPick = (chosen) => network.draw(network.edges, chosen);
    const clicks = {
      "live-play": () => (page.state.playing ? page.pause() : page.play()),
      "live-newest": () => page.moveTo(page.newest()),
      "live-restart": () => page.restart(),
      "live-open": page.openHistory,
    };
    for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener("click", action);
    if (page.state.speed === "real") page.state.speed = "5"; // Not every data set offers it.
    tvgl.setProps("live-speed", { value: page.state.speed });
  };

  // Dash reports the values that the page wrote too, sometimes late. Those are not the user's.
  page.sliderMoved = (t) => {
    if (written.includes(t)) return void written.splice(0, written.indexOf(t) + 1);
    if (!page.state.slices) return;
    drawn.slider = t > page.newest() ? null : `${t}/${page.state.slices.horizon}`;
    page.moveTo(t);
  };

  page.display = (state) => {
    const { slices, frames, nodes } = state;
    const t = slices ? (state.t ?? page.newest()) : null;
    const frame = slices && frames[t - slices.first];
    showState(state, t);
    byId("live-lag-key").hidden = state.query.lags === "0";
    when("error", state.error, () => (byId("live-error").textContent = state.error ?? ""));
    when("progress", progressWords(state), () => showProgress(progressWords(state)));
    when("notes", state.notes.join(), () => showNotes(state.notes));
    when("slices", slices, () => showSlices(state));
    when("frame", frame, () => showNetwork(frame, nodes));
    when("alerts", JSON.stringify([slices?.alerts, state.read]), () => page.showAlerts(state));
    plots.setCursor(slices?.positions[t - slices.first]);
    if (slices) when("slider", `${t}/${slices.horizon}`, () => showSlider(slices, t));
  };

  function showState({ slices, playing, ended, behind, nodes }, t) {
    const running = page.isFollowing() ? (behind ? "Catching up" : "Live") : "Replaying";
    const behindNewest = slices ? page.newest() - t : 0;
    const words = playing ? running : ended && !behindNewest ? "Finished" : "Paused";
    byId("live-time-label").textContent = slices ? page.labelOf(t) : "Network";
    byId("live-state").textContent = words;
    byId("live-state").className = `badge${playing ? " good" : ""}`;
    byId("live-newest").hidden = !behindNewest;
    byId("live-open").disabled = !slices;
    const [play, action] = [byId("live-play"), playing ? "Pause" : "Play"];
    play.firstElementChild.className = `icon icon-${action.toLowerCase()}`;
    play.setAttribute("aria-label", (play.title = action));
    byId("live-status").textContent = slices ? statusOf(slices, nodes, t) : "No slice yet";
  }

  function statusOf(slices, nodes, t) {
    const parts = [
      `Slice ${(t + 1).toLocaleString("en")} of ${slices.count.toLocaleString("en")}`,
      count(nodes.length, "signal"),
      `λ ${slices.lam}, β ${slices.beta}`,
      `${duration(slices.seconds)} a slice`,
      `gap ${slices.gap?.toExponential(1) ?? "unknown"}`,
      !slices.converged && "the solver stopped early",
      slices.first > 0 && `the last ${count(slices.count - slices.first, "slice")} are kept`,
    ];
    return parts.filter(Boolean).join(" · ");
  }

  function progressWords({ slices, progress, playing, session }) {
    if (slices || !playing) return "";
    if (progress) return progress.message || "Solving the first slices";
    return session && page.isFollowing() ? "Waiting for rows" : "Starting";
  }

  function showProgress(words) {
    const bar = element("progress", { "aria-label": "Progress" });
    byId("live-progress").replaceChildren(...(words ? [words, bar] : []));
  }

  function showNotes(notes) {
    const items = notes.map((note) => element("li", {}, note));
    byId("live-notes").replaceChildren(element("ul", {}, items));
  }

  function showSlices({ slices, nodes }) {
    byId("live").classList.toggle("empty", !slices);
    if (!slices) return;
    const { style } = byId("live");
    style.setProperty("--gutter", `${slices.gutter}px`);
    style.setProperty("--heatmap-rows", Math.min(nodes.length, NAMED_ROWS));
    for (const [name, chart] of Object.entries(slices.charts)) plots.show(`live-${name}`, chart);
    for (const name of ["lam", "beta"]) {
      const placeholder = `auto (${slices[name]})`;
      const automatic = page.state.query[`live-${name}`] === "auto";
      when(name, automatic && placeholder, () =>
        tvgl.setProps(`live-${name}`, { placeholder: automatic ? placeholder : "auto" }),
      );
    }
  }

  function showSlider({ first, horizon }, t) {
    written = [...written.slice(-3), t];
    tvgl.setProps("live-time", { min: first, max: Math.max(horizon - 1, first + 1), value: t });
    const thumb = document.querySelector("#live-time [role=slider]");
    thumb?.setAttribute("aria-valuetext", page.labelOf(t));
  }

  function showNetwork(frame, nodes) {
    const network = tvgl.network("live-network");
    const edges = frame ? tvgl.edgesOf(frame, nodes.length) : [];
    if (frame) network.setNodes(nodes);
    network.draw(edges, network.chosen);
    const hidden = frame ? frame.total - edges.length : 0;
    byId("live-hidden-edges").textContent = hidden ? `${count(hidden, "weaker edge")} hidden` : "";
    const listed = edges.slice(0, LISTED_EDGES);
    const some = frame?.total > listed.length ? `strongest ${listed.length} of ` : "";
    byId("live-edge-count").textContent = frame ? some + count(frame.total, "edge") : "";
    const row = (edge) =>
      element(
        "li",
        { class: edge.weight > 0 ? "key-positive" : "key-negative" },
        element("span", { title: tvgl.edgeName(edge, nodes) }, tvgl.edgeName(edge, nodes)),
        element("i", { style: `--share: ${Math.abs(edge.weight)}` }),
        element("span", {}, tvgl.signed(edge.weight)),
      );
    const advice = frame ? "No edges now. A lower λ shows weaker ties." : "";
    const none = element("p", { class: "hint" }, advice);
    byId("live-edges").replaceChildren(listed.length ? element("ul", {}, listed.map(row)) : none);
  }

  document.addEventListener("keydown", (event) => {
    const isShortcut = event.altKey || event.ctrlKey || event.metaKey;
    if (!page.isOpen || isShortcut || event.target.closest(OWN_KEYS)) return;
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step) page.step(step * (event.shiftKey ? 10 : 1));
    else if (event.key === " " && event.target === document.body) byId("live-play").click();
    else return;
    event.preventDefault();
  });
}
