"""Tables whose time is not one column: it runs across, or each signal brings its own."""

import re
from dataclasses import replace
from itertools import pairwise

import pandas as pd

from tvgl.data.limits import check_columns
from tvgl.data.reader.cell_kinds import TIME, kind_of_cell
from tvgl.data.reader.cell_shapes import as_text
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.layout.joining import join_on_time
from tvgl.data.reader.names import TIME_WORDS, clean_name, names_time, words_of
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.reader.times.clock_change import through_clock_change
from tvgl.data.reader.times.time_column import read_times, written_times
from tvgl.data.table import unique_names
from tvgl.data.wording import noted


def time_downwards(columns: Columns, reading: Reading) -> Columns:
    """Turn a table whose header holds the dates or years, and whose rows are the signals."""
    numeric, textual = columns.numeric(), columns.textual()
    years = [name for name in numeric if re.fullmatch("(19|20)[0-9][0-9]", name)]
    dates = [name for name in numeric if kind_of_cell(name) == TIME] or years
    named = len(set(numeric) - columns.unnamed)
    if not textual or len(dates) < max(3, 0.8 * named) or written_times(columns.frame)[0]:
        return columns
    check_columns(len(columns.frame))
    reading.notes.append(f"Time runs across the columns; signals are named by {textual[0]}.")
    names = unique_names(["Date", *map(clean_name, as_text(columns.frame[textual[0]]))])
    frame = pd.DataFrame(columns.frame[dates].to_numpy().T, columns=names[1:])
    frame.insert(0, names[0], pd.Series(dates).astype(float if dates is years else object))
    return Columns(frame)


def one_time_column(columns: Columns, asked: Overrides, reading: Reading) -> Columns:
    """Line up `Date, A, Date, B`: series pasted side by side seldom share their holidays."""
    if asked.time is not None or len(series := _side_by_side(columns)) < 2:
        return columns
    parts, own = [], Reading(found=dict(reading.found))
    # A short series may not show its date order, so the longest goes first.
    longest_first = sorted(series, key=lambda pair: -columns.frame[pair[1][0]].count())
    times = {}
    for stamps, _ in longest_first:
        days = "spreadsheet days" if stamps[0] in columns.unnamed else ""
        index, _ = read_times(columns, stamps, asked, own, days)
        times[stamps[0]] = through_clock_change(index, own)
        asked = replace(asked, date_order=own.found.get("date_order", asked.date_order))
    if len({index.dtype.kind == "M" for index in times.values()}) > 1:
        return columns
    for stamps, names in series:
        part = columns.frame[names].set_axis(times[stamps[0]])
        titled = stamps[0] not in columns.unnamed and not names_time(stamps[0])
        if titled and len(names) == 1 and names[0] in columns.unnamed:  # the name is over the dates
            part.columns = stamps[:1]
        parts.append(part)
    reading.notes += {note[:12]: note for note in reversed(own.notes)}.values()
    reading.found |= own.found
    reading.notes.append(
        "Each series has its own column of dates or times; they were lined up by it."
    )
    kept = {name for pair in series for names in pair for name in names}
    others = [name for name in columns.frame if name not in kept and name not in columns.unnamed]
    reading.notes += noted("Left out columns that belong to no series: {}.", others)
    table = join_on_time(parts, reading)
    first = series[0][0][0]
    time = table.index.rename(first if names_time(first) else None)
    return Columns(table.reset_index(drop=True), columns.units, columns.unnamed, time=time)


def _side_by_side(columns: Columns) -> list[tuple[list[str], list[str]]]:
    """The time columns and the signals of each series, if the table is laid out so."""
    frame, order = columns.frame, list(columns.frame.columns)
    dates, clocks = written_times(frame)
    filled = {name for name in columns.numeric() if frame[name].first_valid_index() is not None}
    stamps = dates or clocks or [n for n in order if n in filled and _runs_on(columns, n)]
    if stamps and order[-1] == stamps[-1] and order[0] in filled - set(stamps):  # A, Date, B, Date
        order, stamps = order[::-1], stamps[::-1]
    places = [*map(order.index, stamps), len(order)]
    series = [
        (
            [order[start], *(name for name in order[start + 1 : stop][:1] if name in clocks)],
            [name for name in order[start + 1 : stop] if name in filled],
        )
        for start, stop in pairwise(places)
    ]
    orphans = filled & set(order[: places[0]]) - columns.unnamed
    if len(series) < 2 or orphans or not all(names for _, names in series):
        return []
    # Not `Opened, price, Closed, volume`: titles say nothing, the same, or whose times they are.
    titled = [(own[0], names) for own, names in series if own[0] not in columns.unnamed]
    alike = len({" ".join(words_of(title)) for title, _ in titled}) <= 1
    owned = all(
        set(words_of(title)) <= {*TIME_WORDS, *words_of(" ".join(names))}
        for title, names in titled
        if not set(names) <= columns.unnamed
    )
    even = len({len(names) for _, names in series}) == 1
    series.sort(key=lambda pair: frame.columns.get_loc(pair[0][0]))
    return series if alike or (owned and even) else []


def _runs_on(columns: Columns, name: str) -> bool:
    """Whether numbers may be times: so named or, in a column with no name, spreadsheet days."""
    stands_out = name in columns.unnamed and len(columns.unnamed) < columns.frame.shape[1]
    if not (names_time(name) or stands_out):
        return False
    values = columns.frame[name].dropna()
    one_way = values.is_monotonic_increasing != values.is_monotonic_decreasing
    return one_way and (names_time(name) or bool(values.between(20_000, 60_000).all()))
