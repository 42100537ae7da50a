// The main page's state. Each of the other scripts here shows one part of it, through `watch`, and
// changes it through `update`. The underscore makes Dash load this file before them.
{
  const watchers = [];
  const openers = [];

  const page = (tvgl.explore = {
    // Only `cast` (the nodes) and `clock` (the times) outlast a visit to another page.
    state: {},
    // What the buttons with a `data-action` do.
    actions: {},
    // What the Dash controls do, by id, when the user changes them.
    controls: {},
    isOpen: false,

    onOpen: (action) => openers.push(action),

    // Calls `action(state, changed)` after any of `keys` has changed. Until there is a result,
    // only the form, which is the settings' controls, has anything to show.
    watch: (keys, action) => watchers.push({ keys, action }),

    update(values) {
      const changed = new Set(Object.keys(values).filter((key) => page.state[key] !== values[key]));
      Object.assign(page.state, values);
      for (const { keys, action } of page.isOpen ? watchers : []) {
        const isReady = page.state.result || keys.includes("form");
        if (isReady && keys.some((key) => changed.has(key))) action(page.state, changed);
      }
    },

    // Asks about the result on the screen.
    ask(name, question, answer, handlers = {}) {
      if (!page.isOpen) return;
      const error = (words) => page.notify(words, "error");
      const { query } = page.state.result;
      tvgl.ask(name, { query, ...question }, { answer, error, ...handlers });
    },

    // A slice's time where room is short.
    briefTime: (t) => page.state.clock.labels[t].replace("Week of ", ""),

    // Moves the cursor. A change that a click brought up gives way to the network again.
    moveTo(t, more = {}) {
      const { clock, explaining, view, panel } = page.state;
      const reverted = explaining && {
        explaining: false,
        view: view === "change" ? "network" : view,
        panel: panel === "change" ? "edges" : panel,
      };
      const within = Math.max(0, Math.min(clock.labels.length - 1, t));
      page.update({ t: within, at: null, moment: null, ...reverted, ...more });
    },

    // Moves to `t`, and shows what changed there.
    explain(t, more = {}) {
      page.stopPlaying();
      page.markHistory();
      page.update({
        t,
        at: null,
        moment: null,
        explaining: true,
        view: page.state.view === "compare" ? "compare" : "change",
        panel: "change",
        node: null,
        edge: null,
        ...more,
      });
    },

    // Selects a {node} or an {edge}, or with {} nothing.
    choose({ node = null, edge = null }) {
      const { panel, view } = page.state;
      const otherwise = panel !== "inspect" ? panel : view === "change" ? "change" : "edges";
      page.update({ node, edge, panel: node != null || edge ? "inspect" : otherwise });
    },
  });

  window.dash_clientside.explore = {
    open() {
      const { cast, clock } = page.state;
      page.state = {
        cast,
        clock,
        result: null,
        playing: false,
        overlaid: false,
        room: page.heatmapRoom(),
        ...page.readAddress(),
      };
      const loaded = () => tvgl.byId("network")?._cyreg?.cy;
      tvgl.whenFound(document.body, loaded, () => {
        page.isOpen = true;
        for (const action of openers) action(page.state);
      });
      return window.dash_clientside.no_update;
    },
  };

  for (const event of ["popstate", "_dashprivate_pushstate"]) {
    window.addEventListener(event, () => (page.isOpen = false));
  }
}
