"""The small plots that describe one node or one edge over time."""

from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.figures import time_labels
from tvgl.figures.base import BLUE, GREY, VIOLET, Figure, axis, figure, plain
from tvgl.figures.time_axis import TimeAxis

_SIGNAL_RUNS = 400
_HOVER = "%{text}: %{y:.3f}<extra></extra>"


def node_figure(time: TimeAxis, result: Estimate, node: int) -> Figure:
    """The node's centrality (the sum of its |partial correlations|) over its raw signal."""
    signals = result.signals
    ties = np.abs(_partial_correlations(result, node))
    centrality = ties.sum(1) - ties[:, node]
    for lagged in range(node + len(signals), len(result.names), len(signals)):
        leads = np.abs(_partial_correlations(result, lagged))[:, : len(signals)]
        centrality += leads.sum(1) - leads[:, node]
    line = time.line(centrality, line={"color": VIOLET, "width": 1.6}, hovertemplate=_HOVER)
    title = "Centrality: the sum of its edges’ sizes"
    return _stacked(time, [(title, line), _raw_signal(result.table, signals[node])])


def edge_figure(time: TimeAxis, result: Estimate, source: int, target: int, lag: int) -> Figure:
    """The edge's partial correlation over its two raw signals."""
    signals = result.signals
    weights = _partial_correlations(result, lag * len(signals) + source)[:, target]
    line = time.line(weights, line={"color": BLUE, "width": 1.6}, hovertemplate=_HOVER)
    raw = [_raw_signal(result.table, signals[node]) for node in dict.fromkeys((source, target))]
    return _stacked(time, [("Partial correlation", line), *raw])


def _partial_correlations(result: Estimate, column: int) -> np.ndarray:
    """(T, p) of one column with every other."""
    scale = np.sqrt(np.diagonal(result.precision, axis1=1, axis2=2))
    return 0.0 - result.precision[:, column] / (scale * scale[:, [column]])


def _raw_signal(table: pd.DataFrame, name: str) -> tuple[str, dict[str, Any]]:
    """A long signal is thinned to the lowest and highest value of each short run."""
    signal = table[name].dropna()
    if len(signal) > 2 * _SIGNAL_RUNS:
        values = signal.to_numpy()
        runs = np.array_split(np.arange(len(values)), _SIGNAL_RUNS)
        extremes = [run[[values[run].argmin(), values[run].argmax()]] for run in runs]
        kept = np.unique(extremes)
    else:
        kept = np.arange(len(signal))
    positions = time_labels.positions(signal.index)[kept]
    stretch = np.searchsorted(time_labels.gaps(signal.index), kept)
    breaks = np.flatnonzero(np.diff(stretch)) + 1
    if len(breaks) > len(kept) / 4:  # So many breaks would leave no line to see.
        breaks = breaks[:0]
    trace = {
        "type": "scatter",
        "mode": "lines",
        "x": time_labels.plotted(np.insert(positions, breaks, positions[breaks]), signal.index),
        "y": np.insert(signal.to_numpy(dtype=float)[kept], breaks, np.nan),
        "line": {"color": GREY, "width": 1},
        "hovertemplate": "%{y:.5g}<extra></extra>",
    }
    return f"{plain(name, 32)}, as recorded", trace


def _stacked(time: TimeAxis, rows: list[tuple[str, dict[str, Any]]]) -> Figure:
    axes: dict[str, Any] = {}
    traces, titles = [], []
    for number, (title, trace) in enumerate(rows):
        suffix = str(number + 1) if number else ""
        top, bottom = 1 - number / len(rows) - 0.07, 1 - (number + 0.95) / len(rows)
        axes[f"yaxis{suffix}"] = axis(
            domain=[bottom, top], nticks=4, showgrid=True, fixedrange=True
        )
        traces.append(trace | {"yaxis": f"y{suffix}"})
        titles.append(
            {"text": title, "x": 0, "y": top, "xref": "paper", "yref": "paper", "xshift": -38}
            | {"xanchor": "left", "yanchor": "bottom", "showarrow": False}
        )
    axes["yaxis"]["rangemode"] = "tozero"
    return figure(
        traces,
        margin={"l": 40, "r": 6, "t": 2, "b": 20},
        xaxis=time.layout(anchor=traces[-1]["yaxis"], fixedrange=True, nticks=5, tickangle=0),
        annotations=titles,
        shapes=time.shapes(),
        hovermode="closest",
        **axes,
    )
