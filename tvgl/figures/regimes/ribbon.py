"""The regimes as a coloured ribbon on the time axis, and the shading of their visits."""

from typing import Any

import numpy as np

from tvgl.figures.base import plain
from tvgl.figures.regimes.shown import ShownRegimes, colour
from tvgl.figures.time_axis import TimeAxis

_CELLS = 1_000  # about two a pixel
_SHADED = 150  # visits, the longest first
_LETTERS_ACROSS = 45  # at the narrowest


def ribbon_trace(time: TimeAxis, regimes: ShownRegimes) -> dict[str, Any]:
    """A heatmap of one row. A cell's `z` is its regime, and a wide one bears its name or number."""
    (left, right), count = time.in_view, len(regimes.titles)
    stops, resumes = time.holes
    edges = np.unique(np.clip([left, *regimes.starts[1:], *stops, *resumes, right], left, right))
    if len(edges) > _CELLS:
        edges = np.linspace(left, right, _CELLS)
    in_gap = stops.searchsorted(edges[:-1], "right") > resumes.searchsorted(edges[:-1], "right")
    cells = regimes.at(edges[:-1]).tolist()
    rooms = (_LETTERS_ACROSS * np.diff(edges) / (right - left)).astype(int) * ~in_gap
    labels = [_label(regimes.given[k], k, room) for k, room in zip(cells, rooms, strict=True)]
    return {
        "type": "heatmap",
        "name": "Regimes",
        "x": time.plotted(edges),
        "y": np.array([0, 1]),
        "z": [[None if is_empty else k for k, is_empty in zip(cells, in_gap, strict=True)]],
        "text": [labels],
        "texttemplate": "%{text}",
        "textfont": {"size": 10, "color": "#10141d"},
        "hovertext": [[plain(regimes.titles[k]) for k in cells]],
        "hovertemplate": "%{hovertext}<extra></extra>",
        "hoverongaps": False,
        "colorscale": [[(k + end) / count, colour(k)] for k in range(count) for end in (0, 1)],
        "zmin": -0.5,
        "zmax": count - 0.5,
        "showscale": False,
    }


def _label(name: str, number: int, room: int) -> str:
    if name and room:
        return plain(name, room) if room >= min(len(name), 4) else plain(name[0])
    return str(number) if room >= len(str(number)) else ""


def visit_shapes(time: TimeAxis, regimes: ShownRegimes) -> list[dict[str, Any]]:
    """A band over each visit of what is chosen."""
    (left, right), visits = time.in_view, regimes.found.visits
    edges = np.array([-np.inf, *regimes.starts[1:], np.inf]).clip(left, right)
    is_chosen = np.zeros(len(visits), dtype=bool)
    for regime, run in regimes.sides:
        is_chosen |= (visits["regime"] == regime) & ((visits["run"] == run) | (run is None))
    shaded = visits[is_chosen & (np.diff(edges) > 0)].nlargest(_SHADED, "rows")
    look = {"opacity": 0.24, "line": {"width": 0}}
    return [
        time.shape("visit", edges[visit], edges[visit + 1], fillcolor=colour(regime), **look)
        for visit, regime in shaded["regime"].items()
    ]
