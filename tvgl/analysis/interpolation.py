"""The network at any time s, from the slices at a ≤ s ≤ b on either side of it.

It minimises ψ(Θ − Θₐ)/(s − a) + ψ(Θ_b − Θ)/(b − s). For the Laplacian that is the straight line
from Θₐ to Θ_b. For a norm, the triangle inequality puts the whole change on the lighter term,
which leaves the nearer slice.
"""

import math
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.data.subset import format_time
from tvgl.data.wording import shortened
from tvgl.engine.penalties import PENALTIES
from tvgl.errors import InputError


@dataclass(frozen=True)
class Moment:
    """A time among the slices, each of which stands at its entry in `result.times`."""

    time: Any
    precision: np.ndarray
    before: int
    after: int
    nearest: int  # the earlier slice wins a tie
    share: float  # of slice `after` in `precision`: 0 or 1, except for the Laplacian
    inferred: bool  # False at a slice's own time


def moment_at(result: Estimate, time: Any) -> Moment:
    times = result.times
    time = parse_time(time, times)
    first, last = min(result.table.index[0], times[0]), max(result.table.index[-1], times[-1])
    if not first <= time <= last:
        raise InputError(
            f"The time {format_time(time)} lies outside the data. "
            f"Give a time from {format_time(first)} to {format_time(last)}."
        )
    passed = int((times <= time).sum())
    before, after = max(passed - 1, 0), min(passed, len(times) - 1)
    way = 0.0 if before == after else (time - times[before]) / (times[after] - times[before])
    nearest = after if way > 0.5 else before
    share = float(nearest > before if PENALTIES[result.settings.penalty].is_norm else way)
    earlier, later = result.precision[before], result.precision[after]
    # In this form an entry that does not change keeps its exact value.
    precision = later.copy() if share == 1 else earlier + share * (later - earlier)
    return Moment(time, precision, before, after, nearest, share, bool(time != times[before]))


def parse_time(value: Any, times: pd.Index) -> Any:
    """`value` as a time that compares with `times`. A date without a zone takes the data's."""
    dated = isinstance(times, pd.DatetimeIndex)
    try:
        if isinstance(value, bool):
            raise TypeError
        return _date(value, times.tz) if dated else _number(value)
    except (ValueError, TypeError, OverflowError):
        kind = "a date such as 2020-03-31 14:30" if dated else "a number, as this data has no dates"
        raise InputError(f"The time {shortened(value)!r} is not understood. Give {kind}.") from None


def _date(value: Any, zone: Any) -> pd.Timestamp:
    # pandas would take a bare number for nanoseconds since 1970.
    if not isinstance(value, str | date | np.datetime64) or pd.isna(time := pd.Timestamp(value)):
        raise ValueError
    if zone is None:
        return time.tz_localize(None)
    if time.tz is None:
        return time.tz_localize(zone, ambiguous=True, nonexistent="shift_forward")
    return time.tz_convert(zone)


def _number(value: Any) -> float:
    number = float(value.strip().removesuffix("s") if isinstance(value, str) else value)
    if not math.isfinite(number):
        raise ValueError
    return number
