"""A check as the views take it: its incidents, each signal in its band, and who is outside when."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.data.wording import counted
from tvgl.figures import elements
from tvgl.figures.base import CLEAR, Figure, plain
from tvgl.figures.charts import result_rows
from tvgl.figures.findings import MOST_EVENTS, Row, table
from tvgl.figures.lanes import RED, Lane, recorded_line, stacked
from tvgl.figures.time_axis import TimeAxis
from tvgl.figures.time_labels import exact_label, exact_span, positions, worded
from tvgl.figures.timeline import NAMED_ROWS, heatmap_figure
from tvgl.monitoring.check import Check

_LANES = 4
_BAND = "rgba(59,125,221,0.28)"
_KEYS = (
    f'   <span style="fill: {_BAND}">█</span> expected   <span style="fill: {RED}">━</span> outside'
)
_TOP_SCORE = 8.0  # of the colours. A step at 1 parts inside from outside.
_COLOURS = [
    [0.0, "rgba(133,144,163,0.04)"],
    [1 / _TOP_SCORE, "rgba(133,144,163,0.2)"],
    [1.001 / _TOP_SCORE, "#f6b85c"],
    [1.0, RED],
]


def verdict(check: Check, reference: str) -> str:
    if check.incidents.empty:
        return (
            f"No incident: every checked signal stays within what {reference} shows to be normal."
        )
    return f"{counted(len(check.incidents), 'incident')} against {reference}."


def incident_rows(result: Estimate, check: Check, most: int = MOST_EVENTS) -> list[Row]:
    """As `event_rows`, each with the `frame` of the normal network, some of it `broken`."""
    numbers = {name: number for number, name in enumerate(result.signals)}
    starts, times, count = positions(result.times), worded(result), len(check.incidents)
    rows = check.incidents.head(most).to_dict("records")
    for number, row in enumerate(rows):
        ends = positions(pd.Index([row["time"], row["end"]]))
        row["position"], row["until"] = ends.tolist()
        row["t"], row["last"] = (np.searchsorted(starts, ends, "right") - 1).clip(0).tolist()
        row["when"] = exact_label(row["time"], times)
        if row["end"] != row["time"]:
            row["when"] = exact_span(row["time"], row["end"], times)
        row["nodes"] = [numbers[name] for name in row["signals"] if name in numbers]
        row["rank"] = f"incident {number + 1} of {count:,}" if count > 1 else "the only incident"
        row["weight"] = f"{row['size']:,.{int(row['size'] < 10)}f} × the limit"
        row |= {"type": "incident", "shape": row["kind"], "link": None}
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


def incidents_table(rows: list[Row], count: int) -> str:
    cells = [(row["when"], row["kind"], row["text"], row["weight"]) for row in rows]
    rest = f"<p>And {count - len(rows):,} smaller.</p>" if count > len(rows) else ""
    return table(cells, ("When", "Kind", "What happened", "Worst")) + rest if rows else ""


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
    x, known = np.array(line["x"]), np.isfinite((expected + margin)[kept])
    look = {"type": "scatter", "mode": "lines", "hoverinfo": "skip"}
    low, high = (
        look
        | {"name": f"{plain(name)}: expected {end}", "x": x[known].tolist()}
        | {"y": (expected + sign * margin)[kept][known], "line": {"width": 0, "color": CLEAR}}
        for end, sign in (("from", -1), ("to", 1))
    )
    is_out = (scores[kept] > 1) & np.isfinite(line["y"])
    is_alone = is_out & ~np.roll(is_out, 1) & ~np.roll(is_out, -1)
    outside = look | {"name": f"{plain(name)}: outside", "x": line["x"], "mode": "lines+markers"}
    outside |= {"y": np.where(is_out, values[kept], np.nan), "line": {"color": RED, "width": 1.4}}
    outside["marker"] = {"size": 4 * is_alone, "opacity": 1, "line": {"width": 0}}
    return title, [low, high | {"fill": "tonexty", "fillcolor": _BAND}, line, outside]


def outside_figure(
    time: TimeAxis, check: Check, every_row: bool = False, room: int = NAMED_ROWS
) -> Figure:
    """Each checked signal's highest score in each slice, in the place of the perturbed nodes."""
    names = checked_signals(check)
    slices = np.searchsorted(time.positions, positions(check.scores.index), "right").clip(1) - 1
    peaks = check.scores[names].groupby(slices).max().reindex(range(len(time.times))).fillna(0.0)
    sources = dict.fromkeys(names.index(signals[0]) for signals in check.incidents["signals"])
    first = list(sources)[: room // 2]
    figure = heatmap_figure(time, names, peaks.to_numpy(), every_row, room, first)
    hover = "%{text}: %{z:.3g} × the limit<extra></extra>"
    figure["data"][0] |= {"colorscale": _COLOURS, "zmax": _TOP_SCORE, "hovertemplate": hover}
    return figure
