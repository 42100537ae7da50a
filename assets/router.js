// Tells the server which page to build; tvgl/dashboard/routing.py has the rules.
(function () {
  let visits = 0;
  const route = () => ({ path: location.pathname, search: location.search, visit: ++visits });
  const rebuild = () => window.dash_clientside.set_props("route", { data: route() });

  window.addEventListener("popstate", rebuild);
  window.addEventListener("_dashprivate_pushstate", rebuild); // Sent by dcc.Link.

  window.dash_clientside = window.dash_clientside || {};
  window.dash_clientside.router = {
    navigate(address) {
      if (address) history.pushState({}, "", address);
      return route();
    },
  };
})();
