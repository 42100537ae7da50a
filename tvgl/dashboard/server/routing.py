"""Finds the page files, and shows the one that the address names.

A page file defines `PATH`, `TITLE`, `ORDER`, `layout(**query)` and `register(app)`. It can use
four stores:

- `tab`: a random id of this browser tab, the owner of its jobs;
- `route`: `{"path", "search"}` of the page that was last built;
- `navigate`: write an address such as "/?data=car" to it to go there;
- `remember`: write `{"search"}` to it to make that the analysis which links carry; with a `title`,
  a data set that is new is also listed as recent.

Links, `navigate`, Back and Forward build the page anew. A page that only records its own state
calls `history.pushState` or `history.replaceState`, which builds nothing.
"""

import importlib.util
import inspect
import secrets
import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any
from urllib.parse import parse_qsl

from dash import Dash, Input, Output, dcc, html

from tvgl.dashboard import shell
from tvgl.dashboard.components import box
from tvgl.errors import InputError
from tvgl.storage import bundled_folder


def load_pages() -> list[ModuleType]:
    files = bundled_folder("pages").glob("[a-z]*.py")
    return sorted((_load_page(file) for file in files), key=lambda page: page.ORDER)


@cache
def _load_page(file: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(f"tvgl.pages.{file.stem}", file)
    assert spec is not None and spec.loader is not None
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def install_pages(app: Dash, pages: Sequence[ModuleType]) -> None:
    def layout() -> html.Div:
        tab = secrets.token_hex(8)
        return html.Div(
            [
                dcc.Store(id="tab", data=tab),
                dcc.Store(id="route"),
                dcc.Store(id="navigate"),
                dcc.Store(id="remember"),
                shell.wrap(box(id="page", data_tab=tab), pages),
            ]
        )

    app.clientside_callback(
        "address => (address ? tvgl.navigate(address) : tvgl.route(), dash_clientside.no_update)",
        Output("navigate", "clear_data"),
        Input("navigate", "data"),
    )

    app.clientside_callback(
        "data => void tvgl.rememberData(data)",
        Input("remember", "data"),
        prevent_initial_call=True,
    )

    @app.callback(Output("page", "children"), Input("route", "data"), prevent_initial_call=True)
    def show_page(route: dict[str, str]) -> html.Div:
        # A new key makes React start afresh, where it would reuse the last page's components.
        content = build_page(pages, route["path"], route["search"])
        return html.Div(content, key=secrets.token_hex(4), style={"display": "contents"})

    for page in pages:
        page.register(app)
    app.layout = layout


def build_page(pages: Sequence[ModuleType], path: str, search: str) -> Any:
    page = next((page for page in pages if page.PATH.rstrip("/") == path.rstrip("/")), None)
    if page is None:
        return _dead_end("There is no page at this address.")
    query = dict(parse_qsl(search.removeprefix("?"), keep_blank_values=True))
    parameters = inspect.signature(page.layout).parameters
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        query = {name: value for name, value in query.items() if name in parameters}
    try:
        return page.layout(**query)
    except InputError as error:
        return _dead_end(str(error))


def _dead_end(message: str) -> html.Div:
    return html.Div(
        [html.P(message, role="alert"), html.A("Go to the opening page", href="/")],
        id="dead-end",
    )
