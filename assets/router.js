// Tells the server which page to build; tvgl/dashboard/routing.py has the rules.
(function () {
  const LINK_FOLLOWED = "_dashprivate_pushstate"; // Sent by dcc.Link, heard by dcc.Location.
  let visits = 0;
  const route = () => ({ path: location.pathname, search: location.search, visit: ++visits });
  const rebuild = () => window.dash_clientside.set_props("route", { data: route() });

  window.addEventListener("popstate", rebuild);
  window.addEventListener(LINK_FOLLOWED, rebuild);

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.router = {
    navigate(address) {
      if (!address) return route();
      history.pushState({}, "", address);
      window.dispatchEvent(new Event(LINK_FOLLOWED));
      return window.dash_clientside.no_update;
    },
  };
})();
