// Moving through time: the slider, the play button and the arrow keys.
{
  const page = tvgl.explore;
  const PLAY_MILLISECONDS = 25_000;
  const OWN_KEYS = "input, textarea, dialog, [role=slider], .dash-dropdown-content";
  let timer;

  page.controls["time-slider"] = (t) => page.state.result && page.moveTo(t);

  page.stopPlaying = () => {
    clearTimeout(timer);
    page.update({ playing: false });
  };

  page.actions.play = () => {
    const { playing, t, clock } = page.state;
    if (playing) return page.stopPlaying();
    page.moveTo(t === clock.labels.length - 1 ? 0 : t, { playing: true });
    scheduleStep();
  };

  function scheduleStep() {
    const count = page.state.clock.labels.length;
    const pause = Math.max(100, Math.min(600, PLAY_MILLISECONDS / count));
    const stride = Math.max(1, Math.round((count * pause) / PLAY_MILLISECONDS));
    timer = setTimeout(() => {
      const { t, clock, playing } = page.state;
      if (!page.isOpen || !playing) return;
      if (t >= clock.labels.length - 1) return page.stopPlaying();
      if (page.sliceAt(t) && !tvgl.openQuestions.has("change")) page.moveTo(t + stride);
      scheduleStep();
    }, pause);
  }

  document.addEventListener("keydown", (event) => {
    const isShortcut = event.altKey || event.ctrlKey || event.metaKey;
    if (!page.isOpen || !page.state.result || isShortcut || event.target.closest(OWN_KEYS)) return;
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (step) page.moveTo(page.state.t + step * (event.shiftKey ? 10 : 1));
    else if (event.key === " " && event.target === document.body) page.actions.play();
    else if (event.key === "Escape") page.choose({});
    else return;
    event.preventDefault();
  });

  page.watch(["result"], ({ clock }) => {
    const last = clock.labels.length - 1;
    const marks = { 0: page.briefTime(0), [last]: page.briefTime(last) };
    page.setControl("time-slider", { max: Math.max(last, 1), disabled: last === 0, marks });
  });

  page.watch(["result", "t", "moment"], ({ t, clock, moment }) => {
    const look = { class: "badge warning", title: moment?.how };
    const badge = moment?.inferred ? tvgl.element("span", look, "inferred") : "";
    tvgl.byId("time-label").replaceChildren(moment?.label ?? clock.labels[t], badge);
    page.setControl("time-slider", { value: t });
    const thumb = document.querySelector("#time-slider [role=slider]");
    thumb?.setAttribute("aria-valuetext", clock.labels[t]);
  });

  page.watch(["playing"], ({ playing }) => {
    tvgl.byId("play").firstElementChild.className = `icon icon-${playing ? "pause" : "play"}`;
    tvgl.byId("play").setAttribute("aria-pressed", playing);
  });
}
