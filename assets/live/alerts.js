// The Live page's alerts: the strip over the network, the list, and the title of the browser's tab.
{
  const page = tvgl.live;
  const { element, count, byId } = tvgl;
  const MARK = "Shift · ";

  page.markTab = (alerted) => {
    document.title = (alerted ? MARK : "") + document.title.replace(MARK, "");
  };

  page.showAlerts = ({ slices, read }) => {
    const alerts = (slices?.alerts ?? []).toReversed();
    const none = element("p", { class: "hint" }, "None so far.");
    byId("live-alerts").replaceChildren(...(alerts.length ? alerts.map(listItem) : [none]));

    const unread = alerts.find((alert) => alert.raised > read);
    const calm = element("span", {}, "Watching for a shift. Each slice is tested as it comes.");
    page.markTab(unread);
    byId("live-banner").className = unread ? "raised" : "";
    byId("live-banner").replaceChildren(...(unread ? banner(unread) : [calm]));
  };

  function listItem({ slice, raised, words }) {
    const delay = raised === slice ? "at once" : `${count(raised - slice, "slice")} later`;
    const when = [element("b", {}, page.labelOf(slice)), element("small", {}, `noticed ${delay}`)];
    return element(
      "button",
      { class: "alert", click: () => page.moveTo(slice) },
      element("span", {}, when),
      element("span", {}, words),
    );
  }

  function banner({ slice, raised, words }) {
    const dismiss = () => {
      page.update({ read: raised });
      byId("live-alerts").focus(); // The button that had the focus is gone.
    };
    const look = { class: "button quiet square", "aria-label": "Dismiss" };
    const cross = element("i", { class: "icon icon-close" });
    return [
      element("span", {}, element("b", {}, `Shift: ${page.labelOf(slice)}. `), `${words}.`),
      element("button", { class: "button small", click: () => page.moveTo(slice) }, "Go there"),
      element("button", { ...look, click: dismiss }, cross),
    ];
  }
}
