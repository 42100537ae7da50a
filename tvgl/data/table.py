"""The table: a sorted time index and one float column a signal, NaN where missing.

The index holds dates (`DatetimeIndex`), seconds (floats) or row numbers (integers).
`attrs` may hold `notes`, `title`, `groups`, `labels`, `defaults`, `runs` and `simulated`.
"""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.limits import check_signals
from tvgl.data.local_dates import on_local_dates
from tvgl.data.runs import by_id_column, by_restarts
from tvgl.data.wording import counted, listed, tallied
from tvgl.errors import InputError


def as_table(data: Any) -> pd.DataFrame:
    """A DataFrame or 2-D array as a table. The input is left as it was."""
    frame = _as_frame(data)
    attrs = dict(frame.attrs)
    notes = list(attrs.get("notes", []))
    frame = frame.copy(deep=False)
    frame.attrs = {}  # pandas copies them at every step
    frame.columns = unique_names(
        " ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns
    )
    frame = _with_time_index(frame, notes)
    frame, runs = by_id_column(frame, notes)
    frame, runs = (frame, runs) if runs else by_restarts(frame, notes)
    frame = _numeric_columns(frame, notes)
    check_signals(frame.shape[1])
    if frame.empty:
        raise InputError("The table holds no numbers. Give a row a time and a column a signal.")
    frame = on_local_dates(sort_by_time(without_infinities(frame, notes), notes), notes)
    frame.attrs = attrs | {"notes": notes} | ({"runs": runs} if runs else {})
    return frame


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


def typical_step(seconds: np.ndarray) -> float:
    """The median distance between distinct times; 1 if there is only one."""
    steps = np.diff(seconds)
    steps = steps[steps > 0]
    return float(np.median(steps)) if len(steps) else 1.0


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
    counts = dict(zip(frame.columns, infinite.sum(axis=0), strict=True))
    notes.append(f"Infinite values count as missing: {tallied(counts)}.")
    return frame.mask(infinite)


def real_array(data: Any) -> np.ndarray:
    """As floats, with NaN where masked or missing. Raises TypeError or ValueError otherwise."""
    if np.iscomplexobj(data):
        raise TypeError
    if isinstance(data, pd.DataFrame | pd.Series):
        return np.array(data.to_numpy(dtype=float, na_value=np.nan))
    return np.ma.filled(np.ma.array(data, dtype=float, copy=True), np.nan)


def _as_frame(data: Any) -> pd.DataFrame:
    if isinstance(data, pd.DataFrame):
        return data
    try:
        array = real_array(data)
    except (TypeError, ValueError):
        raise InputError(
            "The data must be a DataFrame or a 2-D array of real numbers. "
            "To use a file, pass tvgl.read(path)."
        ) from None
    if array.ndim != 2:
        raise InputError(
            f"The data has shape {array.shape}. Give a 2-D table: "
            "a row an observation and a column a signal."
        )
    return pd.DataFrame(array)


def _with_time_index(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    dated = [name for name, kind in frame.dtypes.items() if kind.kind == "M"]
    if dated and frame.index.dtype.kind in "iu":
        notes.append(f"Time is the column {dated[0]}.")
        frame = frame.set_index(dated[0])
    index = frame.index
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    elif isinstance(index, pd.TimedeltaIndex):
        index = index.total_seconds()
    elif index.dtype.kind in "iuf":
        whole = index.dtype.kind != "f" and not index.hasnans
        index = index.astype("int64" if whole else "float64")
    elif not isinstance(index, pd.DatetimeIndex):
        index = _dates_or_row_numbers(index, notes)
    frame.index = index
    timeless = index.isna() if index.dtype.kind == "M" else ~np.isfinite(index)
    if timeless.any():
        notes.append(f"Left out {counted(timeless.sum(), 'row')} with no time.")
        frame = frame[~timeless]
    return frame


def _dates_or_row_numbers(index: pd.Index, notes: list[str]) -> pd.Index:
    if not isinstance(index, pd.MultiIndex):
        with suppress(ValueError, TypeError, OverflowError):
            return pd.DatetimeIndex(pd.to_datetime(index, format="ISO8601"))
    notes.append("The index holds neither numbers nor ISO dates, so time is the row number.")
    return pd.RangeIndex(len(index))


def _numeric_columns(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    if (frame.dtypes == np.float64).all():
        return frame
    columns, skipped = {}, []
    for name, column in frame.items():
        try:
            if column.dtype.kind in "mMc":
                raise TypeError
            columns[name] = column.to_numpy(dtype=float, na_value=np.nan)
        except (TypeError, ValueError):
            skipped.append(name)
    if skipped:
        notes.append(f"Left out columns that are not numbers: {listed(skipped)}.")
    return pd.DataFrame(columns, index=frame.index)
