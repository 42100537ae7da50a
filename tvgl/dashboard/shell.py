"""The frame around every page: the name, the navigation and the theme switch."""

from collections.abc import Sequence
from typing import Any

from dash import html

from tvgl.dashboard.components import box, icon
from tvgl.dashboard.widgets import icon_action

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
            html.Details(
                [html.Summary(["Recent", icon("more")]), box(id="recent", className="popover")],
                id="recent-menu",
                className="menu",
                disable_n_clicks=True,
            ),
            box(id="work"),
            icon_action(
                "theme", "theme", "Switch between the light and the dark theme", id="theme"
            ),
        ],
        className="masthead",
    )
    offline = box(id="offline", className="message warning", role="alert")
    return box([header, offline, html.Main(content)], className="shell")
