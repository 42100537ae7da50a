"""A check as the views take it: its incidents, each signal in its band, and who is outside when."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.data.wording import counted
from tvgl.figures import elements
from tvgl.figures.base import CLEAR, RED, Figure, plain, scatter
from tvgl.figures.charts import result_rows
from tvgl.figures.findings import MOST_EVENTS, Row, placed_rows
from tvgl.figures.lanes import Lane, recorded_line, shaded, stacked
from tvgl.figures.time_axis import TimeAxis
from tvgl.figures.time_labels import holding, positions
from tvgl.figures.timeline import NAMED_ROWS, heatmap_figure
from tvgl.monitoring.check import Check

_LANES = 4
_BAND = "rgba(59,125,221,0.28)"
_KEYS = f'   <span style="fill: {_BAND}">█</span> expected'
_KEYS += f'   <span style="fill: {RED}">━</span> outside'
_TOP_SCORE = 8.0  # of the colours. A step at 1 parts inside from outside.
_COLOURS = [
    [0.0, "rgba(133,144,163,0.04)"],
    [1 / _TOP_SCORE, "rgba(133,144,163,0.2)"],
    [1.001 / _TOP_SCORE, "#f6b85c"],
    [1.0, RED],
]


def verdict(check: Check, reference: str) -> str:
    if len(check.incidents):
        return f"{counted(len(check.incidents), 'incident')} against {reference}."
    return f"No incident: every checked signal stays within what {reference} shows to be normal."


def incident_rows(result: Estimate, check: Check, most: int = MOST_EVENTS) -> list[Row]:
    """As `placed_rows`, each with the `frame` of the normal network, some of it `broken`."""
    rows, count = placed_rows(result, check.incidents.head(most)), len(check.incidents)
    for number, row in enumerate(rows):
        row["rank"] = f"incident {number + 1} of {count:,}" if count > 1 else "the only incident"
        row["weight"] = f"{row['size']:,.{int(row['size'] < 10)}f} × the limit"
        row |= {"type": "incident", "shape": row["kind"]}
        row["frame"] = _normal_frame(check, number, result.signals)
    return rows


def _normal_frame(check: Check, incident: int, signals: list[str]) -> elements.Frame:
    """Those that broke come first, so that no limit on the edges hides them."""
    columns = ["source", "target", "partial_correlation", "holds"]
    edges = pd.DataFrame(check._edges(incident), columns=columns).astype({"holds": bool})
    edges = edges[edges["source"].isin(signals) & edges["target"].isin(signals)]
    edges = edges.assign(weak=-edges["partial_correlation"].abs()).sort_values(["holds", "weak"])
    kept = edges[columns[:3]].astype({"partial_correlation": float})
    frame = elements.table_frame(kept, signals, elements.MOVING_EDGES)
    return frame | {"broken": int((~edges["holds"]).sum())}


def checked_signals(check: Check) -> list[str]:
    return check.scores.columns[check.scores.notna().any()].tolist()


def band_figure(time: TimeAxis, result: Estimate, check: Check, first: Sequence[str]) -> Figure:
    """The signals `first`, and then those that strayed the furthest."""
    worst = check.scores.max().dropna().sort_values(ascending=False, kind="stable").index
    names = [name for name in dict.fromkeys([*first, *worst]) if name in worst][:_LANES]
    lanes = [_in_its_band(time, result_rows(result), check, name) for name in names]
    lanes[:1] = [(title + _KEYS, lines) for title, lines in lanes[:1]]
    return stacked(time, lanes, [1.0] * len(lanes))


def _in_its_band(time: TimeAxis, run: pd.DataFrame, check: Check, name: str) -> Lane:
    seen = run[name].notna().to_numpy()
    values, scores, expected, margin = (
        each[name].to_numpy(float)[seen]
        for each in (run, check.scores, check.expected, check.margin)
    )
    title, line, kept = recorded_line(time, run, name, np.nan_to_num(scores))
    known, look = np.isfinite((expected + margin)[kept]), {"line": {"width": 0, "color": CLEAR}}
    x, expected, margin = np.array(line["x"])[known], expected[kept][known], margin[kept][known]
    low, high = (
        scatter("lines", x.tolist(), y, name=f"{plain(name)}: expected {end}", **look)
        for end, y in (("from", expected - margin), ("to", expected + margin))
    )
    is_out = (scores[kept] > 1) & np.isfinite(line["y"])
    is_alone = is_out & ~np.roll(is_out, 1) & ~np.roll(is_out, -1)
    outside = scatter("lines+markers", line["x"], np.where(is_out, values[kept], np.nan))
    outside |= {"name": f"{plain(name)}: outside", "line": {"color": RED, "width": 1.4}}
    outside["marker"] = {"size": 4 * is_alone, "opacity": 1, "line": {"width": 0}}
    return title, [*shaded(low, high, _BAND), line, outside | {"hoverinfo": "skip"}]


def outside_figure(
    time: TimeAxis, check: Check, every_row: bool = False, room: int = NAMED_ROWS
) -> Figure:
    """Each checked signal's highest score in each slice, in the place of the perturbed nodes."""
    names = checked_signals(check)
    slices = holding(time.positions, positions(check.scores.index))
    peaks = check.scores[names].groupby(slices).max().reindex(range(len(time.times))).fillna(0.0)
    sources = dict.fromkeys(names.index(signals[0]) for signals in check.incidents["signals"])
    first = list(sources)[: room // 2]
    figure = heatmap_figure(time, names, peaks.to_numpy(), every_row, room, first)
    hover = "%{text}: %{z:.3g} × the limit<extra></extra>"
    figure["data"][0] |= {"colorscale": _COLOURS, "zmax": _TOP_SCORE, "hovertemplate": hover}
    return figure
