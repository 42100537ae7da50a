// Joins the state to the Dash controls, the segmented buttons and the `data-action` buttons.
{
  const page = tvgl.explore;
  const DROPDOWNS = ["window", "penalty", "transform", "detrend", "lags"];
  let written = {};
  let waiting = {};

  // Sets a control's properties, once the picture has been painted.
  page.setControl = (id, props) => {
    if (!Object.keys(waiting).length) tvgl.afterPaint(writeControls);
    waiting[id] = { ...waiting[id], ...props };
  };

  function writeControls() {
    for (const [id, props] of page.isOpen ? Object.entries(waiting) : []) {
      const known = (written[id] ??= {});
      const differs = ([name, value]) =>
        value !== known[name] && JSON.stringify(value) !== JSON.stringify(known[name]);
      const fresh = Object.fromEntries(Object.entries(props).filter(differs));
      Object.assign(known, fresh);
      if (Object.keys(fresh).length) tvgl.setProps(id, fresh);
    }
    waiting = {};
  }

  page.controlValue = (id) => written[id]?.value;

  // Dash also reports the values that `setControl` wrote, which are not the user's doing.
  page.controlChanged = (id, value) => {
    if (!page.isOpen || value === page.controlValue(id)) return;
    (written[id] ??= {}).value = value;
    delete waiting[id]?.value;
    page.controls[id](value);
  };

  page.controls.dataset = (data) => page.changeSettings({ data });
  for (const id of DROPDOWNS) page.controls[id] = (value) => page.changeSettings({ [id]: value });

  page.actions.refine = (button) => {
    const refine = String(button.getAttribute("aria-checked") !== "true");
    button.setAttribute("aria-checked", refine);
    page.changeSettings({ refine });
  };

  page.onOpen(() => {
    written = {};
    tvgl.byId("explore").addEventListener("click", (event) => {
      const button = event.target.closest("[data-action], [data-choice]");
      if (!button) return;
      const { action, choice, value } = button.dataset;
      button.closest(".menu")?.removeAttribute("open");
      if (choice) page.update({ [choice]: value, ...(choice === "view" && { explaining: false }) });
      else if (page.state.result || ["open", "refine"].includes(action))
        page.actions[action](button);
    });
  });

  page.watch(["form"], ({ form: { query, choices, preparation } }) => {
    page.setControl("dataset", { options: choices.data, value: query.data });
    for (const id of DROPDOWNS) page.setControl(id, { options: choices[id], value: query[id] });
    tvgl.byId("refine").setAttribute("aria-checked", query.refine);
    tvgl.byId("lag-key").hidden = query.lags === "0";
    for (const line of document.querySelectorAll("[data-penalty]")) {
      line.hidden = line.dataset.penalty !== query.penalty;
    }
    tvgl.byId("preparation-in-use").textContent = preparation;
  });

  page.watch(["result", "view", "panel", "measure", "rows"], (state) => {
    for (const button of document.querySelectorAll("#explore [data-choice]")) {
      button.setAttribute("aria-pressed", state[button.dataset.choice] === button.dataset.value);
    }
  });

  // A menu closes on a click elsewhere, and on Escape.
  const closeMenus = (except) => {
    for (const menu of document.querySelectorAll(".menu[open]")) menu.open = menu.contains(except);
  };
  document.addEventListener("pointerdown", (event) => closeMenus(event.target));
  document.addEventListener("keydown", (event) => event.key === "Escape" && closeMenus(null));
}
