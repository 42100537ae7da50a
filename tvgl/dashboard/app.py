"""Builds the dashboard."""

import mimetypes
import os
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import flask
import pandas as pd
from dash import Dash

from tvgl.api.result import Result
from tvgl.dashboard import shell, url
from tvgl.dashboard.explore.answers import cast_of
from tvgl.dashboard.jobs.pool import Pool
from tvgl.dashboard.jobs.registry import Jobs
from tvgl.dashboard.questions import leave
from tvgl.dashboard.server.routing import install_pages, load_pages
from tvgl.dashboard.server.security import OWN_PAGE_COOKIE, protect
from tvgl.dashboard.services import EXTENSION, Services, services
from tvgl.dashboard.store.analyses import Analyses
from tvgl.dashboard.store.datasets import Datasets
from tvgl.data.reader.overrides import Overrides
from tvgl.errors import InputError
from tvgl.storage import bundled_folder


def create_app(
    table: pd.DataFrame | Result | None = None,
    *,
    follow: Path | None = None,
    reading: Overrides | None = None,
    named: dict[str, Any] | None = None,
    token: str | None = None,
    pool: Pool | None = None,
    frame_key: str | None = None,
) -> Dash:
    """An app with its own data sets, caches and workers, which opens on a table or result.

    `reading` says how to read the file to `follow`, and `named` how to read the table again.
    With a `token`, or `$TVGL_TOKEN`, it answers whoever has that; without, only this machine.
    Workers start with the first job, unless `pool` has been started already.
    """
    datasets = Datasets()
    if table is not None:
        datasets.opening_key = datasets.add(table)
    jobs = Jobs(pool or Pool())
    server = flask.Flask(__name__, static_folder=None)
    protect(server, token or os.environ.get("TVGL_TOKEN"), frame_key)
    server.extensions[EXTENSION] = Services(
        datasets, jobs, Analyses(datasets, jobs), follow, reading, named
    )
    server.add_url_rule("/leave", view_func=leave, methods=["POST"])
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]
        title="TVGL",
        update_title="",
        assets_folder=str(bundled_folder("assets")),
        include_assets_files=False,
        csrf_token_name=OWN_PAGE_COOKIE,
        suppress_callback_exceptions=True,
    )
    app.interpolate_index = shell.document  # type: ignore[method-assign,assignment]
    for ending in (".js", ".mjs"):  # Some Windows registries say text, which a browser refuses.
        mimetypes.add_type("text/javascript", ending)
    install_pages(app, load_pages())
    return app


def start_opening_solve(app: Dash) -> None:
    """Work on the first network while the browser is still loading the page."""
    with app.server.app_context(), suppress(InputError):  # The page will ask too, and tell why.
        key, settings = url.read({}, services())
        analyses, table = services().analyses, services().datasets.get(key)
        analyses.request(None, key, settings)
        cast_of(key, Result(table, analyses.slices(key, settings), settings, None))  # type: ignore[arg-type]


def opening_path(app: Dash, reference: pd.DataFrame | Result | None = None) -> str:
    """A saved analysis opens in the view that it was saved in."""
    shared = services(app.server)  # type: ignore[arg-type]
    key = shared.datasets.opening_key
    more = {} if reference is None else {"reference": shared.datasets.add(reference)}
    if shared.follow:
        return f"/live?{urlencode(more)}".removesuffix("?")
    path = url.as_saved(key, shared, **more)
    return "/" if path == url.address(key) else path
