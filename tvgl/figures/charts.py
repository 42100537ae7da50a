"""The time plots of a result, as the page's options ask for them."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.data.subset import parse_time
from tvgl.errors import InputError
from tvgl.figures import time_labels
from tvgl.figures.base import Figure
from tvgl.figures.time_axis import TimeAxis
from tvgl.figures.timeline import NAMED_ROWS, deviation_figure, gutter_for, heatmap_figure

# More marks than this would bury the curve; significant shifts are always marked.
_MARKED_SHIFTS = 12


def time_axis(result: Estimate, span: list[float] | None = None) -> TimeAxis:
    first, last = time_labels.positions(result.times)[[0, -1]]
    is_zoomed = span is not None and first < span[1] and span[0] < last
    return TimeAxis(
        result.times,
        time_labels.labels(result.times, result.slices.window),
        gutter_for(result.signals),
        float(np.median(result.slices.counts)),
        (span[0], span[1]) if span and is_zoomed else None,
        _marks(result.table),
    )


def _marks(table: pd.DataFrame) -> list[tuple[float, float, str]]:
    """Those that the table still covers: it may have been cut or re-indexed since."""
    marks, index = [], table.index
    for mark in table.attrs.get("marks", ()):
        with suppress(InputError):
            ends = [parse_time(mark.get(end, mark["time"]), index) for end in ("time", "end")]
            if ends[0] <= index[-1] and index[0] <= ends[1]:
                start, end = time_labels.positions(pd.Index(ends))
                marks.append((start, end, mark["label"]))
    return marks


def charts(
    result: Estimate,
    options: Mapping[str, Any],
    baselines: Mapping[str, Mapping[str, np.ndarray]] | None = None,
) -> dict[str, Figure]:
    """`options` may hold `measure`, `rows`, `room`, `span` and `significant` (slice numbers)."""
    time, names = time_axis(result, options.get("span")), result.signals
    measure = "structure_deviation" if options.get("measure") == "structure" else "deviation"
    significant = set(options.get("significant") or ())
    ranked = enumerate(result.shifts()["slice"].tolist())
    marked = [t for rank, t in ranked if rank < _MARKED_SHIFTS or t in significant]
    overlays = {method: curves[measure] for method, curves in (baselines or {}).items()}
    # A signal's lagged copies count towards its own share.
    shares = result.node_change.reshape(len(result.times), -1, len(names)).sum(1)
    room = min(max(int(options.get("room") or NAMED_ROWS), 2), NAMED_ROWS)
    return {
        "deviation": deviation_figure(
            time, getattr(result, measure), marked, significant, overlays
        ),
        "heatmap": heatmap_figure(time, names, shares, options.get("rows") == "all", room),
    }
