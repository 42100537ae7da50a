"""The time plots of a result, as the page's options ask for them."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.data.runs import one_run
from tvgl.data.subset import parse_time
from tvgl.errors import InputError
from tvgl.figures.base import Figure
from tvgl.figures.time_axis import TimeAxis
from tvgl.figures.time_labels import exact_label, holding, labels, positions, worded
from tvgl.figures.timeline import NAMED_ROWS, deviation_figure, gutter_for, heatmap_figure

# More marks than this would bury the curve; those at an event are always marked.
_MARKED_SHIFTS = 12


def result_rows(result: Estimate) -> pd.DataFrame:
    """The table on the result's own time axis. The dashboard's holds every run, to pick from."""
    return one_run(result.table, result.settings.run)


def node_shares(result: Estimate) -> np.ndarray:
    """(T, signals) each one's share of each change, with that of its lagged copies."""
    return result.node_change.reshape(len(result.times), -1, len(result.signals)).sum(1)


def time_axis(result: Estimate, span: list[float] | None = None) -> TimeAxis:
    times, (first, last) = worded(result), positions(result.times)[[0, -1]]
    return TimeAxis(
        times,
        labels(times, result.slices.window),
        gutter_for(result.signals),
        float(np.median(result.slices.counts)),
        (span[0], span[1]) if span and first < span[1] and span[0] < last else None,
        [(*mark["span"], mark["label"]) for mark in mark_rows(result)],
    )


def mark_rows(result: Estimate) -> list[dict[str, Any]]:
    """`marks_of` the result's rows, each with its slice `t`."""
    rows = marks_of(result_rows(result), worded(result)) if result.table.attrs.get("marks") else []
    starts = positions(result.times)
    return [row | {"t": int(holding(starts, row["span"][0]))} for row in rows]


def marks_of(table: pd.DataFrame, times: pd.Index) -> list[dict[str, Any]]:
    """The marks that the table still covers: it may have been cut or re-indexed since."""
    rows, index = [], table.index
    for number, mark in enumerate(table.attrs.get("marks", ())):
        with suppress(InputError):
            start, end = (parse_time(mark.get(key, mark["time"]), index) for key in ("time", "end"))
            if start <= index[-1] and index[0] <= end:
                when = " to ".join(exact_label(time, times) for time in dict.fromkeys((start, end)))
                span = positions(pd.Index([start, end])).tolist()
                rows.append({"number": number, "label": mark["label"], "when": when, "span": span})
    return rows


def charts(
    result: Estimate,
    options: Mapping[str, Any],
    baselines: Mapping[str, Mapping[str, np.ndarray]] | None = None,
) -> dict[str, Figure]:
    """`options` may hold `measure`, `rows`, `room`, `span`, `backed` (slices), `lit` (nodes) and
    `groups` (a grouping of `scene.cast`).
    """
    time, names = time_axis(result, options.get("span")), result.signals
    measure = "structure_deviation" if options.get("measure") == "structure" else "deviation"
    backed = set(options.get("backed") or ())
    ranked = enumerate(result.shifts()["slice"].tolist())
    # In a guided fit, a spike without a ring would pass for a confirmed one.
    most = len(result.times) if result.settings.refine else _MARKED_SHIFTS
    marked = [t for rank, t in ranked if rank < most or t in backed]
    overlays = {method: curves[measure] for method, curves in (baselines or {}).items()}
    room = min(max(int(options.get("room") or NAMED_ROWS), 2), NAMED_ROWS)
    given = options.get("groups") or {}
    groups = (given["names"], np.array(given["members"])) if given.get("names") else None
    every_row, lit = options.get("rows") == "all", (options.get("lit") or [])[: room // 2]
    return {
        "deviation": deviation_figure(time, getattr(result, measure), marked, backed, overlays),
        "heatmap": heatmap_figure(time, names, node_shares(result), every_row, room, lit, groups),
    }
