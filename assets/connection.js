// Dash drops a callback whose request fails. This sends it again until the server is back, so that
// an open page outlives a restart.
{
  const RETRY_MILLISECONDS = 700;
  const plainFetch = window.fetch.bind(window);

  const SILENT = "The server is not answering. This page will carry on as soon as it is back.";
  const LOCKED =
    "The server has a new token. Open the address that it printed, and this page will carry on.";

  const showBanner = (words) => {
    Object.assign(tvgl.byId("offline") ?? {}, { textContent: words, hidden: !words });
  };

  window.fetch = async (address, options) => {
    if (!String(address).includes("_dash-update-component")) return plainFetch(address, options);
    for (let failures = 0; ; failures++) {
      try {
        const response = await plainFetch(address, options);
        await response.clone().arrayBuffer(); // The server can also stop in mid-answer.
        if (response.status !== 403) {
          if (failures) showBanner("");
          return response;
        }
        showBanner(LOCKED);
      } catch (error) {
        if (error.name === "AbortError") throw error;
        showBanner(SILENT);
      }
      await new Promise((resume) => setTimeout(resume, RETRY_MILLISECONDS));
    }
  };
}
