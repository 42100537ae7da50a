"""A date spread over columns: year, month, day and so on."""

import numpy as np
import pandas as pd

from tvgl.data.reader.cell_kinds import field_key
from tvgl.data.reader.cell_shapes import as_text
from tvgl.data.reader.overrides import Reading
from tvgl.data.reader.times.written_dates import DAY, add_seconds, calendar_days, parse_times

# Part: (its spellings, the parts that it may follow).
PARTS = {
    "year": ({"year", "yr", "yyyy", "yy", "jahr"}, {""}),
    "month": ({"month", "mo", "mon", "mm", "monat"}, {"year"}),
    "day of year": ({"doy", "dayofyear", "jday", "yday", "day"}, {"year"}),
    "quarter": ({"quarter", "qtr"}, {"year"}),
    "day": ({"day", "dy", "dd", "tag"}, {"month"}),
    "hour": ({"hour", "hr", "hh", "stunde"}, {"day", "day of year"}),
    "minute": ({"minute", "min", "mn", "mm"}, {"hour"}),
    "second": ({"second", "sec", "ss"}, {"minute"}),
}
SECONDS = {"hour": 3600, "minute": 60, "second": 1}


def calendar_parts(frame: pd.DataFrame) -> dict[str, str]:
    """The column of each part, from the year down as far as they go."""
    keys = {name: field_key(name) for name in frame.columns}
    found: dict[str, str] = {}
    for part, (spellings, follows) in PARTS.items():
        if next(reversed(found), "") in follows:
            names = (n for n, key in keys.items() if key in spellings and n not in found.values())
            if name := next(
                (n for n in names if part == "month" or frame[n].dtype.kind == "f"), ""
            ):
                found[part] = name
    return found


def dates_from_parts(frame: pd.DataFrame, columns: dict[str, str]) -> pd.DatetimeIndex:
    parts = {part: _numbers(frame[name]) for part, name in columns.items()}
    year, ones = parts["year"], np.ones(len(frame))
    year = np.where(year < 100, year + np.where(year < 50, 2000, 1900), year)
    month = parts.get("month", 3 * parts.get("quarter", ones) - 2)
    seconds = DAY * (parts.get("day of year", ones) - 1)
    for part, length in SECONDS.items():
        seconds += length * parts.get(part, 0)
    return pd.DatetimeIndex(
        add_seconds(calendar_days(year, month, parts.get("day", ones)), seconds)
    )


def _numbers(column: pd.Series) -> np.ndarray:
    if column.dtype.kind == "f":
        return column.to_numpy()
    months = parse_times([f"{name} 2000" for name in as_text(column)], None, Reading())
    return pd.DatetimeIndex(months).month.to_numpy(dtype=float)
