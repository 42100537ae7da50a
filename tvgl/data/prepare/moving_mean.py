"""Remove a smoothly varying mean, so that two drifting levels do not pose as an edge.

The mean at a row is the least-squares line through the rows around it. Unlike a plain moving
average, a line does not lag behind a trend at the ends of the data or beside a gap.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from tvgl.data.prepare.missing import alike_in_marks
from tvgl.data.prepare.rows import Prepared
from tvgl.data.runs import run_numbers
from tvgl.data.table import seconds_of, typical_step
from tvgl.data.windows import describe_window, parse_window, period_seconds
from tvgl.data.wording import listed
from tvgl.errors import InputError

FEWEST_ROWS = 5
# A shorter automatic span would follow a slow sensor's own motion and leave only its noise.
SHORTEST_AUTOMATIC = 30
# The automatic span is the longest that predicts every signal within this factor of its best.
TOLERATED_ERROR = 1.02
# Running sums restart this often, and gaps are capped, to keep the sums' rounding error small.
_BLOCK_ROWS = 1024
_LONGEST_STEP = 1000
_ROUNDING = 1e-9


def remove_moving_mean(prepared: Prepared, detrend: bool | int | str) -> Prepared:
    """`detrend` is False, True (span chosen from the data), a number of rows or a period."""
    if isinstance(detrend, bool | np.bool_) and not detrend:
        return prepared
    values, seconds = prepared.values, seconds_of(prepared.index)
    if len(values) < FEWEST_ROWS:
        raise InputError(f"A moving mean needs {FEWEST_ROWS} rows or more. Turn detrend off.")
    steps = np.minimum(np.diff(seconds) / typical_step(seconds), _LONGEST_STEP)
    clock, rows = np.append(0.0, np.cumsum(steps)), np.arange(len(values), dtype=float)

    # Signals with the same holes share their windows, which stay within a run.
    run = run_numbers(prepared.index, prepared.runs)
    parts = [
        (part, columns)
        for columns, seen in alike_in_marks(~np.isnan(values.T))
        for part in np.split(seen, np.flatnonzero(np.diff(run[seen])) + 1)
    ]
    lines = partial(_residuals, values, parts, clock)

    span = parse_span(detrend)
    how = ", a span chosen by cross-validation" if span == "auto" else ""
    if span == "auto":
        span = _cross_validated_span(lines, rows)
    if isinstance(span, str):
        length = span_seconds(span, timed=prepared.index.dtype.kind not in "iu")
        residuals, leverage = lines(seconds, length)
    else:
        residuals, leverage = lines(rows, span)
    # A row that pulls the line towards itself would otherwise look calmer than the rest.
    residuals /= np.sqrt(1 - leverage)
    residuals[np.abs(residuals) < _ROUNDING] = 0

    notes = [f"Removed a moving mean over {describe_window(span)}{how}."]
    names = np.array(prepared.names, dtype=object)
    varies = np.nanmax(np.abs(residuals), axis=0) > 100 * _ROUNDING
    if varies.sum() < 2:
        raise InputError(
            f"Nothing is left of {listed(names[~varies])} once the moving mean is removed, "
            "and a network needs two signals. Turn detrend off, or add signals."
        )
    if not varies.all():
        notes.append(f"Left out as nothing but a moving mean: {listed(names[~varies], 20)}.")
    return prepared.with_values(residuals, varies, notes)


def parse_span(detrend: object) -> int | str:
    """The span as "auto", a row count or a period."""
    try:
        span = "auto" if detrend is True or detrend is np.True_ else parse_window(detrend)
    except InputError:
        span = 0
    if isinstance(span, int) and span < FEWEST_ROWS:
        raise InputError(
            f"detrend={detrend!r} is not understood. Give True, False, a number of rows "
            f"({FEWEST_ROWS} or more), or a period such as 30s or 3M."
        )
    return span


def span_seconds(period: str, timed: bool) -> float:
    if not timed:
        raise InputError(
            f"A moving mean over {period} needs time stamps, and this data has none. "
            "Give detrend as a number of rows."
        )
    return period_seconds(period)


def _cross_validated_span(lines: Callable[..., Any], rows: np.ndarray) -> int:
    """One span for all signals: filtering them alike leaves their ties as they were."""
    span = chosen = min(SHORTEST_AUTOMATIC, len(rows))
    best = np.array(np.inf)
    while span <= len(rows):
        residuals, leverage = lines(rows, span)
        left_out_errors = np.nanmean((residuals / (1 - leverage)) ** 2, axis=0) + _ROUNDING
        best = np.minimum(best, left_out_errors)
        if (left_out_errors > TOLERATED_ERROR * best).any():
            break
        chosen, span = span, 2 * span
    return chosen


def _residuals(
    values: np.ndarray,
    parts: list[tuple[np.ndarray, np.ndarray]],
    clock: np.ndarray,
    positions: np.ndarray,
    span: float,
) -> tuple[np.ndarray, np.ndarray]:
    """What the lines leave over, and each value's leverage on its own line. NaN stays NaN."""
    residuals, leverage = np.full(values.shape, np.nan), np.zeros(values.shape)
    for seen, columns in parts:
        cells = np.ix_(seen, columns)
        first, stop = _windows(positions[seen], span)
        residuals[cells], leverage[cells] = _off_line(values[cells], clock[seen], first, stop)
    return residuals, leverage


def _windows(positions: np.ndarray, span: float) -> tuple[np.ndarray, np.ndarray]:
    """Each row's first neighbour and the one past its last, widened where rows are few."""
    count, reach = len(positions), span / 2 * (1 + 1e-9)
    fewest_from = np.clip(np.arange(count) - FEWEST_ROWS // 2, 0, max(count - FEWEST_ROWS, 0))
    first = np.searchsorted(positions, positions - reach)
    stop = np.searchsorted(positions, positions + reach, side="right")
    few = stop - first < FEWEST_ROWS
    first[few], stop[few] = fewest_from[few], np.minimum(fewest_from[few] + FEWEST_ROWS, count)
    return first, stop


def _off_line(
    values: np.ndarray, clock: np.ndarray, first: np.ndarray, stop: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    residuals, leverage = np.empty(values.shape), np.empty((len(values), 1))
    size = max(_BLOCK_ROWS, int((stop - first).max()))
    for start in range(0, len(values), size):
        block = slice(start, start + size)
        around = slice(first[block].min(), stop[block].max())
        ends = first[block] - around.start, stop[block] - around.start
        origin = clock[block].mean()
        time, level = clock[around, None] - origin, values[around]
        mean_time, mean_level = _means(time, *ends), _means(level, *ends)
        spread = np.maximum(_means(time**2, *ends) - mean_time**2, 1e-3)
        slope = (_means(time * level, *ends) - mean_time * mean_level) / spread
        offset = clock[block, None] - origin - mean_time
        residuals[block] = values[block] - mean_level - slope * offset
        leverage[block] = (1 + offset**2 / spread) / (ends[1] - ends[0])[:, None]
    return residuals, np.minimum(leverage, 1 - 1e-6)


def _means(terms: np.ndarray, first: np.ndarray, stop: np.ndarray) -> np.ndarray:
    sums = np.zeros((len(terms) + 1, terms.shape[1]))
    np.cumsum(terms, axis=0, out=sums[1:])
    return (sums[stop] - sums[first]) / (stop - first)[:, None]
