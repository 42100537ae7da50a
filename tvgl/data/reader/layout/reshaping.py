"""Tables whose time is not one column: it runs across, or each signal brings its own."""

import itertools
import re

import numpy as np
import pandas as pd

from tvgl.data.limits import check_cells, check_signals
from tvgl.data.reader.cell_kinds import TIME, clean_name, kind_of_cell
from tvgl.data.reader.cell_shapes import as_text
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.reader.times.time_column import read_times, written_times
from tvgl.data.table import unique_names
from tvgl.data.wording import tallied


def time_downwards(columns: Columns, reading: Reading) -> Columns:
    """Turn a table whose header holds the dates or years, and whose rows are the signals."""
    numeric, textual = columns.numeric(), columns.textual()
    years = [name for name in numeric if re.fullmatch("(19|20)[0-9][0-9]", name)]
    dates = [name for name in numeric if kind_of_cell(name) == TIME] or years
    named = len(set(numeric) - columns.unnamed)
    if not textual or len(dates) < max(3, 0.8 * named) or written_times(columns.frame)[0]:
        return columns
    check_signals(len(columns.frame))
    reading.notes.append(f"Time runs across the columns; signals are named by {textual[0]}.")
    names = unique_names(["Date", *map(clean_name, as_text(columns.frame[textual[0]]))])
    frame = pd.DataFrame(columns.frame[dates].to_numpy().T, columns=names[1:])
    frame.insert(0, names[0], pd.Series(dates).astype(float if dates is years else object))
    return Columns(frame)


def one_time_column(columns: Columns, asked: Overrides, reading: Reading) -> Columns:
    """Line up `Date, A, Date, B`: series pasted side by side seldom share their holidays."""
    frame = columns.frame
    dates = written_times(frame)[0]
    titles = {"" if name in columns.unnamed else re.sub(r" \(\d+\)$", "", name) for name in dates}
    if len(dates) < 2 or len(titles) > 1 or asked.time is not None:
        return columns
    numeric, places = set(columns.numeric()), [*frame.columns.get_indexer(dates), frame.shape[1]]
    groups = [
        [name for name in frame.columns[start:stop] if name in numeric]
        for start, stop in itertools.pairwise(places)
    ]
    if places[0] > 0 or not all(groups):
        return columns
    series: list[pd.DataFrame] = []
    lost: dict[str, int] = {}
    for date, names in zip(dates, groups, strict=True):
        index = read_times(columns, [date], asked.date_order, reading)[0]
        if not isinstance(index, pd.DatetimeIndex):
            return columns
        part = frame[names].set_axis(index.tz_localize(None))
        series.append(part.groupby(level=0).mean())
        lost |= dict(part.count() - series[-1].count())
    times = pd.DatetimeIndex(np.unique(np.concatenate([part.index for part in series])))
    check_cells(len(times), len(numeric))
    reading.notes[:] = dict.fromkeys(reading.notes)
    reading.notes.append("Each series has its own column of dates; they were lined up by date.")
    if any(lost.values()):
        reading.notes.append(
            f"Averaged duplicate dates and left out unreadable ones: {tallied(lost)}."
        )
    joined = pd.concat([part.reindex(times) for part in series], axis=1)
    return Columns(joined.reset_index(names=dates[0]), unnamed=columns.unnamed)
