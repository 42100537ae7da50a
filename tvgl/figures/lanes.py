"""The evidence: recorded signals and the backdrop, in lanes on the shared time axis."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.figures import time_labels
from tvgl.figures.base import BLUE, GREEN, GREY, ORANGE, VIOLET, Figure, axis, figure, plain
from tvgl.figures.time_axis import TimeAxis

Trace = dict[str, Any]
Lane = tuple[str, list[Trace]]  # a title, in Plotly's markup, and the lines under it

MOST_SIGNALS = 3
_RUNS = 500  # about one a pixel
_FEWEST_ROWS_A_CORRELATION = 30
_TITLE_SHARE = 0.05  # of the height


def lanes_figure(
    time: TimeAxis,
    result: Estimate,
    nodes: Sequence[int] = (),
    edge: tuple[int, int, int] | None = None,
) -> Figure:
    """An `edge` is source, target and lag. It, or a single node, gets a lane for its ties too."""
    lanes = []
    if edge:
        nodes = list(dict.fromkeys(edge[:2]))
        lanes.append(_tie(time, result, edge[2] * len(result.signals) + edge[0], edge[1]))
    elif len(nodes) == 1:
        lanes.append(_centrality(time, result, nodes[0]))
    names = [result.signals[node] for node in nodes[:MOST_SIGNALS]]
    lanes += [_recorded(time, result.table, name) for name in names if name in result.table]
    return _stacked(time, [*lanes, *_backdrop(time, result)])


def thinned(values: np.ndarray, runs: int = _RUNS) -> np.ndarray:
    """The places of the first and last value, and of the lowest and highest of each short run."""
    if len(values) <= 2 * runs:
        return np.arange(len(values))
    length = -(-len(values) // runs)
    rows = np.pad(values, (0, -len(values) % length), "edge").reshape(-1, length)
    extremes = np.arange(len(rows)) * length + [rows.argmin(1), rows.argmax(1)]
    return np.union1d(extremes, [0, len(values) - 1])


def _line(time: TimeAxis, values: np.ndarray, name: str, colour: str, style: str = ".2f") -> Trace:
    hover = f"%{{text}}: {name.lower()} %{{y:{style}}}<extra></extra>"
    return time.line(values, name=name, line={"color": colour, "width": 1.5}, hovertemplate=hover)


def _keyed(*lines: Trace) -> Lane:
    keys = (
        f'<span style="fill: {each["line"]["color"]}">━</span> <b>{each["name"]}</b>'
        for each in lines
    )
    return "   ".join(keys), list(lines)


def _backdrop(time: TimeAxis, result: Estimate) -> list[Lane]:
    volatility, comovement = (result.backdrop[n].to_numpy() for n in ("volatility", "comovement"))
    return [
        (
            "<b>Volatility</b> of all signals; 1 is usual",
            [_line(time, volatility, "Volatility", ORANGE)],
        ),
        (
            "<b>Comovement</b>: the share that is common",
            [_line(time, comovement, "Comovement", GREEN, ".0%")],
        ),
    ]


def _centrality(time: TimeAxis, result: Estimate, node: int) -> Lane:
    signals, ties = len(result.signals), np.abs(_partial_correlations(result, node))
    centrality = ties.sum(1) - ties[:, node]
    for lagged in range(node + signals, len(result.names), signals):
        leads = np.abs(_partial_correlations(result, lagged))[:, :signals]
        centrality += leads.sum(1) - leads[:, node]
    return _keyed(_line(time, centrality, "Sum of its edges’ sizes", VIOLET))


def _tie(time: TimeAxis, result: Estimate, first: int, second: int) -> Lane:
    """The correlation is of what the model leaves, over enough slices to steady it."""
    slices = result.slices
    rows = max(_FEWEST_ROWS_A_CORRELATION, slices.counts.sum() / 50)
    reach, places = int(np.ceil(rows / slices.counts.mean())) // 2, np.arange(len(slices.counts))

    def pooled(a: int, b: int) -> np.ndarray:
        sums = np.append(0, np.cumsum(slices.counts * slices.covariances[:, a, b]))
        return (
            sums[np.minimum(places + reach + 1, len(places))] - sums[np.maximum(places - reach, 0)]
        )

    scale = np.sqrt(np.maximum(pooled(first, first) * pooled(second, second), 1e-300))
    return _keyed(
        _line(time, _partial_correlations(result, first)[:, second], "Edge in the network", BLUE),
        _line(time, np.clip(pooled(first, second) / scale, -1, 1), "Correlation", VIOLET),
    )


def _partial_correlations(result: Estimate, column: int) -> np.ndarray:
    """(T, p) of one column with every other."""
    scale = np.sqrt(np.diagonal(result.precision, axis1=1, axis2=2))
    return 0.0 - result.precision[:, column] / (scale * scale[:, [column]])


def _recorded(time: TimeAxis, table: pd.DataFrame, name: str) -> Lane:
    signal = table[name].dropna()
    positions, gaps = time_labels.positions(signal.index), time_labels.gaps(signal.index)
    first, stop = np.searchsorted(positions, time.span) if time.span else (0, len(signal))
    first = max(first - 1, 0)
    values = signal.to_numpy(dtype=float)
    kept = first + thinned(values[first : stop + 1])
    breaks = np.flatnonzero(np.diff(np.searchsorted(gaps, kept))) + 1
    if len(breaks) > len(kept) / 4:  # So many breaks would leave no line to see.
        breaks = breaks[:0]
    shown = np.insert(positions[kept], breaks, positions[kept[breaks]])
    trace = {
        "type": "scatter",
        "mode": "lines",
        "name": plain(name),
        "x": time.plotted(shown),
        "y": np.insert(values[kept], breaks, np.nan),
        "customdata": np.maximum(np.searchsorted(time.positions, shown, "right") - 1, 0),
        "line": {"color": GREY, "width": 1.2},
        "hovertemplate": "%{x}: %{y:.5g}<extra></extra>",
    }
    unit = table.attrs.get("units", {}).get(name)
    unit = f" in {plain(unit, 12)}" if unit and unit not in name else ""
    return f"<b>{plain(name, 44)}</b>, as recorded{unit}", [trace]


def _stacked(time: TimeAxis, lanes: list[Lane]) -> Figure:
    axes: dict[str, Any] = {}
    traces, titles = [], []
    for number, (title, lines) in enumerate(lanes):
        top = 1 - (number + _TITLE_SHARE * len(lanes)) / len(lanes)
        domain = [1 - (number + 0.93) / len(lanes), top]
        suffix = str(number + 1) if number else ""
        axes[f"yaxis{suffix}"] = axis(domain=domain, fixedrange=True) | _scale(lines[0])
        traces += [line | {"yaxis": f"y{suffix}"} for line in lines]
        titles.append(
            {
                "text": title,
                "x": 0,
                "y": top,
                "xref": "paper",
                "yref": "paper",
                "xshift": 12 - time.gutter,
            }
            | {"xanchor": "left", "yanchor": "bottom", "showarrow": False, "font": {"size": 11}}
        )
    return figure(
        traces,
        margin={"l": time.gutter, "r": 16, "t": 4, "b": 2},
        xaxis=time.layout(anchor=traces[-1]["yaxis"], showticklabels=False, showgrid=True),
        annotations=titles,
        shapes=time.shapes(),
        hovermode="closest",
        hoverdistance=-1,
        **axes,
    )


def _scale(line: Trace) -> dict[str, Any]:
    """Lines that are worked out for each slice are read from zero."""
    percent = {"tickformat": ".0%"} if ":.0%" in line["hovertemplate"] else {}
    zero = {"rangemode": "tozero"} if "text" in line else {}
    return {"nticks": 4, "tickfont": {"size": 9.5}, "showgrid": True} | percent | zero
