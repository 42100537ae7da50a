"""`tvgl.show`: the dashboard, served by a thread of the caller's own process."""

import atexit
import html
import os
import secrets
import sys
import threading
from contextlib import suppress
from typing import Any

from tvgl.dashboard.server import serving
from tvgl.parallel.notebook import in_notebook

_HOST = "127.0.0.1"
_WHY_NOT = {
    "Colab": "its proxy serves the page as another site, which TVGL's guards refuse",
    "JupyterHub": "its proxy serves under a path, and the dashboard needs the root of a host",
}


class _Server:
    """One serves every call, so that running a cell again starts no more workers."""

    current: "_Server | None" = None

    def __init__(self, port: int) -> None:
        # Here, so that `from tvgl import *` does not load Dash.
        from tvgl.dashboard.app import create_app
        from tvgl.dashboard.services import services

        self.frame_key = secrets.token_urlsafe(16)
        app: Any = create_app(frame_key=self.frame_key)
        self.services, self.listener = services(app.server), serving.listen(_HOST, port)
        self.stopped = threading.Event()
        self._stop_serving = serving.serve_in_thread(app.server, self.listener)
        # Unlike `atexit`, this hook runs while threads and processes can still be started.
        getattr(threading, "_register_atexit", atexit.register)(self._outlive_script)

    def stop(self) -> None:
        if not self.stopped.is_set():
            self.stopped.set()
            self._stop_serving()
            self.services.close()

    def _outlive_script(self) -> None:
        # After a prompt, a kernel or an error, the user has already asked to leave.
        is_leaving = hasattr(sys, "ps1") or hasattr(sys, "last_value") or in_notebook()
        with suppress(KeyboardInterrupt), serving.interrupted_by_signals():
            if not is_leaving and not self.stopped.is_set():
                print("The dashboard is still running (Ctrl-C stops it)", flush=True)
                while not self.stopped.wait(0.2):  # On Windows, Ctrl-C ends no endless wait.
                    pass
        self.stop()


class Dashboard:
    """A running dashboard. As a context manager it stops at the end of the block.

    Attributes:
        address: where a browser finds it.
    """

    def __init__(self, server: _Server, address: str) -> None:
        self._server = server
        self.address = address

    def stop(self) -> None:
        """Stop the server and its workers, which all dashboards of this process share."""
        self._server.stop()

    def __enter__(self) -> "Dashboard":
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def __repr__(self) -> str:
        state = "stopped" if self._server.stopped.is_set() else f"at {self.address}"
        return f"<tvgl dashboard {state}>"


def _hosted_by() -> str | None:
    if "google.colab" in sys.modules:
        return "Colab"
    return "JupyterHub" if os.environ.get("JUPYTERHUB_SERVICE_PREFIX") else None


def show(source: Any, *, port: int = 0, height: int = 860, browser: bool = True) -> Dashboard:
    """Open the dashboard: inline in a notebook, or else in a browser.

    Args:
        source: a table or a result.
        port: on 127.0.0.1; 0 takes a free one. All calls share the first call's server.
        height: of a notebook's frame, in pixels.
        browser: outside a notebook, whether to open one.

    Returns:
        A `Dashboard`, at once. A script that ends without `stop()` keeps serving until Ctrl-C.
    """
    server = _Server.current
    if server is None or server.stopped.is_set():
        server = _Server.current = _Server(port)
    from tvgl.dashboard.url import as_saved

    key, token = server.services.datasets.add(source), os.environ.get("TVGL_TOKEN")
    path = as_saved(key, server.services)
    address = serving.address_of(_HOST, server.listener, path, token)
    if in_notebook() and (service := _hosted_by()):
        words = (
            f"The dashboard cannot be shown inside {service}. This kernel's 127.0.0.1 is not your "
            f"browser's, and {_WHY_NOT[service]}. Use result.plot() here, download "
            'result.report("report.html"), or open result.save("analysis.tvgl") with tvgl serve '
            f"on your own machine. If you can forward its port, it is at {address}"
        )
        sys.modules["IPython.display"].display({"text/html": html.escape(words)}, raw=True)
    elif in_notebook():
        link = html.escape(address)
        frame = (
            f'<iframe src="{link}&amp;frame={server.frame_key}" title="TVGL" '
            f'style="width: 100%; height: {int(height)}px; border: 0"></iframe>'
        )
        # Browsers keep the token's cookie from a frame.
        page = f'{"" if token else frame}<a href="{link}" target="_blank">Open in its own tab</a>'
        sys.modules["IPython.display"].display({"text/html": page}, raw=True)
    else:
        print(f"TVGL is running at {address}", flush=True)
        if browser:
            serving.open_browser(address)
    return Dashboard(server, address)
