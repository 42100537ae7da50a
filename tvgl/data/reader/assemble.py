"""From a file's columns to a table: time as the index, one column a signal."""

import numpy as np
import pandas as pd

from tvgl.data.clocks import merge_repeated_times
from tvgl.data.limits import check_signals
from tvgl.data.reader.cells import TIME, clean_name, kind_of_cell
from tvgl.data.reader.codes import without_codes
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.long_form import find_name_columns, to_wide
from tvgl.data.reader.options import Options, Report
from tvgl.data.reader.shapes import as_text
from tvgl.data.reader.time_column import find_time
from tvgl.data.table import sort_by_time, unique_names, without_infinities
from tvgl.data.wording import counted, listed, shortened
from tvgl.errors import InputError

NO_NUMBERS = "No column of the file holds numbers. Give a table with a column a signal."


def assemble(columns: Columns, options: Options, report: Report) -> pd.DataFrame:
    if columns.frame.empty:
        raise InputError(NO_NUMBERS)
    columns = _time_downwards(columns, report)
    index, used = find_time(columns, options, report)
    frame = columns.frame.drop(columns=used)
    for name in set(columns.textual()) - set(used):
        if frame[name].dtype != "category":
            frame[name] = pd.Categorical(as_text(frame[name]))
    frame.index = index
    if (timeless := index.isna()).any():
        example = as_text(columns.frame[used[0]].iloc[[timeless.argmax()]])[0]
        report.notes.append(
            f"Left out {counted(timeless.sum(), 'row')} with no readable time"
            f"{example and f', such as {shortened(example)!r}'}."
        )
        frame = frame[~timeless]

    if name_columns := find_name_columns(frame, options):
        if not report.found["time"]:
            frame.index = pd.Index(frame.groupby(name_columns, dropna=False).cumcount().to_numpy())
        frame = to_wide(frame, name_columns, options.value, report)
    elif options.value and "value" not in report.found:
        raise InputError(
            "The table already has a column a signal, so it has no value field to choose. "
            "Choose signals instead."
        )
    elif words := [name for name, kind in frame.dtypes.items() if kind.kind != "f"]:
        report.notes.append(f"Left out columns that are not numbers: {listed(words)}.")
        frame = frame.drop(columns=words)

    frame = without_codes(without_infinities(frame, report.notes), options.missing, report)
    frame = _without_empty_columns(frame, columns.unnamed, report)
    check_signals(frame.shape[1])
    return merge_repeated_times(sort_by_time(frame, report.notes), report.notes)


def _time_downwards(columns: Columns, report: Report) -> Columns:
    """Turn a table whose header holds the dates, and whose rows are the signals."""
    numeric, textual = columns.numeric(), columns.textual()
    dates = [name for name in numeric if kind_of_cell(name) == TIME]
    if not textual or len(dates) < max(3, 0.8 * len(numeric)):
        return columns
    check_signals(len(columns.frame))
    report.notes.append(f"Time runs across the columns; signals are named by {textual[0]}.")
    names = unique_names(["Date", *map(clean_name, as_text(columns.frame[textual[0]]))])
    frame = pd.DataFrame(columns.frame[dates].to_numpy().T, columns=names[1:])
    frame.insert(0, names[0], pd.Series(dates, dtype=object))
    return Columns(frame)


def _without_empty_columns(frame: pd.DataFrame, unnamed: set[str], report: Report) -> pd.DataFrame:
    empty = list(frame.columns[np.isnan(frame.to_numpy()).all(axis=0)])
    if len(empty) == frame.shape[1]:
        raise InputError(NO_NUMBERS)
    if named := [name for name in empty if name not in unnamed]:
        report.notes.append(f"Left out columns with no values: {listed(named, 20)}.")
    return frame.drop(columns=empty) if empty else frame
