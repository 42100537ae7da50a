// The navigation. Its links carry the analysis that this tab last showed to the next page.
{
  const LINKS = ".masthead nav a";

  tvgl.rememberAnalysis = (search) => sessionStorage.setItem("tvgl-analysis", search);

  tvgl.navigate = (address) => {
    history.pushState({}, "", address);
    window.dispatchEvent(new Event("_dashprivate_pushstate"));
  };

  document.addEventListener("click", (event) => {
    const link = event.target.closest(LINKS);
    if (!link) return;
    link.search = sessionStorage.getItem("tvgl-analysis") ?? location.search;
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    tvgl.navigate(link.pathname + link.search);
  });

  window.dash_clientside.shell = {
    markPage() {
      for (const link of document.querySelectorAll(LINKS)) {
        if (link.pathname === location.pathname) link.setAttribute("aria-current", "page");
        else link.removeAttribute("aria-current");
      }
    },
  };
}
