"""The table: a sorted time index and one float column a signal, NaN where missing.

The index holds dates (`DatetimeIndex`), seconds (floats) or row numbers (integers).
`attrs` may hold `notes`, `title`, `groups`, `labels`, `units`, `defaults`, `runs` and `simulated`.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.local_dates import DAY
from tvgl.data.wording import noted


def unique_names(names: Iterable[str]) -> list[str]:
    """The names, with ` (2)`, ` (3)`… after repeats."""
    seen: dict[str, int] = {}
    for name in names:
        candidate = name
        while candidate in seen:
            seen[name] += 1
            candidate = f"{name} ({seen[name]})"
        seen[candidate] = 1
    return list(seen)


def seconds_of(index: pd.Index) -> np.ndarray:
    """Each sorted time as a float: seconds since the first date, or the index's own numbers."""
    if isinstance(index, pd.DatetimeIndex):
        ticks_a_second = np.timedelta64(1, "s") / np.timedelta64(1, index.unit)
        # Unsigned, so that a span of centuries in nanoseconds does not overflow.
        return (index.asi8 - index.asi8[0]).view(np.uint64) / ticks_a_second
    return index.to_numpy(dtype=float)


def clock_seconds(index: pd.Index) -> np.ndarray:
    """Dates as seconds since 1970, which unlike `seconds_of` needs no order and no first row."""
    if isinstance(index, pd.DatetimeIndex):
        return index.asi8 / (np.timedelta64(1, "s") / np.timedelta64(1, index.unit))
    return index.to_numpy(dtype=float)


def shifted(index: pd.Index, seconds: np.ndarray) -> pd.Index:
    """Each time so many seconds later, or rows where it is a row number."""
    if isinstance(index, pd.DatetimeIndex):
        return index + np.round(seconds * 1e6).astype("timedelta64[us]")
    return pd.Index(np.round(index + seconds, 9).astype(index.dtype))


def typical_step(seconds: np.ndarray) -> float:
    """The median distance between distinct times; 1 if there is only one."""
    steps = np.diff(seconds)
    steps = steps[steps > 0]
    return float(np.median(steps)) if len(steps) else 1.0


def is_daily(index: pd.Index) -> bool:
    """Whether the rows are dated, and a day or more apart."""
    return isinstance(index, pd.DatetimeIndex) and typical_step(seconds_of(index)) > 0.9 * DAY


def sort_by_time(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    if frame.index.is_monotonic_increasing:
        return frame
    if frame.index.is_monotonic_decreasing:
        notes.append("The rows were newest first and are now oldest first.")
        return frame.iloc[::-1]
    notes.append("The rows were out of order and are now sorted by time.")
    return frame.sort_index(kind="stable")


def without_infinities(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    infinite = np.isinf(frame)
    if not infinite.any(axis=None):
        return frame
    notes += noted("Infinite values count as missing: {}.", infinite.sum().to_dict())
    return frame.mask(infinite)


def real_array(data: Any) -> np.ndarray:
    """As floats, with NaN where masked or missing. Raises TypeError or ValueError otherwise."""
    if np.iscomplexobj(data):
        raise TypeError
    if isinstance(data, pd.DataFrame | pd.Series):
        return np.array(data.to_numpy(dtype=float, na_value=np.nan))
    return np.ma.filled(np.ma.array(data, dtype=float, copy=True), np.nan)
