"""From a file's columns to a table: time as the index, one column a signal."""

import numpy as np
import pandas as pd

from tvgl.data.limits import MAX_SIGNALS
from tvgl.data.local_dates import on_local_dates
from tvgl.data.prepare.clocks import merge_repeated_times
from tvgl.data.reader.cell_shapes import as_text
from tvgl.data.reader.channel_list import Channel, pick_channels
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.layout.long_form import find_name_columns, sole_ticker, to_wide
from tvgl.data.reader.layout.missing_codes import without_codes
from tvgl.data.reader.layout.reshaping import one_time_column, time_downwards
from tvgl.data.reader.layout.sense import check_names, check_time, check_use
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.reader.times.clock_change import through_clock_change
from tvgl.data.reader.times.time_column import find_time
from tvgl.data.runs import Run, by_id_column, by_restarts
from tvgl.data.table import sort_by_time, without_infinities
from tvgl.data.wording import counted, listed, noted, shortened
from tvgl.errors import InputError

NO_NUMBERS = "No column of the file holds numbers. Give a table with a column a signal."
NOT_NUMBERS = "Left out columns that are not numbers: {}."


def assemble(columns: Columns, asked: Overrides, reading: Reading) -> pd.DataFrame:
    if columns.frame.empty:
        raise InputError(NO_NUMBERS)
    if columns.time is None or (columns.time.dtype.kind == "i" and not columns.exact):
        columns = one_time_column(time_downwards(columns, reading), asked, reading)
    frame, units, runs = _on_time(columns, asked, reading), columns.units, list[Run]()
    if not (asked.name_column or asked.value) and (not columns.exact or columns.textual()):
        frame, runs = by_id_column(frame, reading.notes)
    if name_columns := not columns.exact and find_name_columns(frame, asked):
        frame, units = to_wide(frame, name_columns, asked, reading)
    elif asked.value and "value" not in reading.found:
        raise InputError(
            "The table already has a column a signal, so it has no value field to choose. "
            "Choose signals instead."
        )
    elif not runs:
        reading.found |= {"ticker": ticker} if (ticker := sole_ticker(frame)) else {}
        frame, runs = by_restarts(frame, reading.notes)
        if reading.found["time"] and asked.time is None and not asked.one_of_many:
            check_time(frame.index, reading.found["time"][0])
    if words := [name for name, kind in frame.dtypes.items() if kind.kind != "f"]:
        reading.notes += noted(NOT_NUMBERS, words)
        frame = frame.drop(columns=words)

    codes = [] if columns.exact and asked.missing is None else asked.missing
    frame = without_codes(without_infinities(frame, reading.notes), codes, reading)
    if empty := list(frame.columns[np.isnan(frame.to_numpy()).all(axis=0)]):
        frame = frame.drop(columns=empty)
    if frame.empty:
        raise InputError(NO_NUMBERS)
    if named := [name for name in empty if name not in columns.unnamed]:
        reading.notes.append(f"Left out columns with no values: {listed(named, 20)}.")
    if frame.shape[1] > MAX_SIGNALS or (asked.signals is not None and not asked.one_of_many):
        offered = [Channel(name, units.get(name, ""), n) for name, n in frame.count().items()]
        frame = frame[pick_channels(offered, asked, reading)]
    frame = merge_repeated_times(sort_by_time(frame, reading.notes), reading.notes)
    frame = on_local_dates(frame, reading.notes)
    units = {name: units[name] for name in frame if units.get(name)}
    frame.attrs = {key: value for key, value in (("runs", runs), ("units", units)) if value}
    return frame


def _on_time(columns: Columns, asked: Overrides, reading: Reading) -> pd.DataFrame:
    """The rows that have a time, with that as their index, and their text as categories."""
    guessed = asked.time is None and columns.unused
    if guessed:
        check_names(columns)
    index, used = find_time(columns, asked, reading)
    if asked.time_unit and "time_unit" not in reading.found and not asked.one_of_many:
        raise InputError("A time unit needs a time column of plain numbers. Name one, or set none.")
    if guessed:
        check_use(columns, *guessed, timed=bool(reading.found["time"]))
    frame = columns.frame.drop(columns=used)
    for name in set(columns.textual()) - set(used):
        if frame[name].dtype != "category":
            frame[name] = pd.Categorical(as_text(frame[name]))
    frame.index = index
    timeless = ~np.isfinite(index.to_numpy()) if index.dtype.kind == "f" else index.isna()
    if timeless.any():
        example = as_text(columns.frame[used[0]].iloc[[timeless.argmax()]])[0] if used else ""
        reading.notes.append(
            f"Left out {counted(timeless.sum(), 'row')} with no readable time"
            f"{example and f', such as {shortened(example)!r}'}."
        )
        frame = frame[~timeless]
    if frame.empty:
        raise InputError(NO_NUMBERS)
    frame.index = through_clock_change(frame.index, reading)
    return frame
