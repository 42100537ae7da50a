// Dash drops a callback whose request fails. This sends it again until the server is back, so that
// an open page outlives a restart.
{
  const RETRY_MILLISECONDS = 700;
  const plainFetch = window.fetch.bind(window);

  const showOffline = (offline) => {
    const banner = tvgl.byId("offline");
    if (banner) banner.hidden = !offline;
  };

  window.fetch = async (address, options) => {
    if (!String(address).includes("_dash-update-component")) return plainFetch(address, options);
    for (let failures = 0; ; failures++) {
      try {
        const response = await plainFetch(address, options);
        await response.clone().arrayBuffer(); // The server can also stop in mid-answer.
        if (failures) showOffline(false);
        return response;
      } catch (error) {
        if (error.name === "AbortError") throw error;
        showOffline(true);
        await new Promise((resume) => setTimeout(resume, RETRY_MILLISECONDS));
      }
    }
  };
}
