"""Windows: a count of rows, or a period such as `W`, `3M` or `1s`."""

import re
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tvgl.data.limits import MAX_SLICES
from tvgl.data.table import seconds_of
from tvgl.errors import InputError

Window = int | str


class Unit(NamedTuple):
    word: str
    seconds: float
    spellings: str


UNITS = {
    "ms": Unit("millisecond", 1e-3, "ms|milliseconds?"),
    "s": Unit("second", 1, "s|S|secs?|seconds?"),
    "min": Unit("minute", 60, "T|mins?|minutes?"),
    "h": Unit("hour", 3_600, "h|H|hours?"),
    "D": Unit("day", 86_400, "d|D|B|days?"),
    "W": Unit("week", 7 * 86_400, "w|W|W-SUN|weeks?"),
    "M": Unit("month", 30 * 86_400, "M|ME|MS|mo|months?"),
    "Q": Unit("quarter", 91 * 86_400, "q|Q|QE|QS|quarters?"),
    "Y": Unit("year", 365 * 86_400, "y|Y|YE|YS|A|years?"),
}
MONTHS = {"M": 1, "Q": 3, "Y": 12}
SHORT_PERIODS = "10ms 100ms 500ms 1s 2s 5s 10s 30s 1min 2min 5min 15min 30min 1h 3h 6h 12h"
LONG_PERIODS = "D W 2W M Q Y 5Y 10Y"
ROW_COUNTS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1_000, 2_000, 5_000, 10_000, 50_000, 500_000)


def parse_window(window: object) -> Window:
    """The window in its usual spelling: "auto", a row count or a period."""
    if isinstance(window, str) and re.fullmatch(r"\s*[0-9]{1,12}\s*", window):
        window = int(window)
    if isinstance(window, Real) and not isinstance(window, bool):
        number: Any = window
        if 1 <= number < 1e12 and float(number).is_integer():
            return int(number)
    elif isinstance(window, str) and (window == "auto" or _period(window)):
        return window.strip()
    raise InputError(
        f"The window {window!r} is not understood. Give a whole number of rows, "
        "or a period such as 1s, 5min, D, W, M or Q."
    )


def describe_window(window: Window) -> str:
    """`10 rows`, `1 week`, `5 seconds`."""
    if window == "auto":
        return "Automatic"
    period = _period(window)
    size, word = (period[0], UNITS[period[1]].word) if period else (float(window), "row")
    return f"{size:,.10g} {word}{'' if size == 1 else 's'}"


def period_seconds(period: str) -> float:
    """The length of a period; that of a month, quarter or year is a round number of days."""
    if (found := _period(period)) is None:
        raise InputError(f"The period {period!r} is not understood. Give one such as 5s, W or M.")
    return found[0] * UNITS[found[1]].seconds


def slice_numbers(index: pd.Index, window: Window) -> np.ndarray:
    """For each row, the number of its window. Periods with no rows are skipped numbers."""
    if (period := _period(window)) is None:
        return np.arange(len(index)) // int(window)
    size, unit = period
    length = size * UNITS[unit].seconds
    if index.dtype.kind == "f" and unit not in MONTHS:
        return _whole_steps(index.to_numpy(), length)
    if not isinstance(index, pd.DatetimeIndex):
        raise InputError(
            f"The window {window} needs time stamps, and this data has no dates. "
            "Give the window as a number of rows."
        )
    local = index.tz_localize(None)
    if UNITS[unit].seconds < UNITS["D"].seconds:
        since_midnight = (local[0] - local[0].normalize()).total_seconds()
        return _whole_steps(seconds_of(index) + since_midnight, length)
    days = local.to_numpy().astype("datetime64[D]")
    if unit in MONTHS:
        numbers = days.astype("datetime64[M]").astype(np.int64) // int(size * MONTHS[unit])
    else:
        # Weeks run from Monday, and day 0 was a Thursday.
        steps = (days.astype(np.int64) + 3) // 7 if unit == "W" else days.astype(np.int64)
        numbers = (steps - steps[0]) // int(size)
    return np.maximum.accumulate(numbers)  # clocks that go back at midnight


def slice_bounds(
    index: pd.Index, window: Window, origin: pd.Index | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """Slice t is rows bounds[t] to bounds[t + 1], at positions[t] in time since `origin`."""
    times = (index[:1] if origin is None else origin).append(index)
    if isinstance(window, int):
        starts, positions = np.arange(0, len(index), window), seconds_of(times)[1:]
    else:
        positions = slice_numbers(times, window)[1:]
        starts = np.flatnonzero(np.diff(positions, prepend=-np.inf))
    return np.append(starts, len(index)), positions[starts]


def automatic_window(index: pd.Index, signals: int) -> Window:
    """The shortest natural window with about ten rows, giving few enough slices to stay quick."""
    most = np.clip(12_000_000 // signals**2, 10, 300)
    for period in _periods(index):
        count = _count(index, period)
        # A trading week will do, and a short run cannot spare many rows a slice.
        enough_rows = 4.5 if period == "W" else 6 if count <= 120 else 9
        if 8 <= count <= most and enough_rows <= len(index) / count:
            if len(index) / count <= 5 * max(10, len(index) / most):
                return period
            break
    if len(index) < 80:
        return max(1, min(5, len(index) // 2))
    return next(rows for rows in (*ROW_COUNTS, len(index)) if rows >= max(10, len(index) / most))


def window_choices(table: pd.DataFrame) -> list[tuple[Window, str]]:
    """The windows worth offering for a table, as (value, label), "auto" first."""
    index = table.index
    most = min(MAX_SLICES, 5_000)
    periods = [p for p in _periods(index) if 3 <= _count(index, p) <= min(most, len(index) / 1.5)]
    counts = [rows for rows in ROW_COUNTS if 3 <= len(index) / rows <= most]
    windows: list[Window] = ["auto", *periods, *counts]
    return [(window, describe_window(window)) for window in windows]


def _periods(index: pd.Index) -> list[str]:
    if isinstance(index, pd.DatetimeIndex):
        return f"{SHORT_PERIODS} {LONG_PERIODS}".split()
    return SHORT_PERIODS.split() if index.dtype.kind == "f" else []


def _count(index: pd.Index, window: Window) -> int:
    return 1 + int(np.count_nonzero(np.diff(slice_numbers(index, window))))


def _whole_steps(seconds: np.ndarray, length: float) -> np.ndarray:
    # 0.3 / 0.1 is just under 3 in floating point.
    return np.floor(seconds / length * (1 + 4e-16) + 1e-7)


def _period(window: Window) -> tuple[float, str] | None:
    if match := re.fullmatch(r"\s*([0-9]{0,9}\.?[0-9]{1,9})?\s*([A-Za-z-]+)\s*", str(window)):
        size = float(match[1] or 1)
        for unit, (_, seconds, spellings) in UNITS.items():
            whole_if_calendar = size.is_integer() or seconds < UNITS["D"].seconds
            if size > 0 and whole_if_calendar and re.fullmatch(spellings, match[2]):
                return size, unit
    return None
