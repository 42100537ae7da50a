"""Regimes as HTML and SVG that need no script or stylesheet, so that they survive being mailed."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from tvgl.figures.base import BLUE, GREY, ORANGE
from tvgl.figures.elements import Frame
from tvgl.figures.findings import Row
from tvgl.figures.regimes.shown import ShownRegimes, colour, share
from tvgl.figures.tables import more, paragraph, table
from tvgl.figures.time_labels import exact_label, positions

_WIDTH, _HEIGHT, _MARGIN = 150, 90, 8
_DRAWN_EDGES, _NAMED_NODES, _LISTED_RUNS = 200, 30, 40
_CELLS = 1_000


def regimes_html(regimes: ShownRegimes, nodes: list[dict[str, Any]]) -> str:
    """The ribbon, each regime with its small network, and each run's shares."""
    lines = (
        f'<tr><td style="width: {_WIDTH}px">{network_svg(row["frame"], nodes)}</td>'
        f'<td style="text-align: left"><p style="margin: 0 0 3px">{regime_title(row)} '
        f"<small>{escape(row['facts'])}</small></p>{escape(row['text'])}</td></tr>"
        for row in regimes.rows([node["name"] for node in nodes])
    )
    listed = f'<table class="table regimes"><tbody>{"".join(lines)}</tbody></table>'
    if len(runs := regimes.found.runs) > 1:
        cells = [(str(run), *map(share, own)) for run, own in runs[:_LISTED_RUNS].iterrows()]
        listed += table(cells, ("Share of the run", *regimes.titles))
    return ribbon_svg(regimes) + listed + paragraph(more(len(runs) - _LISTED_RUNS, "more runs"))


def regime_title(row: Row) -> str:
    return f'<span style="color: {row["colour"]}">■</span> <strong>{escape(row["title"])}</strong>'


def ribbon_svg(regimes: ShownRegimes, outlined: Iterable[Sequence[float]] = ()) -> str:
    """With the data's first and last time under it, and a frame round each of the spans."""
    ends = pd.Index([regimes.found.visits["start"].iloc[0], regimes.found.visits["end"].iloc[-1]])
    left, right = positions(ends)
    cells = regimes.at(np.linspace(left, right, _CELLS))
    firsts = np.flatnonzero(np.diff(cells, prepend=-1))
    parts = [
        f'<rect x="{first}" y="4" width="{width}" height="14" fill="{colour(cells[first])}"/>'
        for first, width in zip(firsts, np.diff(firsts, append=_CELLS), strict=True)
    ]
    for start, end in (_CELLS * (np.array(span) - left) / (right - left) for span in outlined):
        parts.append(
            f'<rect x="{start:.1f}" y="1" width="{max(end - start, 1):.1f}" height="20" '
            'fill="none" stroke="currentColor" vector-effect="non-scaling-stroke"/>'
        )
    first, last = (exact_label(end, regimes.times) for end in ends)
    return (
        f'<svg viewBox="-1 0 {_CELLS + 2} 22" width="100%" height="22" preserveAspectRatio="none" '
        f'role="img" aria-label="The regime at each time">{"".join(parts)}</svg>'
        f'<div style="display: flex; justify-content: space-between"><small>{first}</small>'
        f"<small>{last}</small></div>"
    )


def network_svg(frame: Frame, nodes: list[dict[str, Any]], is_large: bool = False) -> str:
    """A large one names its nodes, if they are few."""
    size = np.array([_WIDTH, _HEIGHT]) * (4 if is_large else 1)
    margin = np.array([80, 24]) if is_large else _MARGIN
    places = np.round(margin + [[node["x"], node["y"]] for node in nodes] * (size - 2 * margin), 1)
    is_few = len(nodes) <= _NAMED_NODES
    scale, parts = (1.0 if is_large else 0.45) * (1.0 if is_few else 0.5), []
    for pair, weight in zip(frame["pairs"][:_DRAWN_EDGES], frame["weights"], strict=False):
        (x1, y1), (x2, y2) = places[np.mod(divmod(pair, len(nodes)), len(nodes))]
        parts.append(
            f'<path d="M{x1} {y1}L{x2} {y2}" stroke="{BLUE if weight > 0 else ORANGE}" '
            f'stroke-width="{scale * (0.9 + 10 * abs(weight)):.1f}" '
            f'opacity="{min(0.15 + 3 * abs(weight), 0.9):.2f}"/>'
        )
    for node, (x, y) in zip(nodes, places, strict=True):
        name = escape(node["name"])
        parts.append(
            f'<circle cx="{x}" cy="{y}" r="{6 * scale:.1f}" fill="{GREY}"><title>{name}</title>'
            "</circle>"
        )
        if is_large and is_few:
            parts.append(
                f'<text x="{x}" y="{y + (19 if y > size[1] / 2 else -10):.0f}" font-size="11" '
                f'text-anchor="middle" fill="currentColor">{escape(node["name"][:26])}</text>'
            )
    return (
        f'<svg viewBox="0 0 {size[0]} {size[1]}" width="{size[0]}" style="max-width: 100%" '
        f'role="img" aria-label="Its network">{"".join(parts)}</svg>'
    )
