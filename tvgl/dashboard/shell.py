"""The frame around every page: the document, the name, the navigation and the theme switch."""

import re
from collections.abc import Sequence
from typing import Any

from dash import html

from tvgl.dashboard.components import box, element, icon
from tvgl.dashboard.widgets import icon_action, menu
from tvgl.io.report.scripts import module_scripts
from tvgl.storage import bundled_folder

# The icon is inline: a browser would fetch a file again each time that the address changes.
# Modules run only once the document has been parsed, and Dash's callbacks need them.
_DOCUMENT = """<!DOCTYPE html>
<html lang="en">
<head>{metas}<title>TVGL</title><style>{styles}</style>
<link rel="icon" href="data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' \
viewBox='0 0 24 24' fill='royalblue'><path d='M5 19 12 5l8 11z' fill='none' stroke='royalblue' \
stroke-width='2'/><circle cx='5' cy='19' r='4'/><circle cx='12' cy='5' r='4'/>\
<circle cx='20' cy='16' r='3.5'/></svg>"></head>
<body>{app_entry}<div hidden>{config}{modules}{scripts}
<script id="_dash-renderer">addEventListener("DOMContentLoaded", () => new DashRenderer())</script>
</div></body>
</html>"""
# No browser that runs the modules needs the first, and no page has Dash's table.
_UNUSED = re.compile(r'<script src="[^"]*/(polyfill@|dash_table/)[^"]*"></script>')


def document(**parts: str) -> str:
    """With the styles and modules inside: fetching the seventy files would take a second."""
    files = sorted(bundled_folder("assets").rglob("*.css"), key=lambda f: (len(f.parts), f))
    styles = "".join(file.read_text(encoding="utf-8") for file in files)
    modules = "".join(f"<script{kind}>{code}</script>" for kind, code in module_scripts("main.mjs"))
    parts["scripts"] = _UNUSED.sub("", parts["scripts"])
    return _DOCUMENT.format(**parts, styles=styles, modules=modules)


def wrap(content: Any, pages: Sequence[Any]) -> html.Div:
    links = [element(html.A, page.TITLE, href=page.PATH) for page in pages]
    masthead = [
        html.H1([icon("logo"), "TVGL"], title="The time-varying graphical lasso"),
        element(html.Nav, links, aria_label="Pages"),
        menu("Recent", "", box(look="popover", id="recent"), id="recent-menu"),
        box(id="work"),
        icon_action("theme", "theme", "Switch between the light and the dark theme", id="theme"),
    ]
    offline = box(look="message warning", id="offline", role="alert")
    parts = [element(html.Header, masthead, "masthead"), offline, element(html.Main, content)]
    return box(parts, "shell")
