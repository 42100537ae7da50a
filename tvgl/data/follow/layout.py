"""Which cell of a feed's lines is which, judged once from the first lines."""

import csv
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from tvgl.data.limits import check_signals
from tvgl.data.reader.cell_kinds import (
    NUMBER,
    TEXT,
    TIME,
    clean_name,
    field_key,
    kind_of_cell,
    names_time,
)
from tvgl.data.reader.layout.separators import SPACES, find_separator
from tvgl.data.reader.numerals import decimal_votes
from tvgl.data.reader.overrides import pick
from tvgl.data.reader.times.time_column import COUNTER_NAMES
from tvgl.data.table import unique_names
from tvgl.data.wording import listed
from tvgl.errors import InputError

_SAMPLE_LINES = 100


@dataclass(frozen=True)
class FeedOptions:
    """The overrides of `tvgl.read` that make sense line by line."""

    time: Sequence[str] | Literal[False] | None = None
    signals: Sequence[str] | None = None
    date_order: str | None = None
    missing: Sequence[float] | None = None
    decimal: str | None = None
    encoding: str | None = None


@dataclass(frozen=True)
class Layout:
    separator: str
    decimal: str
    header: list[str]  # made up, if the feed has none
    time: list[str]  # no column, one, or a date and a clock
    signals: list[str]
    first_row: int  # among the lines that were judged


def split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        line = " ".join(line.split())
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator))]
    except csv.Error:
        return [line]


def header_of(cells: list[str]) -> list[str]:
    names = (clean_name(cell).lstrip("# ") for cell in cells)
    return unique_names(name or f"Column {place + 1}" for place, name in enumerate(names))


def find_layout(lines: list[str], options: FeedOptions, notes: list[str]) -> Layout | None:
    """None until a line of numbers has come."""
    separator = find_separator(lines[:_SAMPLE_LINES])
    rows = [split(line, separator) for line in lines[:_SAMPLE_LINES]]
    holds_data = [_holds_data(row) for row in rows]
    holds_data[0] &= not _is_counted_off(rows[0])
    first_row = holds_data.index(True) if any(holds_data) else None
    if first_row is None:
        if len(lines) < _SAMPLE_LINES:
            return None
        raise InputError(
            f"None of the first {_SAMPLE_LINES} lines holds two numbers. "
            "A feed needs a line for each time and a column for each signal."
        )
    width = Counter(map(len, rows[first_row:])).most_common(1)[0][0]
    sample = [row for row in rows[first_row:] if len(row) == width]
    headings = [row for row in rows[:first_row] if len(row) == width]
    if not headings:
        notes.append("There is no header, so the columns are numbered.")
    cells = headings[0] if headings else [""] * width
    header = header_of(cells)
    kinds = {name: _kind([row[place] for row in sample]) for place, name in enumerate(header)}
    unnamed_first = bool(headings) and not cells[0]
    counters = [name for name in header if field_key(name) in COUNTER_NAMES]
    counters = header[:1] if unnamed_first else counters[:1]
    time = _time_columns(kinds, counters, options)
    signals = _signals(kinds, [*time, *counters], options, notes)
    notes.append(
        f"Time is the column {' + '.join(time)}."
        if time
        else "There is no time column, so time is the row number."
    )
    votes = decimal_votes(row[header.index(name)] for row in sample for name in signals)
    decimal = options.decimal or ("," if votes[","] > votes["."] else ".")
    return Layout(separator, decimal, header, time, signals, first_row)


def _holds_data(row: list[str]) -> bool:
    numbers = [cell for cell in row if kind_of_cell(cell) == NUMBER]
    # Some tickers are numbers, so a header can be too.
    names_its_time = kind_of_cell(row[0]) == TEXT and names_time(row[0])
    return len(numbers) >= 2 and not names_its_time and row[0][:1] != "#"


def _is_counted_off(row: list[str]) -> bool:
    """pandas names an array's columns 0, 1, 2…"""
    numbers = [cell for cell in row if kind_of_cell(cell) == NUMBER]
    return numbers == [str(place) for place in range(len(numbers))]


def _kind(cells: list[str]) -> str:
    """A column that is empty so far may yet hold numbers."""
    kinds = Counter(map(kind_of_cell, cells))
    return max((NUMBER, TIME, TEXT), key=lambda kind: kinds[kind])


def _time_columns(kinds: dict[str, str], counters: list[str], options: FeedOptions) -> list[str]:
    if options.time is not None:
        return [pick(name, list(kinds), "column") for name in options.time or ()]
    written = [name for name, kind in kinds.items() if kind == TIME]
    if len(written) > 1 and field_key(written[0]) == "date" and field_key(written[1]) == "time":
        return written[:2]
    first = next(iter(kinds))
    named = [name for name in kinds if field_key(name) in ("time", "timestamp")]
    numeric = [name for name in [first, *named] if kinds[name] == NUMBER and names_time(name)]
    return [*written, *numeric, *counters][:1]


def _signals(
    kinds: dict[str, str], used: list[str], options: FeedOptions, notes: list[str]
) -> list[str]:
    if options.signals is not None:
        signals = list(dict.fromkeys(pick(name, list(kinds), "signal") for name in options.signals))
    else:
        signals = [name for name, kind in kinds.items() if kind == NUMBER and name not in used]
        if others := [name for name in kinds if name not in signals and name not in used]:
            notes.append(f"Left out columns that are not numbers: {listed(others)}.")
    check_signals(len(signals))
    if len(signals) < 2:
        raise InputError(
            f"A network needs at least two signals, and the feed has {len(signals)}. "
            "A feed needs a line for each time and a column for each signal."
        )
    return signals
