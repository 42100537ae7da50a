// The Live page's state, and the loop that asks the server for more slices. display.js shows it.
// The underscore makes Dash load this file first.
{
  const TICK_MILLISECONDS = 200;
  const FEED_POLL_MILLISECONDS = 300;
  const MOST_SLICES_A_TICK = 100;
  const FOLLOWED = "/followed";
  let timer;

  const page = (tvgl.live = {
    isOpen: false,
    // `slices` is what the server last said of them; `frames[0]` belongs to slice `slices.first`.
    state: { speed: "5" },

    isFollowing: () => page.state.query.follow === "1",
    newest: () => page.state.slices.count - 1,
    labelOf: (t) => page.state.slices.labels[t - page.state.slices.first],

    update(values) {
      Object.assign(page.state, values);
      if (page.isOpen) page.display(page.state);
    },

    play() {
      if (page.state.ended) return page.restart();
      page.update({ playing: true, error: "", t: null, owed: 1, since: performance.now() });
      tick();
    },

    pause() {
      clearTimeout(timer);
      page.update({ playing: false, t: page.state.t ?? (page.state.slices && page.newest()) });
    },

    // Looks at slice `t`, which pauses the stream.
    moveTo(t) {
      if (!page.state.slices) return;
      page.pause();
      page.update({ t: Math.max(page.state.slices.first, Math.min(page.newest(), t)) });
    },

    // One slice on, which past the newest means asking for another.
    step(by) {
      const { t, slices, ended } = page.state;
      if (!slices) return;
      const wanted = (t ?? page.newest()) + by;
      page.moveTo(wanted);
      if (wanted === slices.count && !ended && !tvgl.openQuestions.has("live-advance")) {
        ask(1, () => page.moveTo(wanted));
      }
    },

    restart(query = page.state.query) {
      tvgl.openQuestions.delete("live-advance");
      page.update({ ...nothing(), query, run: Math.random().toString(36) });
      page.play();
    },

    controlChanged(name, value) {
      if (!page.isOpen) return;
      if (name === "time") return page.sliderMoved(value);
      if (name === "speed") return page.update({ speed: value });
      if (name === "data") {
        const source = value === FOLLOWED ? { follow: 1 } : { follow: 0, data: value };
        if (value !== FOLLOWED) tvgl.rememberAnalysis(`?${new URLSearchParams({ data: value })}`);
        return tvgl.navigate(`/live?${new URLSearchParams(source)}`);
      }
      const typed = name === "lam" || name === "beta";
      const [key, text] = typed ? [`live-${name}`, value?.trim() || "auto"] : [name, value];
      if (text === page.state.query[key]) return;
      page.restart({ ...page.state.query, [key]: text });
    },

    openHistory() {
      const t = page.state.t ?? page.state.slices?.count;
      page.pause();
      tvgl.ask("live-history", { t }, {
        answer: ({ address }) => tvgl.navigate(address),
        error: (error) => page.update({ error }),
      });
    },
  });

  // `read` is the slice that raised the last alert that the user has dismissed.
  const nothing = () => ({
    session: null,
    slices: null,
    frames: [],
    notes: [],
    ended: false,
    read: -1,
    lost: null,
  });

  const slicesASecond = () => {
    const { speed, slices } = page.state;
    return speed === "real" ? 1 / (slices?.sliceSeconds ?? 1) : Number(speed);
  };

  // A replay asks for the slices that have fallen due. What a slow solver cannot make up is let go.
  function tick() {
    clearTimeout(timer);
    const { playing, since } = page.state;
    if (!page.isOpen || !playing) return;
    const again = (pause) => (timer = setTimeout(tick, pause));
    if (tvgl.openQuestions.has("live-advance")) return again(20);
    if (page.isFollowing()) {
      return ask(MOST_SLICES_A_TICK, ({ behind }) => again(behind ? 0 : FEED_POLL_MILLISECONDS));
    }
    const [now, rate] = [performance.now(), slicesASecond()];
    const owed = Math.min(page.state.owed + (rate * (now - since)) / 1000, 1 + rate);
    Object.assign(page.state, { owed: owed % 1, since: now });
    if (owed < 1) return again(20);
    ask(Math.floor(owed), () => again(now + TICK_MILLISECONDS - performance.now()));
  }

  function ask(want, then) {
    const { query, run, session, slices } = page.state;
    tvgl.ask("live-advance", { query, run, session, have: slices?.count ?? 0, want }, {
      running: (progress) => page.update({ progress }),
      error: (error) => page.update({ error, playing: false, progress: null }),
      answer(answer) {
        take(answer);
        then(answer);
      },
    });
  }

  function take({ session, slices, notes, ended, behind }) {
    const { state } = page;
    if (state.session !== session) {
      const lost = state.session && "The server had lost this stream, so it has begun again.";
      Object.assign(state, nothing(), { t: null, lost });
      // Only settings that the server has accepted are worth a reload.
      history.replaceState({}, "", `/live?${new URLSearchParams(state.query)}`);
    }
    if (slices) {
      const first = state.slices?.first ?? slices.first;
      const kept = state.frames.slice(slices.first - first, slices.revisedFrom - first);
      const nodes = slices.nodes ?? state.nodes;
      const t = state.t == null ? null : Math.max(state.t, slices.first);
      Object.assign(state, { slices, nodes, t, frames: [...kept, ...slices.frames] });
    }
    const playing = state.playing && !ended;
    notes = state.lost ? [state.lost, ...notes] : notes;
    page.update({ session, notes, ended, behind, playing, progress: null });
  }

  const sameQuery = (a = {}, b) => Object.keys(b).every((name) => a[name] === b[name]);

  window.dash_clientside.live = {
    open(query) {
      tvgl.whenFound(document.body, () => tvgl.byId("live-network")?._cyreg?.cy, () => {
        page.isOpen = true;
        page.prepareDisplay();
        // Coming back to the same stream finds it where it was left.
        if (!sameQuery(page.state.query, query) || !page.state.slices) return page.restart(query);
        page.update({ progress: null });
        if (page.state.playing) page.play();
      });
      return window.dash_clientside.no_update;
    },
  };

  for (const event of ["popstate", "_dashprivate_pushstate"]) {
    window.addEventListener(event, () => {
      if (page.isOpen) page.markTab(false);
      page.isOpen = false;
    });
  }
}
