"""Open, Save and the exports, at the right of the masthead."""

from dash import html

from tvgl.dashboard.components import box, icon, span, when
from tvgl.dashboard.widgets import action, menu
from tvgl.io.downloads import DOWNLOADS

_PANELS = ("Network", "Evidence", "Deviation", "Heatmap")


def toolbar() -> html.Div:
    exports = [
        *(_picture(f"-{name.lower()}", name) for name in _PANELS),
        _picture("", "All four"),
        action("animate", "Animation (video)", "The network through the time in view", "quiet"),
        html.Hr(),
        *(
            action(f"download-{k}", d.label, d.hint, "quiet", **(when(d.when) if d.when else {}))
            for k, d in DOWNLOADS.items()
            if d.label and k != "report"
        ),
        html.Hr(),
        action("python", "Python lines", "The code that reproduces this view", "quiet"),
    ]
    picture = "One captioned image of the finding, the network and the plots"
    buttons = [
        action("open", "Open", "Open a saved analysis (.tvgl)", "quiet"),
        action("download-analysis", "Save", "Save data, settings and result as one file", "quiet"),
        action("download-report", "Report", DOWNLOADS["report"].hint, "quiet"),
        menu("More exports", "button", box(exports, "popover")),
        action("png", [icon("download"), "Export PNG"], picture, "primary", id="export-png"),
    ]
    return box(buttons, "page-actions")


def _picture(panel: str, name: str) -> html.Div:
    parts = [span(name, "spacer")]
    for kind in ("PNG", "SVG"):
        words = f"{name} as {kind}"
        parts.append(action(kind.lower() + panel, kind, words, "quiet small", aria_label=words))
    return box(parts, "menu-row")
