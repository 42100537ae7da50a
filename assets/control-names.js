// Dash gives a slider's thumb no accessible name. It takes the `data-thumb` of its wrapper.
new MutationObserver(() => {
  for (const thumb of document.querySelectorAll("[data-thumb] [role=slider]:not([aria-label])")) {
    thumb.setAttribute("aria-label", thumb.closest("[data-thumb]").dataset.thumb);
  }
}).observe(document.body, { childList: true, subtree: true });
