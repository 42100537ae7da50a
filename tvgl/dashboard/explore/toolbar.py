"""Open, Save and the exports, at the right of the masthead."""

from dash import html

from tvgl.dashboard.components import box, icon
from tvgl.dashboard.widgets import action
from tvgl.io.downloads import DOWNLOADS


def toolbar() -> html.Div:
    exports = [
        action("png-network", "Network as PNG", "The network on its own", "quiet"),
        action("png-deviation", "Deviation as PNG", "The deviation plot on its own", "quiet"),
        action("png-heatmap", "Heatmap as PNG", "The heatmap on its own", "quiet"),
        html.Hr(),
        *(
            action(f"download-{k}", d.label, d.hint, "quiet")
            for k, d in DOWNLOADS.items()
            if d.label
        ),
        html.Hr(),
        action("python", "Python lines", "The code that reproduces this view", "quiet"),
    ]
    heading = html.Summary(["More exports", icon("more")], className="button")
    picture = "One captioned image of the network, the deviation and the heatmap"
    buttons = [
        action("open", "Open", "Open a saved analysis (.tvgl)", "quiet"),
        action("download-analysis", "Save", "Save data, settings and result as one file", "quiet"),
        html.Details([heading, box(exports, className="popover")], className="menu"),
        action("png", [icon("download"), "Export PNG"], picture, "primary", id="export-png"),
    ]
    return box(buttons, className="page-actions")
