// The ranked list of shifts.
{
  const page = tvgl.explore;
  const { element } = tvgl;

  function verdict(t) {
    const p = page.state.pValues?.[t];
    if (p == null) return element("span");
    const look = page.isSignificant(t)
      ? { class: "badge good", title: "Significant: chance would rarely give a shift this large" }
      : { class: "badge", title: "Not significant: chance could give a shift this large" };
    return element("span", look, `p ${p.toFixed(p < 0.1 ? 3 : 2)}`);
  }

  page.watch(["result", "pValues"], ({ result: { shifts } }) => {
    const row = ({ t, size, kind }) => {
      const words = [element("b", {}, page.briefTime(t)), " ", kind];
      const style = `--share: ${size / shifts[0].size}`;
      return element(
        "button",
        { class: "shift", "data-t": t, click: () => page.explain(t) },
        element("span", { class: "shift-words", title: kind }, words),
        verdict(t),
        element("i", { class: "bar", title: `Size ${size.toPrecision(3)}`, style }),
      );
    };
    const none = element("p", { class: "hint empty" }, "No shifts here. A lower β finds more.");
    const focused = document.activeElement.closest(".shift")?.dataset.t;
    tvgl.byId("shifts").replaceChildren(...(shifts.length ? shifts.map(row) : [none]));
    document.querySelector(`.shift[data-t="${focused}"]`)?.focus();
  });

  page.watch(["result", "pValues", "t"], ({ t, explaining }) => {
    document.querySelector(".shift[aria-current]")?.removeAttribute("aria-current");
    const current = document.querySelector(`.shift[data-t="${t}"]`);
    current?.setAttribute("aria-current", "true");
    if (explaining) current?.scrollIntoView({ block: "nearest" });
  });
}
