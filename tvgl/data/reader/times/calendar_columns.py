"""A date spread over columns: year, month, day and so on, and a clock in a column of its own."""

from collections.abc import Container

import numpy as np
import pandas as pd

from tvgl.data.local_dates import DAY
from tvgl.data.reader.cell_shapes import as_cells, as_text
from tvgl.data.reader.names import field_key, names_signals, names_time
from tvgl.data.reader.overrides import Reading
from tvgl.data.reader.times.numeric_times import clock_from_numbers
from tvgl.data.reader.times.regularity import regular_step
from tvgl.data.reader.times.written_dates import add_seconds, calendar_days, parse_times

# Part: (its spellings, the parts that it may follow).
PARTS = {
    "year": ({"year", "yr", "yyyy", "yy", "jahr"}, {""}),
    "month": ({"month", "mo", "mon", "mm", "monat"}, {"year"}),
    "day of year": ({"doy", "dayofyear", "jday", "yday", "day", "julianday"}, {"year"}),
    "quarter": ({"quarter", "qtr"}, {"year"}),
    "day": ({"day", "dy", "dd", "tag"}, {"month"}),
    "hour": ({"hour", "hr", "hh", "stunde", "hhmm"}, {"day", "day of year"}),
    "minute": ({"minute", "min", "mn", "mm"}, {"hour"}),
    "second": ({"second", "sec", "ss"}, {"minute"}),
}
SECONDS = {"hour": 3600, "minute": 60, "second": 1}
# What may follow a year, where names do not say.
ORDERS = [("month", "day"), ("day of year", "month", "day"), ("day of year",)]


def calendar_parts(frame: pd.DataFrame, unnamed: Container[str] = ()) -> dict[str, str]:
    """The column of each part: as named, and then as many more as make the time regular."""
    keys = {name: field_key(name) for name in frame.columns}
    found: dict[str, str] = {}
    for part, (spellings, follows) in PARTS.items():
        if next(reversed(found), "") in follows:
            names = (n for n, key in keys.items() if key in spellings and n not in found.values())
            if usable := [n for n in names if part == "month" or frame[n].dtype.kind == "f"]:
                found[part] = usable[0]
    head = frame.iloc[:2_000]
    numeric = (name for name in frame.columns[:3] if frame[name].dtype.kind == "f")
    years = [{"year": n} for n in numeric if n in unnamed and head[n].isin(range(1800, 2200)).all()]
    if found and dates_from_parts(head, found).is_unique:
        return found
    ways = (parts for start in ([found] if found else years) for parts in _longer(head, start))
    regular = (parts for parts in ways if _is_regular(dates_from_parts(head, parts)))
    return next(regular, found)


def _longer(frame: pd.DataFrame, start: dict[str, str]) -> list[dict[str, str]]:
    """These parts, and each way of going on with the next columns; shortest first."""
    after = frame.columns[max(map(frame.columns.get_loc, start.values())) + 1 :][:8]
    after = [n for n in after if frame[n].dtype.kind != "f" or not (frame[n] % 1).any()]
    following = sorted((n for n in after if not names_signals(n)), key=lambda n: not names_time(n))
    ways = [start]
    for order in (["year", *order, *SECONDS] for order in ORDERS):
        if order[: len(start)] == list(start):
            further = list(zip(order[len(start) :], following, strict=False))
            ways += [start | dict(further[: n + 1]) for n in range(len(further))]
    return sorted((parts for parts in ways if len(parts) > 1), key=len)


def _is_regular(dates: pd.DatetimeIndex) -> bool:
    return not dates.hasnans and dates.is_unique and bool(regular_step(dates.asi8))


def dates_from_parts(frame: pd.DataFrame, columns: dict[str, str]) -> pd.DatetimeIndex:
    seconds = np.zeros(len(frame))
    *earlier, (part, last) = columns.items()
    # With no minutes after it, an hour may be 13:30 or 1330.
    packed = part == "hour" and (frame[last].dtype.kind != "f" or frame[last].max() > 24)
    if packed and (clock := clock_seconds(frame[last])) is not None:
        seconds, columns = clock, dict(earlier)
    parts = {part: _numbers(frame[name]) for part, name in columns.items()}
    year = parts["year"]
    year = np.where(year < 100, year + np.where(year < 50, 2000, 1900), year)
    month = parts.get("month", 3 * parts.get("quarter", 1) - 2)
    if "day of year" in parts and "month" not in parts:
        day = parts["day of year"]
        seconds = seconds + np.where((day >= 0) & (day < 367), DAY * (day - 1), np.nan)
    for part, length in SECONDS.items():
        seconds = seconds + length * parts.get(part, 0)
    return pd.DatetimeIndex(add_seconds(calendar_days(year, month, parts.get("day", 1)), seconds))


def clock_seconds(column: pd.Series) -> np.ndarray | None:
    """Seconds since midnight, if the column holds times of day."""
    if column.dtype.kind == "f":
        return clock_from_numbers(column.to_numpy())
    if column.dtype.kind == "M":
        return (column - column.dt.normalize()).dt.total_seconds().to_numpy()
    # After a date, 18.00.00 and 1800 can only be clock times.
    cells = as_cells(column)
    dated = np.char.add(b"2000-01-01 ", np.where(cells == b"", b"?", cells))
    index = parse_times(pd.Series(dated), None, Reading())
    return (index - pd.Timestamp("2000-01-01")).total_seconds().to_numpy()


def _numbers(column: pd.Series) -> np.ndarray:
    if column.dtype.kind == "f":
        return column.to_numpy()
    months = parse_times([f"{name} 2000" for name in as_text(column)], None, Reading())
    return pd.DatetimeIndex(months).month.to_numpy(dtype=float)
