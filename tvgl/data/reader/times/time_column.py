"""Which columns hold the time, and what their values mean."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from tvgl.data.reader.cell_kinds import EMPTY, TIME, kind_of_cell
from tvgl.data.reader.cell_shapes import as_text, shape_of
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.names import DATE_WORDS, field_key, names_time, words_of
from tvgl.data.reader.overrides import Overrides, Reading, pick
from tvgl.data.reader.times.calendar_columns import calendar_parts, clock_seconds, dates_from_parts
from tvgl.data.reader.times.date_styles import date_style
from tvgl.data.reader.times.numeric_times import are_packed_days, number_meaning, times_from_numbers
from tvgl.data.reader.times.written_dates import add_seconds, parse_times
from tvgl.data.wording import noted, shortened
from tvgl.errors import InputError

CLOCK_NAMES = {"time", "hour", "hr", "hhmm", "hhmmss", "zeit", "uhrzeit", "hora", "heure"}
CLOCK_NAMES |= {"utc", "timeutc", "utctime", "gpstime", "localtime"}
COUNTER_NAMES = {"index", "row", "step", "timestep", "sample", "frame", "no", "obs", "unnamed"}


def find_time(columns: Columns, asked: Overrides, reading: Reading) -> tuple[pd.Index, list[str]]:
    """Each row's time, missing where it has none, and the columns that this used up."""
    frame = columns.frame
    reading.found |= {"columns": list(frame), "time": []}
    known = columns.time if asked.time is None else None
    # Whole numbers may be no more than what is left of a frame's row numbers.
    if known is not None and (columns.exact or known.dtype.kind != "i"):
        reading.found["own_time"] = True
        return known, []
    counters = _row_counters(columns)
    if asked.time is None:
        names = _guess(columns, counters)
    else:
        wanted = asked.time if isinstance(asked.time, list | tuple) else [asked.time]
        names = [pick(name, list(frame), "column") for name in wanted if name is not False]
    reading.found["time"] = names
    if asked.time is None and set(names) <= set(counters):
        _note_unread_time(columns, reading)
    repeats = []
    if names:
        index, meaning = read_times(columns, names, asked, reading)
        repeats = _other_stamps(columns, index)
    spare = [name for name in dict.fromkeys(counters + repeats) if name not in names]
    reading.notes += noted("Left out columns that only count rows or time: {}.", spare)
    if not names and known is not None:
        return known, spare
    if not names:
        reading.notes.append("There is no time column, so time is the row number.")
        return pd.RangeIndex(len(frame)), spare
    if index.isna().mean() > 0.5:
        raise InputError(
            f"Most of the column {names[0]} cannot be read as times. "
            "Choose another time column, or none to use row numbers."
        )
    reading.found["time_as"] = meaning
    label = f"the column {names[0]}" if len(names) == 1 else " + ".join(names)
    reading.notes.append(f"Time is {label}{meaning and f', read as {meaning}'}.")
    named = names[0] not in columns.unnamed
    return index.rename(names[0] if named else None), names + spare


def _note_unread_time(columns: Columns, reading: Reading) -> None:
    """Text that is named for time, or has several numbers in each cell as a date has."""
    for place, name in enumerate(columns.textual()[:12]):
        cells = as_text(_sample(columns.frame[name]))
        numbers = np.median([len(re.findall(r"\d+", cell)) for cell in cells])
        if numbers >= (1 if names_time(name) else 3 if place else 2) and len(set(cells)) > 2:
            reading.notes.append(
                f"The column {name} looks like time, but values such as {shortened(cells[0])!r} "
                "are not understood. Write them as 2024-01-31 13:00, or name another time column."
            )


def _guess(columns: Columns, counters: list[str]) -> list[str]:
    frame, numeric = columns.frame, columns.numeric()
    dates, clocks = ([n for n in found if _is_filled(frame[n])] for found in written_times(frame))
    dates.sort(key=lambda name: (not _varies(frame[name]), not names_time(name)))
    packed = [name for name in numeric[:12] if are_packed_days(_sample(frame[name]).to_numpy())]
    numbered = [name for name in numeric if names_time(name) or name in packed]
    numbered = [name for name in numbered if _is_numeric_time(columns, name)]
    numbered.sort(key=lambda name: DATE_WORDS.isdisjoint(words_of(name)))
    if not dates and len(parts := calendar_parts(frame, columns.unnamed)) > 1:
        return list(parts.values())
    dated = [name for name in numbered if _sampled_times(columns, name).dtype.kind == "M"]
    if dates or dated:
        date = (dates or dated)[0]
        clocks += [name for name in numeric if field_key(name) in CLOCK_NAMES and name != date]
        repeats = columns.growing or frame[date][:2_000].duplicated().any()
        for clock in clocks if not _has_clock(columns, date) else ():
            if (repeats or not _varies(frame[clock])) and clock_seconds(frame[clock]) is not None:
                return [date, clock]
        if _varies(frame[date]) or columns.growing or not numbered:
            return [date]
        numbered.sort(key=lambda name: name == date)
    first = str(frame.columns[0])
    values, unnamed = frame[first].to_numpy(), first in columns.unnamed
    if first in numeric and unnamed and columns.textual():  # a long table repeats its times
        values = values[np.diff(values, prepend=np.nan) != 0]
    axis = first in numeric and _rises(values, unnamed)
    written_clocks = [name for name in clocks if name not in numeric]
    return [*numbered, *written_clocks, *([first] if axis else []), *counters][:1]


def read_times(
    columns: Columns, names: list[str], asked: Overrides, reading: Reading, meaning: str = ""
) -> tuple[pd.Index, str]:
    """The times in these columns, and what numbers were taken for, unless `meaning` says so."""
    frame, first = columns.frame, columns.frame[names[0]]
    if len(names) > 1:
        parts = calendar_parts(frame[names], columns.unnamed)
        if list(parts.values()) == names[:-1] and list(parts)[-1].startswith("day"):
            parts["hour"] = names[-1]
        if meaning.startswith("year, "):
            parts = dict(zip(meaning.split(", "), names, strict=True))
        if list(parts.values()) == names:
            return dates_from_parts(frame, parts), ", ".join(parts)
    if first.dtype.kind == "M":
        index, meaning = pd.DatetimeIndex(first), ""
    elif first.dtype.kind == "f":
        label, values = f"{names[0]} {columns.units.get(names[0], '')}", first.to_numpy()
        counts_rows = not names_time(names[0])
        meaning = meaning or number_meaning(values, label, counts_rows, asked.time_unit, reading)
        index = times_from_numbers(values, meaning)
    else:
        index = parse_times(first, asked.date_order, reading)
        meaning = "seconds on the clock" if index.dtype.kind == "f" else ""
    if len(names) == 1:
        return index, meaning
    clock = clock_seconds(frame[names[1]])
    if len(names) > 2 or clock is None or not isinstance(index, pd.DatetimeIndex):
        raise InputError(
            f"The columns {' and '.join(names)} are not a date and a time of day. "
            "Choose one time column, or a date column and then a clock column."
        )
    return pd.DatetimeIndex(add_seconds(index.tz_localize(None).to_numpy(), clock)), meaning


def _sample(column: pd.Series) -> pd.Series:
    return column.iloc[:: len(column) // 200 + 1]


def written_times(frame: pd.DataFrame) -> tuple[list[str], list[str]]:
    """The columns that hold dates, and those that hold only times of day."""
    dates: list[str] = []
    clocks: list[str] = []
    for name in frame.columns[[kind.kind != "f" for kind in frame.dtypes]]:
        if frame[name].dtype.kind == "M":
            dates.append(name)
            continue
        # Beside longer series, a short one's cells are mostly empty.
        cells = as_text(_sample(frame[name])) + as_text(frame[name].iloc[:3])
        cells = [cell for cell in cells if kind_of_cell(cell) != EMPTY]
        times = [cell for cell in cells if kind_of_cell(cell) == TIME]
        if 2 * len(times) <= len(cells) and names_time(name):  # only there is 02/10 a date
            times = [cell for cell in cells if date_style(shape_of(cell))]
        if len(times) > len(cells) / 2:
            # 18.00.00 has the shape of a date, but no day or month is 00.
            dotted = any(".00." in cell for cell in times) or (dates and names_time(name))
            style = date_style(shape_of(times[0]))
            is_clock = dotted and shape_of(times[0]).strip() in ("99.99.99", "9.99.99")
            (dates if style and style.has_date and not is_clock else clocks).append(name)
    return dates, clocks


def _sampled_times(columns: Columns, name: str) -> pd.Index:
    sample = Columns(pd.DataFrame({name: _sample(columns.frame[name])}), columns.units)
    return read_times(sample, [name], Overrides(), Reading())[0].dropna()


def _has_clock(columns: Columns, name: str) -> bool:
    with suppress(InputError):  # dates in both orders are reported when they are read in full
        index = _sampled_times(columns, name)
        return not isinstance(index, pd.DatetimeIndex) or bool((index != index.normalize()).any())
    return False


def _is_numeric_time(columns: Columns, name: str) -> bool:
    """A name such as "T" or "Lap time" is not enough: the values must also run one way."""
    if np.isnan(values := columns.frame[name].to_numpy()).mean() > 0.5:
        return False
    steps = np.sign(_steps(values))
    moving = int(np.count_nonzero(steps))
    if field_key(name) in ("date", "time", "timestamp", "datetime", "seconds"):
        return moving > 0 or columns.growing or field_key(name) == "date"
    early = columns.growing and name == columns.frame.columns[0]
    return (moving > 0 or early) and abs(float(steps.sum())) >= 0.9 * moving


def _row_counters(columns: Columns) -> list[str]:
    """Leading columns that count 0, 1, 2…, as a saved index does."""
    counters, numeric = [], columns.numeric()
    for name in columns.frame.columns[:3]:
        if name in numeric and (name in columns.unnamed or field_key(name) in COUNTER_NAMES):
            values = columns.frame[name].to_numpy()
            early = columns.growing and len(columns.unnamed) < len(numeric)
            if (early or (len(values) > 2 and values[0] in (0, 1))) and (_steps(values) == 1).all():
                counters.append(name)
    return counters


def _other_stamps(columns: Columns, index: pd.Index) -> list[str]:
    """Columns of epoch numbers, such as a candle's closing time, or of the hour once more."""

    def is_stamp(name: str) -> bool:
        values = _sample(columns.frame[name]).to_numpy()
        if values[0] > 3e8 and _rises(values, unnamed=True):
            return _sampled_times(columns, name).dtype.kind == "M"
        times = _sample(pd.Series(index))
        hours = times.dt.hour + times.dt.minute / 60 if times.dtype.kind == "M" else np.zeros(1)
        return name in columns.unnamed and any(hours) and np.allclose(values, hours, atol=0.02)

    suspects = [n for n in columns.numeric()[:12] if names_time(n) or n in columns.unnamed]
    return list(filter(is_stamp, suspects))


def _rises(values: np.ndarray, unnamed: bool) -> bool:
    """Whether numbers run like a clock. Under a signal's name, the steps must be equal."""
    steps = _steps(values)
    if len(steps) < 4 or np.isnan(values).mean() > 0.1:
        return False
    moving = steps[steps != 0]
    if len(moving) < len(steps) / 2 or abs(np.sign(moving).sum()) < len(moving):
        return False
    errors = np.abs(steps / np.median(moving) - 1)
    if unnamed:
        return bool(np.mean(errors[steps != 0] <= 0.2) > 0.6 or len(moving) > 50)
    return bool(errors.max() < 1e-3 and len(steps) >= 10)


def _steps(values: np.ndarray) -> np.ndarray:
    return np.diff(values[np.abs(values) < 1e30])


def _is_filled(column: pd.Series) -> bool:
    return bool(np.mean([kind_of_cell(cell) != EMPTY for cell in as_text(_sample(column))]) > 0.5)


def _varies(column: pd.Series) -> bool:
    return len(set(as_text(_sample(column)))) > 1
