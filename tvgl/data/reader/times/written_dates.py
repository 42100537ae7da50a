"""A column of written dates or clock times to time stamps."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd

from tvgl.data.reader.cell_shapes import (
    Rows,
    as_cells,
    by_shape,
    decoded,
    run_starts,
    whole_numbers,
)
from tvgl.data.reader.overrides import DATE_ORDERS, Reading
from tvgl.data.reader.times.date_styles import DateStyle, date_style
from tvgl.data.wording import shortened
from tvgl.errors import InputError

DAY = 86_400
BLOCK = 50_000  # cells at a time, which stay in the processor's cache
NOT_A_TIME = np.iinfo(np.int64).min
FIRST_YEAR, LAST_YEAR = 1678, 2261  # what pandas can hold in nanoseconds
MONTH_STARTS = (
    np.arange(f"{FIRST_YEAR}-01", f"{LAST_YEAR + 1}-02", dtype="M8[M]")
    .astype("M8[D]")
    .view(np.int64)
)
Fields = dict[str, np.ndarray]


def parse_times(column: pd.Series | Sequence[str], order: str | None, reading: Reading) -> pd.Index:
    """Dates, or seconds since midnight where there is only a clock. Missing where unreadable."""
    cells = as_cells(column)
    if np.count_nonzero(cells[1:1000] == cells[:-1][:999]) < 500:
        return _parse(cells, order, reading)
    # A long table repeats each time for every signal.
    firsts = run_starts(cells)
    return _parse(cells[firsts], order, reading).repeat(np.diff(firsts, append=len(cells)))


def _parse(cells: np.ndarray, order: str | None, reading: Reading) -> pd.Index:
    fields = _fields(cells)
    seconds = _clock_seconds(fields)
    unordered = ~np.isnan(fields["first"])
    if np.mean(unordered | ~np.isnan(fields["year"])) < np.mean(~np.isnan(seconds)) / 2:
        return pd.Index(past_midnight(seconds))
    if unordered.any():
        days = _ordered_days(fields, order, decoded(cells[unordered.argmax()]), reading)
    else:
        days = _days(fields, None)
    seconds = np.where(np.isnan(fields["hour"]), 0, seconds)
    return pd.DatetimeIndex(add_seconds(days, seconds - _offsets(fields, seconds, reading)))


def calendar_days(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> np.ndarray:
    """Dates from their parts; NaT where there is no such day."""
    valid = (year >= FIRST_YEAR) & (year <= LAST_YEAR)
    valid &= (month >= 1) & (month <= 12) & (day >= 1) & (day < 32)
    months = np.where(valid, (year - FIRST_YEAR) * 12 + month - 1, 0).astype(np.intp)
    days = MONTH_STARTS[months] + np.where(valid, day - 1, 0).astype(np.int64)
    valid &= days < MONTH_STARTS[months + 1]
    return np.where(valid, days * (DAY * 10**6), NOT_A_TIME).view("datetime64[us]")


def add_seconds(dates: np.ndarray | np.datetime64, seconds: np.ndarray) -> np.ndarray:
    valid = (np.abs(seconds) < 9e9) & ~np.isnat(dates)
    microseconds = np.rint(np.where(valid, seconds, 0) * 1e6).astype(np.int64)
    microseconds += dates.astype("datetime64[us]", copy=False).view(np.int64)
    return np.where(valid, microseconds, NOT_A_TIME).view("datetime64[us]")


def _fields(cells: np.ndarray) -> Fields:
    fields: Fields = defaultdict(lambda: np.full(len(cells), np.nan))
    for offset in range(0, len(cells), BLOCK):
        for shape, rows, characters in by_shape(cells[offset : offset + BLOCK]):
            if (style := date_style(shape)) is None:
                continue
            where = slice(offset, offset + BLOCK) if isinstance(rows, slice) else rows + offset
            for name, (start, stop) in style.spans.items():
                first, width = len(shape[:start].encode()), stop - start
                number = whole_numbers(characters, range(first, first + width))
                fields[name][where] = number / 10.0**width if name == "fraction" else number
            _apply_words(style, fields, where)
    return fields


def _apply_words(style: DateStyle, fields: Fields, rows: Rows) -> None:
    if style.month:
        fields["month"][rows] = style.month
    if "quarter" in style.spans:
        fields["month"][rows] = 3 * fields["quarter"][rows] - 2
    if style.half:
        fields["hour"][rows] = fields["hour"][rows] % 12 + 12 * (style.half == "p")
    if style.has_clock and "hour" not in style.spans:
        fields["hour"][rows] = 0
    if style.zone_hours is not None:
        hours, minutes = (np.nan_to_num(fields[f"zone_{f}"][rows]) for f in ("hour", "minute"))
        fields["offset"][rows] = style.zone_sign * 60 * (60 * (hours + style.zone_hours) + minutes)


def _clock_seconds(fields: Fields) -> np.ndarray:
    seconds = 3600 * fields["hour"]
    for name, length in (("minute", 60), ("second", 1), ("fraction", 1)):
        if name in fields:
            seconds += length * np.fmax(fields[name], 0)  # an absent field is NaN
    return seconds


def past_midnight(seconds: np.ndarray) -> np.ndarray:
    """A clock that falls back by most of a day has passed midnight."""
    known = ~np.isnan(seconds)
    steps = np.diff(seconds[known], prepend=seconds[known][:1])
    if np.count_nonzero(np.abs(steps) > 0.75 * DAY) <= len(steps) / 10 + 1:
        days = np.cumsum((steps < -0.75 * DAY).astype(int) - (steps > 0.75 * DAY))
        seconds[known] += DAY * (days - days.min(initial=0))
    return seconds


def _days(fields: Fields, order: str | None) -> np.ndarray:
    parts = {
        "y": fields["year"],
        "m": fields["month"],
        "d": np.where(np.isnan(fields["day"]), 1, fields["day"]),
    }
    if order:
        for letter, place in zip(order, ("first", "middle", "last"), strict=True):
            parts[letter] = np.where(np.isnan(fields[place]), parts[letter], fields[place])
    year = parts["y"]
    # Two digits mean the latest such year that is not more than ten years ahead.
    latest = pd.Timestamp.now().year + 10
    year = (
        np.where(year < 100, latest - (latest - year) % 100, year) if (year < 100).any() else year
    )
    days = calendar_days(year, parts["m"], parts["d"])
    if "week" in fields:
        fourth = calendar_days(year, np.ones_like(year), np.full_like(year, 4))
        weekday = pd.DatetimeIndex(fourth).day_of_week.to_numpy()
        mondays = add_seconds(fourth, DAY * (7 * (fields["week"] - 1) - weekday))
        days = np.where(np.isnan(fields["week"]), days, mondays)
    return days


def _ordered_days(fields: Fields, order: str | None, example: str, reading: Reading) -> np.ndarray:
    usual = ("mdy", "dmy") if "/" in example and reading.found.get("decimal") != "," else ()
    # A log has many rows a day, and each day needs judging only once.
    written = fields["first"] * 1e6 + fields["middle"] * 1e4 + fields["last"]
    firsts = np.flatnonzero(np.append(True, written[1:] != written[:-1]))
    repeats = np.diff(firsts, append=len(written))
    fields = defaultdict(
        lambda: np.full(len(firsts), np.nan), {n: f[firsts] for n, f in fields.items()}
    )
    readings = {name: _days(fields, name) for name in dict.fromkeys((*usual, *DATE_ORDERS))}
    valid = {name: np.count_nonzero(~np.isnat(days)) for name, days in readings.items()}
    fitting = [name for name in readings if valid[name] == max(valid.values())]
    if order and valid[order] < max(valid.values()) / 2:
        raise InputError(
            f"Most dates cannot be read {DATE_ORDERS[order]}. Set the date order to {fitting[0]}."
        )
    chosen = order or max(fitting, key=lambda name: _regularity(readings[name]))
    either = ~np.isnat(readings["dmy"]) | ~np.isnat(readings["mdy"])
    if not order and np.count_nonzero(either) > valid[chosen] + 1:  # one may be a slip
        raise InputError(
            "The dates mix day first and month first. Write them one way, "
            "or set the date order to keep only those that fit it."
        )
    rivals = [
        name
        for name in fitting
        if not np.array_equal(readings[name], readings[chosen], equal_nan=True)
        # Nearly any 31/01/20 also reads as year first, but then the dates leap about.
        and (name != "ymd" or _regularity(readings[name]) >= _regularity(readings[chosen]))
    ]
    reading.found |= {"date_order": chosen, "ambiguous_dates": bool(rivals) and not order}
    note = f"Dates such as {shortened(example)} are read {DATE_ORDERS[chosen]}."
    if reading.found["ambiguous_dates"]:
        note = (
            f"The dates are ambiguous: all fit both {DATE_ORDERS[chosen]} and "
            f"{DATE_ORDERS[rivals[0]]}. {note} To change that, set the date order to {rivals[0]} "
            f'(date_order="{rivals[0]}", --date-order {rivals[0]}).'
        )
    reading.notes.append(note)
    return readings[chosen].repeat(repeats)


def _regularity(days: np.ndarray) -> float:
    """Higher for dates that run one way, in even steps."""
    steps = np.diff(pd.unique(days[~np.isnat(days)])).astype(float)
    if len(steps) < 2:
        return 0.0
    one_way = abs(np.sign(steps).sum()) == len(steps)
    usual = np.median(np.abs(steps))
    evenness = usual / np.abs(steps).mean()
    # 01/02/03, 02/02/03… run evenly as days and as years; days are the likelier.
    return one_way + round(min(evenness, 1 / evenness), 1) - 0.3 * (usual > 360 * DAY * 1e6)


def _offsets(fields: Fields, seconds: np.ndarray, reading: Reading) -> np.ndarray | float:
    """The seconds to subtract so that times in different zones are in true order."""
    if "offset" not in fields:
        return 0.0
    offsets = fields["offset"]
    distinct = np.unique(offsets[~np.isnan(offsets)])
    if not np.nan_to_num(seconds).any():
        reading.notes.append("All times are local midnights, so they are kept as plain dates.")
    elif len(distinct) == 1:
        reading.found["utc_offset"] = float(distinct[0])
        reading.notes.append(f"Times are kept as written, in time zone UTC{distinct[0] / 3600:+g}.")
    else:
        reading.found["utc_offset"] = 0.0
        reading.notes.append("Times have several time zone offsets and were converted to UTC.")
        return pd.Series(offsets).ffill().bfill().to_numpy()
    return 0.0
