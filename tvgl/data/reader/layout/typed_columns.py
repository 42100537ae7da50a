"""Typed columns, from Parquet or JSON, to the floats and strings that the reader works on."""

import pandas as pd

from tvgl.data.reader.cell_kinds import LONGEST_NAME, clean_name
from tvgl.data.reader.cell_shapes import as_text
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.layout.header import from_levels
from tvgl.data.reader.numerals import parse_numbers
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.table import unique_names
from tvgl.data.wording import tallied


def from_frame(frame: pd.DataFrame, asked: Overrides, reading: Reading) -> Columns:
    frame.attrs = {}
    if frame.columns.nlevels > 1:
        levels = [list(map(str, level)) for level in zip(*frame.columns, strict=True)]
        labels = from_levels(levels, range(frame.shape[1]), asked.value, reading)
        frame = frame.iloc[:, list(labels)].set_axis(list(labels.values()), axis=1)
    if not isinstance(frame.index, pd.RangeIndex) or frame.index.name:
        frame = frame.reset_index(allow_duplicates=True)
    columns, unreadable = {}, {}
    names = unique_names(clean_name(str(name)) for name in frame.columns)
    for name, (_, column) in zip(names, frame.reset_index(drop=True).items(), strict=True):
        if column.dtype.kind in "fiub":
            columns[name] = column.astype(float)
        elif column.dtype.kind in "mM":
            columns[name] = column.dt.total_seconds() if column.dtype.kind == "m" else column
        else:
            # Each distinct value is looked at once.
            codes, distinct = pd.factorize(column, use_na_sentinel=False)
            cells = [cell[:LONGEST_NAME] for cell in as_text(pd.Series(distinct, dtype=object))]
            numbers, bad = (part[codes] for part in parse_numbers(cells, asked.decimal or "."))
            if bad.sum() < 0.7 * (bad.sum() + pd.notna(numbers).sum()):
                columns[name], unreadable[name] = pd.Series(numbers), int(bad.sum())
            else:
                columns[name] = pd.Series(pd.Categorical(cells).take(codes))
    if any(unreadable.values()):
        reading.notes.append(f"Cells that are not numbers count as missing: {tallied(unreadable)}.")
    return Columns(pd.DataFrame(columns), unnamed={"index"} & set(names[:1]))
