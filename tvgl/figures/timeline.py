"""The deviation plot and the perturbed-node heatmap, on one time axis.

Where there are more slices or signals than pixels, a point or cell shows the largest of those
that it covers, so that no spike is lost.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from tvgl.figures.base import CLEAR, GREEN, GREY, ORANGE, VIOLET, Figure, axis, plain, scatter
from tvgl.figures.time_axis import TimeAxis

Groups = tuple[Sequence[str], np.ndarray]  # their names, and each node's number among those

NAMED_ROWS = 20
_BANDS = 60
_FEW_SPIKES = 15
_COLUMNS = 260
_LONGEST_NAME = 24
_HEAT = [
    [0.0, "rgba(124,92,224,0.05)"],
    [0.1, "rgba(124,92,224,0.26)"],
    [0.4, "rgba(124,92,224,0.85)"],
    [1.0, "rgba(232,48,110,1)"],
]


def gutter_for(names: Sequence[str]) -> int:
    """A left margin that fits the heatmap's row names."""
    shown = (name[:_LONGEST_NAME] for name in names)
    widths = (len(name) + 0.35 * sum(map(str.isupper, name)) for name in shown)
    return max(56, 14 + round(5.4 * max(*widths, 12 if len(names) > NAMED_ROWS else 0)))


def deviation_figure(
    time: TimeAxis,
    deviation: np.ndarray,
    shifts: Sequence[int] = (),
    backed: Collection[int] = (),
    baselines: Mapping[str, np.ndarray] | None = None,
) -> Figure:
    """`shifts` and those `backed` by an event are slices; `baselines` get the same peak."""
    peak = float(deviation.max()) or 1.0
    hover, line = "%{text}: %{y:.3g}<extra></extra>", {"color": VIOLET, "width": 1.6}
    traces = [time.line(deviation, name="Deviation", line=line, hovertemplate=hover)]
    ring = {"size": 6, "color": CLEAR, "line": {"color": GREY, "width": 1}}
    diamond = {"size": 9 if len(backed) <= _FEW_SPIKES else 6, "color": GREEN, "symbol": "diamond"}
    for name, marker in (("Spike with no event", ring), ("Spike at an event", diamond)):
        slices = [t for t in shifts if (t in backed) == (marker is diamond)]
        x, y = time.plotted(time.positions[slices]), deviation[slices].tolist()
        look = {"name": name, "marker": marker, "customdata": slices, "hoverinfo": "skip"}
        traces.append(scatter("markers", x, y, **look))
    for (name, values), colour in zip((baselines or {}).items(), (GREY, ORANGE), strict=False):
        scaled, line = values * peak / (values.max() or 1.0), {"color": colour, "width": 1}
        traces.append(time.line(scaled, name=name, line=line, opacity=0.75, hoverinfo="skip"))
    xaxis = time.layout(showticklabels=False, showgrid=True)
    yaxis = axis(range=[-0.04 * peak, 1.12 * peak], fixedrange=True, nticks=3, showgrid=True)
    layout = {"shapes": time.shapes(named=True), "hovermode": "x", "hoverdistance": -1}
    return time.figure(traces, top=2, bottom=4, xaxis=xaxis, yaxis=yaxis, **layout)


def heatmap_figure(
    time: TimeAxis,
    names: Sequence[str],
    node_change: np.ndarray,
    every_row: bool = False,
    rows: int = NAMED_ROWS,
    first: Sequence[int] = (),
    groups: Groups | None = None,
) -> Figure:
    """Each node's share of each change, (T, p), with the most changed node on top.

    There is room for `rows` names. The nodes `first` come before all, and `groups` stay together.
    A cell's `customdata` is `slice × p + node` of the value that it shows.
    """
    runs = time.runs(_COLUMNS)
    peaks = np.array([start + node_change[start:stop].argmax(0) for start, stop in runs])
    values = np.take_along_axis(node_change, peaks, axis=0)
    ranked = np.argsort(-(values**2).sum(0), kind="stable")
    if len(ranked) > rows and not every_row:
        ranked = np.array(list(dict.fromkeys([*first, *ranked])))
    bands = _bands(ranked, every_row, rows, groups[1] if groups else np.zeros_like(ranked))
    columns = np.arange(len(runs))
    nodes = np.array([band[values[:, band].argmax(1)] for band in bands])
    heat, slices = values[columns, nodes], peaks[columns, nodes]

    lefts, rights = time.cells
    starts, ends = lefts[[start for start, _ in runs]], rights[[stop - 1 for _, stop in runs]]
    holes = np.flatnonzero(starts[1:] > ends[:-1]) + 1
    if len(holes) > _COLUMNS:
        holes = holes[:0]
    edges = np.append(np.insert(starts, holes, ends[holes - 1]), ends[-1])
    words = [plain(name) for name in names]
    hover = [
        [f"{words[node]} · {time.labels[t]}" for node, t in zip(*row, strict=True)]
        for row in zip(nodes.tolist(), slices.tolist(), strict=True)
    ]
    trace = {
        "type": "heatmap",
        "x": time.plotted(edges),
        "z": np.insert(np.round(heat, 5), holes, np.nan, axis=1),
        "customdata": np.insert(slices * len(names) + nodes, holes, 0, axis=1),
        "text": np.insert(np.array(hover, dtype=object), holes, "", axis=1).tolist(),
        "hovertemplate": "%{text}: %{z:.3g}<extra></extra>",
        "hoverongaps": False,
        "colorscale": _HEAT,
        "zmin": 0,
        "zmax": float(heat.max()) or 1.0,
        "showscale": False,
        "ygap": 1 if len(bands) <= NAMED_ROWS else 0,
    }
    y = axis(range=[len(bands) - 0.5, -0.5], fixedrange=True, **_row_ticks(bands, names, groups))
    return time.figure(
        [trace], top=2, bottom=18, xaxis=time.layout(), yaxis=y, shapes=time.shapes()
    )


def _bands(ranked: np.ndarray, every_row: bool, rows: int, groups: np.ndarray) -> list[np.ndarray]:
    """The nodes of each row of the heatmap. A group comes where its most changed node would."""
    named = len(ranked) if every_row or len(ranked) <= rows else rows - 1
    shown, rest = ranked[:named], ranked[named:]
    together = [shown[groups[shown] == group] for group in dict.fromkeys(groups[shown])]
    if len(together) > _BANDS / 2:
        together = [np.concatenate(together)]
    share = min(1, _BANDS / named)
    bands = [b for each in together for b in np.array_split(each, round(len(each) * share) or 1)]
    return [*bands, rest] if len(rest) else bands


def _row_ticks(
    bands: list[np.ndarray], names: Sequence[str], groups: Groups | None
) -> dict[str, Any]:
    # Rows are numbered, not named: two names may be alike once shortened, or look like numbers.
    if len(bands) <= NAMED_ROWS:
        rows = list(range(len(bands)))
        words = [
            plain(names[band[0]], _LONGEST_NAME) if len(band) == 1 else f"{len(band):,} others"
            for band in bands
        ]
    elif groups:
        starts = np.flatnonzero(np.diff([-1, *(groups[1][band[0]] for band in bands)]))
        sizes = np.diff([*starts, len(bands)])
        roomy = [(a, n) for a, n in zip(starts, sizes, strict=True) if n * NAMED_ROWS > len(bands)]
        rows = [start + size // 2 for start, size in roomy]
        words = [plain(groups[0][groups[1][bands[row][0]]], 12) for row in rows]
    else:
        rows = list(range(0, len(bands), len(bands) // 6))
        words = [f"rank {1 + sum(map(len, bands[:row])):,}" for row in rows]
    return {
        "tickvals": rows,
        "ticktext": words,
        "tickfont": {"size": 9 if len(rows) > 14 else 10},
        "ticklabelstandoff": 4,
        "ticklabeloverflow": "allow",
    }
