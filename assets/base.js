// The `tvgl` namespace and its smallest helpers. Dash loads this file before the other scripts.
window.dash_clientside ??= {};
window.tvgl = {
  byId: (id) => document.getElementById(id),

  setProps: (id, props) => window.dash_clientside.set_props(id, props),

  // A new element. Strings become text nodes, so a signal's name is never read as markup.
  element(tag, attributes = {}, ...children) {
    const made = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) {
      if (typeof value === "function") made.addEventListener(name, value);
      else if (value != null) made.setAttribute(name, value);
    }
    made.append(...children.flat().filter((child) => child != null && child !== false));
    return made;
  },

  // The current value of a theme variable such as "accent".
  colour: (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim(),

  // Calls `action` once calls to the returned function have paused for `milliseconds`.
  afterPause(milliseconds, action) {
    let timer;
    return () => {
      clearTimeout(timer);
      timer = setTimeout(action, milliseconds);
    };
  },

  // Lets the browser paint the network before slower work, such as redrawing a Dash component.
  afterPaint: (action) => requestAnimationFrame(() => setTimeout(action)),

  // Dash loads some components late. Calls `action` with what `find` returns once that exists,
  // unless `parent` has left the page by then.
  whenFound(parent, find, action) {
    const found = find();
    if (found) action(found);
    else if (parent.isConnected) setTimeout(() => tvgl.whenFound(parent, find, action), 15);
  },

  saveFile(blob, name) {
    const href = URL.createObjectURL(blob);
    tvgl.element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  },

  count: (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`,

  signed: (value) => (value < 0 ? "−" : "+") + Math.abs(value).toFixed(3),
};
