"""Keeping some of a table's signals, or some of its time."""

import re
from collections.abc import Sequence
from datetime import date
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.local_dates import DAY
from tvgl.data.wording import listed, shortened
from tvgl.errors import InputError

_TIME_OF_DAY = re.compile(r"(?i)(?:day (\d+),? )?(\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


def select(
    table: pd.DataFrame, signals: Sequence[str] | None = None, start: Any = None, end: Any = None
) -> pd.DataFrame:
    """The named signals from `start` to `end`, both included. "2020" means all of that year."""
    attrs = dict(table.attrs)
    notes = list(attrs.get("notes", []))
    if signals is not None:
        names = chosen_signals(signals, list(table.columns))
        if len(names) < table.shape[1]:
            notes.append(f"Kept {len(names):,} of {table.shape[1]:,} signals, as asked.")
        table = table[names]
        if "units" in attrs:
            attrs["units"] = {n: attrs["units"][n] for n in names if n in attrs["units"]}
    if start is not None or end is not None:
        index, keep = table.index, np.ones(len(table), dtype=bool)
        if start is not None:
            keep &= index >= parse_time(start, index, bound="start")
        if end is not None:
            keep &= index <= parse_time(end, index, bound="end")
        if not keep.any():
            raise InputError(
                f"No rows lie in that range. The data runs from {format_time(index[0])} "
                f"to {format_time(index[-1])}."
            )
        if not keep.all():
            notes.append(f"Kept {keep.sum():,} of {len(keep):,} rows, in the range asked for.")
        table = table[keep]
    table = table.copy(deep=False)
    table.attrs = attrs | {"notes": notes}
    return table


def chosen_signals(signals: Sequence[str], offered: list[str]) -> list[str]:
    names = list(dict.fromkeys(map(str, [signals] if isinstance(signals, str) else signals)))
    if not names:
        raise InputError("No signal is chosen. Choose at least two.")
    known = set(offered)
    if unknown := [name for name in names if name not in known]:
        raise InputError(
            f"There is no signal {listed(unknown, 4)}. Choose from: {listed(offered)}."
        )
    return names


def format_time(time: Any) -> str:
    """A date without its midnight, or a number without needless digits."""
    if isinstance(time, pd.Timestamp):
        return str(time.tz_localize(None)).removesuffix(" 00:00:00")
    return f"{time:.12g}"


def _time_of_day(value: Any, times: pd.Index | None) -> float | None:
    """`23:59:30` or `Day 2, 00:01` as seconds since the first midnight, if `times` hold it."""
    found = _TIME_OF_DAY.fullmatch(value.strip()) if isinstance(value, str) else None
    if not found or times is None or times.dtype.kind != "f":
        return None
    day, hours, minutes, seconds = (float(part or 0) for part in found.groups())
    seconds += 3600 * hours + 60 * minutes
    seconds += DAY * (day - 1 if day else np.ceil((times[0] - seconds) / DAY).clip(0))
    return float(seconds) if times[0] <= seconds <= times[-1] else None


def parse_time(value: Any, times: pd.Index | None, bound: str = "") -> Any:
    """`value` as a time that compares with `times`. A date without a zone takes the data's.

    As the `bound` "start" or "end" of a range, a year, month or day stands for all of it.
    """
    dated = not isinstance(value, Real) if times is None else isinstance(times, pd.DatetimeIndex)
    try:
        if not dated and (seconds := _time_of_day(value, times)) is not None:
            return seconds
        if not dated:
            number = float(value.strip().removesuffix("s") if isinstance(value, str) else value)
            if isinstance(value, bool) or not (bound or np.isfinite(number)):
                raise ValueError
            return number
        given = str(value) if bound else value
        if bound and not re.match("[0-9]{4}", given):  # 01/02/2020 would be a silent guess
            raise ValueError
        # pandas would take a bare number for nanoseconds since 1970.
        time = pd.Timestamp(given) if isinstance(given, str | date | np.datetime64) else pd.NaT
        if time is pd.NaT:
            raise ValueError
        if bound == "end" and isinstance(value, str | int) and ":" not in str(value):
            time = pd.Period(given).end_time.floor("us")
        if times is None:
            return time
        if time.tz is None or times.tz is None:
            return time.tz_localize(times.tz, ambiguous=True, nonexistent="shift_forward")
        return time.tz_convert(times.tz)
    except (ValueError, TypeError, OverflowError):
        kind = "a date such as 2020-03-31" if dated else "a number, as this data has no dates"
        raise InputError(f"The time {shortened(value)!r} is not understood. Give {kind}.") from None
