"""Which columns hold the time, and what their values mean."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from tvgl.data.reader.cell_kinds import (
    DATE_WORDS,
    EMPTY,
    TIME,
    field_key,
    kind_of_cell,
    names_signals,
    names_time,
    words_of,
)
from tvgl.data.reader.cell_shapes import as_text, shape_of
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.overrides import TIME_UNITS, Overrides, Reading, pick
from tvgl.data.reader.times.calendar_columns import (
    calendar_parts,
    clock_seconds,
    dates_from_parts,
    is_regular,
    is_whole,
)
from tvgl.data.reader.times.date_styles import date_style
from tvgl.data.reader.times.numeric_times import (
    are_packed_days,
    number_meaning,
    stated_unit,
    times_from_numbers,
)
from tvgl.data.reader.times.written_dates import add_seconds, parse_times
from tvgl.data.wording import listed, shortened
from tvgl.errors import InputError

CLOCK_NAMES = {"time", "hour", "hr", "hhmm", "hhmmss", "zeit", "uhrzeit", "hora", "heure"}
CLOCK_NAMES |= {"utc", "timeutc", "utctime", "gpstime", "localtime"}
COUNTER_NAMES = {"index", "row", "step", "timestep", "sample", "frame", "no", "obs", "unnamed"}
NO_UNIT = "A time unit needs a time column of plain numbers. Name one, or leave the unit out."


def find_time(columns: Columns, asked: Overrides, reading: Reading) -> tuple[pd.Index, list[str]]:
    """Each row's time, missing where it has none, and the columns that this used up."""
    frame = columns.frame
    reading.found |= {"columns": list(frame), "time": []}
    known = columns.time if asked.time is None else None
    # Whole numbers may be no more than what is left of a frame's row numbers.
    if known is not None and (columns.exact or known.dtype.kind != "i"):
        reading.found["own_time"] = True
        return _in_asked_unit(known, columns, asked, reading), []
    counters = _row_counters(columns)
    if asked.time is None:
        names = _guess(columns, counters)
    else:
        wanted = asked.time if isinstance(asked.time, list | tuple) else [asked.time]
        names = [pick(name, list(frame), "column") for name in wanted if name is not False]
    reading.found["time"] = names
    if asked.time is None and set(names) <= set(counters) and (unread := _like_time(columns)):
        reading.notes.append(
            f"The column {unread[0]} looks like time, but values such as "
            f"{shortened(as_text(frame[unread[0]].iloc[:1])[0])!r} are not understood. "
            "Write them as 2024-01-31 13:00, or name another time column."
        )
    index, meaning = pd.RangeIndex(len(frame)) if known is None else known, ""
    if names:
        index, meaning = read_times(columns, names, asked, reading)
    repeats = _other_stamps(columns, names, index) if names else []
    if spare := [name for name in dict.fromkeys(counters + repeats) if name not in names]:
        reading.notes.append(f"Left out columns that only count rows or time: {listed(spare)}.")
    if not names:
        if known is None:
            reading.notes.append("There is no time column, so time is the row number.")
        return _in_asked_unit(index, columns, asked, reading), spare
    if index.isna().mean() > 0.5:
        raise InputError(
            f"Most of the column {names[0]} cannot be read as times. "
            "Choose another time column, or none to use row numbers."
        )
    reading.found["time_as"] = meaning
    label = f"the column {names[0]}" if len(names) == 1 else " + ".join(names)
    reading.notes.append(f"Time is {label}{meaning and f', read as {meaning}'}.")
    if meaning in TIME_UNITS.values():
        _doubt_unit(columns, names[0], asked, reading)
    elif asked.time_unit and not meaning.startswith("epoch") and not asked.one_of_many:
        raise InputError(NO_UNIT)
    named = names[0] not in columns.unnamed
    return index.rename(names[0] if named else None), names + spare


def _in_asked_unit(
    index: pd.Index, columns: Columns, asked: Overrides, reading: Reading
) -> pd.Index:
    """For a time that is no column. Only a frame's own index has no unit yet."""
    if not asked.time_unit or "time_as" in reading.found or asked.one_of_many:
        return index
    if columns.time is None or columns.exact or index.dtype.kind == "M":
        raise InputError(NO_UNIT)
    values = index.to_numpy(dtype=float)
    return times_from_numbers(values, number_meaning(values, "", False, asked.time_unit))


def _doubt_unit(columns: Columns, name: str, asked: Overrides, reading: Reading) -> None:
    """Whole numbers in large steps are as often milliseconds or microseconds."""
    steps = np.abs(_steps(columns.frame[name].to_numpy()[:2_000]))
    stated = asked.time_unit or stated_unit(f"{name} {columns.units.get(name, '')}")
    if not stated and steps.any() and not (steps % 1).any() and np.median(steps[steps > 0]) >= 10:
        reading.notes.append(
            f"The column {name} states no unit. If it is not in {reading.found['time_as']}, "
            'set the time unit (time_unit="ms", --time-unit ms).'
        )


def _like_time(columns: Columns) -> list[str]:
    """Columns of text with digits, named for time or with as many numbers in a cell as a date."""

    def is_like(name: str) -> bool:
        cells = as_text(_sample(columns.frame[name]))
        numbers = np.median([len(re.findall(r"\d+", cell)) for cell in cells])
        leading = name == columns.frame.columns[0] and len(set(cells)) > len(cells) / 2
        return numbers >= (1 if names_time(name) else 2 if leading else 3) and len(set(cells)) > 1

    return list(filter(is_like, columns.textual()[:12]))


def _guess(columns: Columns, counters: list[str]) -> list[str]:
    frame, numeric = columns.frame, columns.numeric()
    dates, clocks = written_times(frame)
    dates, clocks = (
        [name for name in found if _is_filled(frame[name])] for found in (dates, clocks)
    )
    dates = dates or [name for name in _like_time(columns) if _are_bare_dates(frame[name])]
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
        for clock in clocks if not _has_clock(columns, date) else ():
            needed = (
                columns.growing
                or not _varies(frame[clock])
                or frame[date][:2_000].duplicated().any()
            )
            if needed and clock_seconds(frame[clock]) is not None:
                return [date, clock]
        if not _has_clock(columns, date) and _clock_follows(columns, date):
            return [date, str(frame.columns[frame.columns.get_loc(date) + 1])]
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


def _are_bare_dates(column: pd.Series) -> bool:
    """Whether cells such as 02/10 are dates, which they show by running one way."""
    with suppress(InputError):
        dates = parse_times(column.iloc[:2_000], None, Reading())
        one_way = dates.is_monotonic_increasing or dates.is_monotonic_decreasing
        return dates.dtype.kind == "M" and one_way
    return False


def _clock_follows(columns: Columns, date: str) -> bool:
    """Whether dates repeat, and the next column makes them regular, whatever it is called."""
    pair = columns.frame.iloc[:2_000, columns.frame.columns.get_loc(date) :].iloc[:, :2]
    if (
        pair.shape[1] == 2
        and pair[date].duplicated().any()
        and not names_signals(pair.columns[1])
        and is_whole(pair.iloc[:, 1])
    ):
        with suppress(InputError):
            return is_regular(read_times(Columns(pair), list(pair), Overrides(), Reading())[0])
    return False


def read_times(
    columns: Columns, names: list[str], asked: Overrides, reading: Reading, meaning: str = ""
) -> tuple[pd.Index, str]:
    """The times in these columns, and what numbers were taken for, unless `meaning` says so."""
    frame, first = columns.frame, columns.frame[names[0]]
    if meaning.startswith("year, "):
        return dates_from_parts(frame, dict(zip(meaning.split(", "), names, strict=True))), meaning
    if len(names) > 1:
        parts = calendar_parts(frame[names], columns.unnamed)
        if list(parts.values()) == names[:-1] and list(parts)[-1].startswith("day"):
            parts["hour"] = names[-1]
        if list(parts.values()) == names:
            return dates_from_parts(frame, parts), ", ".join(parts)
    if first.dtype.kind == "M":
        index, meaning = pd.DatetimeIndex(first), ""
    elif first.dtype.kind == "f":
        label, values = f"{names[0]} {columns.units.get(names[0], '')}", first.to_numpy()
        counts_rows = not names_time(names[0])
        meaning = meaning or number_meaning(values, label, counts_rows, asked.time_unit)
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
        column = frame[name]
        if column.dtype.kind == "M":
            dates.append(str(name))
        else:
            # Beside longer series, a short one's cells are mostly empty.
            cells = as_text(_sample(column)) + as_text(column.iloc[:3])
            cells = [cell for cell in cells if kind_of_cell(cell) != EMPTY]
            times = [cell for cell in cells if kind_of_cell(cell) == TIME]
            if len(times) > len(cells) / 2:
                # 18.00.00 has the shape of a date, but no day or month is 00.
                dotted = any(".00." in cell for cell in times) or (dates and names_time(str(name)))
                style = date_style(shape_of(times[0]))
                is_clock = dotted and shape_of(times[0]).strip() in ("99.99.99", "9.99.99")
                (dates if style and style.has_date and not is_clock else clocks).append(str(name))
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


def _other_stamps(columns: Columns, names: list[str], index: pd.Index) -> list[str]:
    """The hour of the day once more, and columns of epoch numbers such as a closing time."""
    again = []
    if len(names) > 1 and isinstance(index, pd.DatetimeIndex):
        hours = (index - index.normalize()).total_seconds().to_numpy() / 3600
        others = (name for name in columns.numeric()[:12] if name in columns.unnamed)
        again = [n for n in others if hours.any() and np.allclose(columns.frame[n], hours, 0, 0.01)]
    return again + [
        name
        for name in columns.numeric()[:12]
        if (names_time(name) or name in columns.unnamed)
        and columns.frame[name].iloc[0] > 3e8
        and _rises(_sample(columns.frame[name]).to_numpy(), unnamed=True)
        and _sampled_times(columns, name).dtype.kind == "M"
    ]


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
