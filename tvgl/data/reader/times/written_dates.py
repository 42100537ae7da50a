"""A column of written dates or clock times to time stamps."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.local_dates import DAY
from tvgl.data.reader.cell_shapes import as_cells, by_shape, decoded, run_starts, whole_numbers
from tvgl.data.reader.overrides import DATE_ORDERS, Reading
from tvgl.data.reader.times.date_styles import DateStyle, date_style
from tvgl.data.reader.times.regularity import regularity
from tvgl.data.wording import shortened
from tvgl.errors import InputError

BLOCK = 50_000  # cells at a time, which stay in the processor's cache
NOT_A_TIME = np.iinfo(np.int64).min
FIRST_YEAR, LAST_YEAR = 1678, 2261  # what pandas can hold in nanoseconds
MONTHS = np.arange(f"{FIRST_YEAR}-01", f"{LAST_YEAR + 1}-02", dtype="M8[M]")
MONTH_STARTS = MONTHS.astype("M8[D]").view(np.int64)
TAIWAN, BUDDHIST = 1911, -543  # what makes their years those of the common era
OTHER_ORDER = ' To change that, set the date order to {0} (date_order="{0}", --date-order {0}).'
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
    pairs = "first" in fields and "last" not in fields and (fields["middle"] > 12).all()
    if pairs and np.isnan(fields["hour"]).all() and np.diff(fields["first"]).all():  # 01/24, 02/24
        fields["month"], fields["year"] = fields.pop("first"), fields.pop("middle")
    if "short" in fields:
        _settle_short(fields)
    unordered = ~np.isnan(fields["first"])
    dated = unordered | ~np.isnan(fields["month"]) | ~np.isnan(fields["year"])
    if dated.mean() < np.mean(~np.isnan(seconds)) / 2:
        return pd.Index(past_midnight(seconds))
    seconds = np.where(np.isnan(fields["hour"]), 0, seconds)
    if unordered.any():
        order = _date_order(fields, seconds, order, decoded(cells[unordered.argmax()]), reading)
    days = _days(fields, order if unordered.any() else None, reading.notes)
    return pd.DatetimeIndex(add_seconds(days, seconds - _offsets(fields, seconds, reading)))


def _settle_short(fields: Fields) -> None:
    """In "Feb 10", a day changes more often than the month does, and a year less often."""
    known = ~np.isnan(fields["short"])
    number, month = fields["short"][known], fields["month"][known]
    daily = np.count_nonzero(np.diff(number)) > 2 * np.count_nonzero(np.diff(month)) > 0
    timed = not np.isnan(fields["hour"]).all()
    is_day = (daily or timed) and 1 <= number.min() <= number.max() < 32
    fields["day" if is_day else "year"][known] = number


def calendar_days(year: np.ndarray, month: Any = 1, day: Any = 1) -> np.ndarray:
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


def _apply_words(style: DateStyle, fields: Fields, rows: np.ndarray | slice) -> None:
    if style.month:
        fields["month"][rows] = style.month
    if style.era:  # its first year is written 元
        fields["year"][rows] = style.era + np.fmax(fields["year"][rows], 1)
        fields["era"][rows] = style.era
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


def _days(fields: Fields, order: str | None, notes: list[str]) -> np.ndarray:
    parts = {"y": fields["year"], "m": fields["month"], "d": np.nan_to_num(fields["day"], nan=1)}
    if order:
        for letter, place in zip(order, ("first", "middle", "last"), strict=True):
            parts[letter] = np.where(np.isnan(fields[place]), parts[letter], fields[place])
    year = _common_years(parts["y"], parts["m"], parts["d"], "era" in fields, notes)
    # Two digits mean the latest such year that is not more than ten years ahead.
    latest = pd.Timestamp.now().year + 10
    year[year < 100] = latest - (latest - year[year < 100]) % 100
    days = calendar_days(year, parts["m"], parts["d"])
    if "week" in fields:
        fourth = calendar_days(year, 1, 4)
        weekday = pd.DatetimeIndex(fourth).day_of_week.to_numpy()
        mondays = add_seconds(fourth, DAY * (7 * (fields["week"] - 1) - weekday))
        days = np.where(np.isnan(fields["week"]), days, mondays)
    return days


def _common_years(
    year: np.ndarray, month: np.ndarray, day: np.ndarray, by_era: bool, notes: list[str]
) -> np.ndarray:
    if np.isnan(year).all() and not np.isnan(month).all():
        steps = np.diff(pd.Series(month).ffill().to_numpy(), prepend=np.nan)
        turns = np.cumsum((steps <= -9).astype(int) - (steps >= 9))
        leaps = turns[(month == 2) & (day == 29)]
        year = turns + (2000.0 - leaps[0] if len(leaps) else 2001.0 - turns.min())
        notes.append(f"The dates have no year, so they were put in {year.min():.0f} and on.")
        return year
    latest = np.fmax.reduce(year, initial=0)
    shift = TAIWAN if 100 <= latest < 200 else BUDDHIST if 2400 < latest < 2700 else 0
    if shift == BUDDHIST and np.fmin.reduce(year) < 2400:  # a slip among common years
        return year.copy()
    if shift or by_era:
        notes.append("The years count from an era, and were converted to the common one.")
    return year + shift


def _date_order(
    fields: Fields, seconds: np.ndarray, order: str | None, example: str, reading: Reading
) -> str:
    slashes = "/" in example and reading.found.get("decimal") != ","
    usual = ("mdy", "dmy") if slashes or "月" in example else ()
    # A log has many rows a day, and each day needs judging only once.
    written = fields["first"] * 1e6 + fields["middle"] * 1e4 + np.nan_to_num(fields["last"])
    firsts = np.flatnonzero(np.append(True, written[1:] != written[:-1]))
    repeats = np.diff(firsts, append=len(written))
    daily: Fields = defaultdict(lambda: np.full(len(firsts), np.nan))
    daily.update({name: field[firsts] for name, field in fields.items()})
    readings = {name: _days(daily, name, []) for name in dict.fromkeys((*usual, *DATE_ORDERS))}
    valid = {name: np.count_nonzero(~np.isnat(days)) for name, days in readings.items()}
    fitting = [name for name in readings if valid[name] == max(valid.values())]
    if order and valid[order] < max(valid.values()) / 2:
        raise InputError(
            f"Most dates cannot be read {DATE_ORDERS[order]}. Set the date order to {fitting[0]}."
        )
    chosen, scores = order or fitting[0], {}
    if not order and len(fitting) > 1:
        scores = {n: regularity(add_seconds(readings[n].repeat(repeats), seconds)) for n in fitting}
        chosen = max(fitting, key=scores.__getitem__)
    either = ~np.isnat(readings["dmy"]) | ~np.isnat(readings["mdy"])
    if not order and np.count_nonzero(either) > valid[chosen] + 1:  # one may be a slip
        raise InputError(
            "The dates mix day first and month first. Write them one way, "
            "or set the date order to keep only those that fit it."
        )
    rivals = [
        name
        for name in scores
        if not np.array_equal(readings[name], readings[chosen], equal_nan=True)
        # Nearly any 31/01/20 also reads as year first, but then the dates leap about.
        and (name != "ymd" or scores[name] >= scores[chosen])
    ]
    note = f"Dates such as {shortened(example)} are read {DATE_ORDERS[chosen]}."
    # A log that runs through the day does not pause for a month each midnight.
    logged = len(np.unique(seconds[:2_000])) > 1 and len(firsts) > 1
    ambiguous = any(not logged or scores[name][1] > scores[chosen][1] - 1 for name in rivals)
    reading.found |= {"date_order": chosen, "ambiguous_dates": ambiguous}
    if rivals:
        taken, other = DATE_ORDERS[chosen], DATE_ORDERS[rivals[0]]
        if ambiguous:
            note = f"The dates are ambiguous: all fit both {taken} and {other}. {note}"
        else:
            note += f" Read {other}, they would leave long holes."
        note += OTHER_ORDER.format(rivals[0])
    reading.notes.append(note)
    return chosen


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
