// Mends what Dash's controls lack for the keyboard and for screen readers.
new MutationObserver(() => {
  // A slider's thumb has no name. It takes the `data-thumb` of its wrapper.
  for (const thumb of document.querySelectorAll("[data-thumb] [role=slider]:not([aria-label])")) {
    thumb.setAttribute("aria-label", thumb.closest("[data-thumb]").dataset.thumb);
  }
  // A dropdown takes the focus through a hidden input, and is named by its value alone.
  for (const button of document.querySelectorAll("button.dash-dropdown[tabindex='-1']:enabled")) {
    button.tabIndex = 0;
    button.parentElement.querySelector(".dash-dropdown-focus-target").hidden = true;
    const [label] = button.labels;
    if (!label) continue;
    label.id ||= `${button.id}-label`;
    button.setAttribute("aria-labelledby", `${label.id} ${button.id}-value`);
  }
}).observe(document.body, {
  childList: true,
  subtree: true,
  attributeFilter: ["tabindex", "disabled"],
});
