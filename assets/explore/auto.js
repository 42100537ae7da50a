// The Auto button, which chooses λ and β from the data while the page stays in use.
{
  const page = tvgl.explore;

  function showSearch(progress) {
    const words = progress ? `Searching: ${Math.round(100 * progress.fraction)}%` : "";
    tvgl.byId("auto").textContent = progress ? "Stop" : "Auto";
    tvgl.byId("auto-progress").textContent = words;
    tvgl.byId("auto-hint").hidden = Boolean(progress);
  }

  page.actions.auto = () => {
    if (tvgl.byId("auto-hint").hidden) {
      showSearch(null);
      return page.ask("auto", { stop: true }, () => {});
    }
    const accept = ({ lam, beta, remark, doubt }) => {
      showSearch(null);
      page.changeSettings({ lam: String(lam), beta: String(beta) }, [
        remark,
        doubt ? "warning" : "",
      ]);
    };
    const error = (words) => {
      showSearch(null);
      page.notify(words, "error");
    };
    showSearch({ fraction: 0 });
    page.ask("auto", { query: page.state.settings }, accept, { running: showSearch, error });
  };

  // The user's own choice overrules a search that is under way.
  page.watch(["solving"], () => tvgl.openQuestions.has("auto") || showSearch(null));
}
