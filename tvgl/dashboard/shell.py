"""The frame around every page: the name, the navigation and the theme switch."""

from collections.abc import Sequence
from typing import Any

from dash import ClientsideFunction, Dash, Input, html

from tvgl.dashboard.components import box, icon, icon_button

# The icon is inline: a browser would fetch a file again each time that the address changes.
INDEX = """<!DOCTYPE html>
<html lang="en">
<head>{%metas%}<title>{%title%}</title>{%css%}
<link rel="icon" href="data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' \
viewBox='0 0 24 24' fill='royalblue'><path d='M5 19 12 5l8 11z' fill='none' stroke='royalblue' \
stroke-width='2'/><circle cx='5' cy='19' r='4'/><circle cx='12' cy='5' r='4'/>\
<circle cx='20' cy='16' r='3.5'/></svg>"></head>
<body>{%app_entry%}<div hidden>{%config%}{%scripts%}{%renderer%}</div></body>
</html>"""


def wrap(content: Any, pages: Sequence[Any]) -> html.Div:
    links = [html.A(page.TITLE, href=page.PATH) for page in pages]
    header = html.Header(
        [
            html.H1([icon("logo"), "TVGL"], title="The time-varying graphical lasso"),
            html.Nav(links, **{"aria-label": "Pages"}),  # type: ignore[arg-type]
            icon_button("theme", "Switch between the light and the dark theme", id="theme"),
        ],
        className="masthead",
    )
    offline = html.Div(
        id="offline",
        className="message warning",
        role="alert",
        hidden=True,
    )
    return box([header, offline, html.Main(content)], className="shell")


def register(app: Dash) -> None:
    app.clientside_callback(ClientsideFunction("shell", "markPage"), Input("route", "data"))
