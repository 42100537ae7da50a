"""What all figures share.

Figures are transparent, and their colours work on both themes. The stylesheet recolours their
text and grid lines, so that a change of theme needs no new figure.
"""

import html
from typing import Any

Figure = dict[str, Any]
Trace = dict[str, Any]

FONT = 'Inter, system-ui, -apple-system, "Segoe UI", Roboto, sans-serif'
BLUE, ORANGE, VIOLET, GREEN, GREY = "#3b7ddd", "#e07b1a", "#7c5ce0", "#0a9f78", "#8590a3"
RED = "#d92d20"
CLEAR = "rgba(0,0,0,0)"
GRID = "rgba(133,144,163,0.2)"


def plain(text: object, longest: int | None = None) -> str:
    """`text` such that Plotly shows it as it is, and reads no markup or template in it."""
    words = str(text)
    if longest is not None and len(words) > longest:
        words = words[: longest - 1] + "…"
    return html.escape(words, quote=False).replace("%{", "%&#123;").replace("$", "&#36;")


def axis(**settings: Any) -> dict[str, Any]:
    return {"showgrid": False, "zeroline": False, "ticks": "", "gridcolor": GRID} | settings


def scatter(mode: str, x: Any, y: Any, **look: Any) -> Trace:
    return {"type": "scatter", "mode": mode, "x": x, "y": y} | look


def heading(text: str, y: float, **look: Any) -> dict[str, Any]:
    """An annotation that stands on the height `y` of the figure, at its left."""
    place = {"x": 0, "y": y, "xref": "paper", "yref": "paper", "xanchor": "left"}
    return place | {"yanchor": "bottom", "text": text, "showarrow": False} | look


def figure(traces: list[Trace], **layout: Any) -> Figure:
    shared = {
        "paper_bgcolor": CLEAR,
        "plot_bgcolor": CLEAR,
        "font": {"family": FONT, "size": 11, "color": GREY},
        "hoverlabel": {
            "bgcolor": "#1c2333",
            "bordercolor": "#1c2333",
            "font": {"family": FONT, "size": 12, "color": "#ffffff"},
        },
        "margin": {"l": 48, "r": 16, "t": 8, "b": 24},
        "showlegend": False,
    }
    return {"data": traces, "layout": shared | layout}
