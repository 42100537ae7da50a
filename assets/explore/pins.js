// Pinned times, which the Compare view shows side by side.
{
  const page = tvgl.explore;
  const { element } = tvgl;
  const MOST = 3;

  function setPins(pins) {
    let { view } = page.state;
    if (pins.length >= 2) view = "compare";
    else if (view === "compare" && !pins.length) view = "network";
    page.markHistory();
    page.update({ pins: pins.toSorted((a, b) => a - b), view, explaining: false });
  }

  const unpin = (t) => setPins(page.state.pins.filter((pin) => pin !== t));

  page.actions.pin = () => {
    const { pins, t } = page.state;
    if (pins.includes(t)) unpin(t);
    else if (pins.length < MOST) setPins([...pins, t]);
    else page.notify("Three times are pinned. Remove one to pin another.", "warning");
  };

  page.watch(["result", "pins"], ({ pins, clock }) => {
    const chip = (t) => {
      const label = `Unpin ${clock.labels[t]}`;
      return element(
        "button",
        { class: "chip", title: label, "aria-label": label, click: () => unpin(t) },
        element("span", {}, page.briefTime(t)),
        element("i", { class: "icon icon-close" }),
      );
    };
    tvgl.byId("pins").replaceChildren(...pins.map(chip));
  });
}
