"""Typed columns, from a frame or a file, to the floats and strings that the reader works on."""

import numpy as np
import pandas as pd

from tvgl.data.limits import check_columns
from tvgl.data.reader.cell_shapes import as_text
from tvgl.data.reader.channel_list import unwanted_columns
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.layout.value_fields import from_levels
from tvgl.data.reader.names import LONGEST_NAME, clean_name, names_signals
from tvgl.data.reader.numerals import FLAGGED, UNREADABLE, decimal_votes, parse_numbers
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.table import unique_names
from tvgl.data.wording import noted


def from_frame(
    frame: pd.DataFrame, asked: Overrides, reading: Reading, in_memory: bool = False
) -> Columns:
    """In memory, names stay as their owner knows them, and categories are meant as such."""
    frame.attrs = {}
    check_columns(frame.shape[1])
    if not isinstance(frame.index, pd.RangeIndex) or frame.index.name:
        frame = frame.reset_index(allow_duplicates=True)
    names = [str(name) for name in frame.columns]
    if frame.columns.nlevels > 1:
        levels = [list(map(str, level)) for level in zip(*frame.columns, strict=True)]
        # A column that was the index has a name on the first level only.
        signals = [place for place in range(frame.shape[1]) if levels[-1][place]]
        labels = {place: name for place, name in enumerate(levels[0]) if not levels[-1][place]}
        labels |= from_levels(levels, signals, asked.value, reading)
        frame, names = frame.iloc[:, list(labels)], list(labels.values())
    names = unique_names(names if in_memory else map(clean_name, names))
    frame = frame.set_axis(names, axis=1).reset_index(drop=True)
    if unwanted := unwanted_columns(names, asked, reading):
        frame = frame.drop(columns=unwanted & set(frame.select_dtypes("number")))
    unnamed = {"index"} & set(names[:1])
    if all(isinstance(kind, np.dtype) and kind.kind in "fiub" for kind in frame.dtypes):
        return Columns(frame.astype(float), unnamed=unnamed)

    columns, unreadable, ranked, flags = {}, {}, [], set[str]()
    for name, column in frame.items():
        categories = isinstance(column.dtype, pd.CategoricalDtype)
        if categories and column.cat.ordered and not names_signals(name):
            column = column.cat.codes.where(column.notna())
            ranked.append(f"{name} ({' < '.join(map(str, frame[name].cat.categories[:9]))})")
        elif isinstance(column.dtype, pd.PeriodDtype):
            column = column.dt.to_timestamp()
        if column.dtype.kind in "fiub":
            columns[name] = pd.Series(column.to_numpy(float, na_value=np.nan))
        elif column.dtype.kind in "mM":
            columns[name] = column.dt.total_seconds() if column.dtype.kind == "m" else column
        else:
            as_labels = categories and in_memory
            columns[name], unreadable[name] = _from_cells(column, asked.decimal, as_labels, flags)
    reading.notes += noted(FLAGGED, sorted(flags))
    reading.notes += noted("Ordered categories became their codes 0, 1, 2…: {}.", ranked)
    reading.notes += noted(UNREADABLE, unreadable)
    return Columns(pd.DataFrame(columns), unnamed=unnamed)


def _from_cells(
    column: pd.Series, decimal: str | None, labels: bool, flags: set[str]
) -> tuple[pd.Series, int]:
    """Numbers if most cells are, with how many are not; else text."""
    try:  # Each distinct value is looked at once.
        codes, distinct = pd.factorize(column, use_na_sentinel=False)
    except TypeError:  # lists or records
        codes, distinct = np.zeros(len(column), dtype=int), ["…a list"]
    cells = [cell[:LONGEST_NAME] for cell in as_text(pd.Series(distinct, dtype=object))]
    votes = decimal_votes(cells[:200])
    decimal = decimal or ("," if votes[","] > votes["."] else ".")
    own: set[str] = set()
    numbers, bad = (part[codes] for part in parse_numbers(cells, decimal, own))
    if not labels and bad.sum() < 0.7 * (bad.sum() + pd.notna(numbers).sum()):
        flags |= own
        return pd.Series(numbers), int(bad.sum())
    return pd.Series(pd.Categorical(cells).take(codes)), 0
