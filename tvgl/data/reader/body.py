"""The rows below the header: numbers kept, and footers, junk and second tables set aside."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from tvgl.data.reader.cells import EMPTY, NUMBER, TEXT, TIME, clean_name, kind_of_cell
from tvgl.data.reader.header import Header
from tvgl.data.reader.layout import Layout, Row
from tvgl.data.reader.numerals import parse_numbers
from tvgl.data.reader.options import Report
from tvgl.data.reader.shapes import as_text
from tvgl.data.wording import counted, shortened, tallied

SUMMARY = re.compile(
    r"\W*((grand |sub)?totals?|summe?|gesamt|mean|average|avg|median|min|max|std|count)\b", re.I
)


class Body:
    """Collects the chunks that pandas parses."""

    def __init__(self, layout: Layout, header: Header, decimal: str, exceptions: dict[int, str]):
        self.layout, self.header = layout, header
        self.decimals = {
            column: exceptions.get(column, decimal)
            for column in header.names
            if layout.kinds[column] in (NUMBER, EMPTY)
        }
        self.parts: dict[int, list[np.ndarray]] = {column: [] for column in header.names}
        self.unreadable: Counter[str] = Counter()
        self.first_unreadable = ""
        self.wordy_rows = self.overlong_rows = self.second_table_rows = 0
        self.last_text_row = self.last_blank_row = -2
        self.ended = False

    def add(self, chunk: pd.DataFrame) -> None:
        if self.ended:
            self.second_table_rows += len(chunk)
            return
        if not isinstance(chunk.index, pd.RangeIndex):  # pandas made surplus cells an index
            raise pd.errors.ParserError
        values, unreadable = {}, {}
        valued = np.zeros(len(chunk), dtype=bool)
        for column, decimal in self.decimals.items():
            if chunk[column].dtype.kind in "fiub":
                values[column] = chunk[column].to_numpy(dtype=float)
            else:
                values[column], unreadable[column] = parse_numbers(as_text(chunk[column]), decimal)
            valued |= ~np.isnan(values[column])

        suspect = ~valued
        if self.layout.anchor in unreadable:
            suspect |= unreadable[self.layout.anchor]
        keep = self._data_rows(chunk, np.flatnonzero(suspect), valued)
        overlong = keep & self._overlong(chunk)
        self.overlong_rows += int(overlong.sum())
        keep &= ~overlong
        for column, parts in self.parts.items():
            cells = (
                values[column] if column in values else chunk[column].to_numpy(object, na_value="")
            )
            parts.append(cells if keep.all() else cells[keep])
        for column, bad in unreadable.items():
            if (bad := bad & keep).any():
                self.unreadable[self.header.names[column]] += int(bad.sum())
                self.first_unreadable = self.first_unreadable or chunk[column].iloc[bad.argmax()]

    def finish(self, report: Report) -> pd.DataFrame:
        if self.wordy_rows:
            rows = counted(self.wordy_rows, "row")
            report.notes.append(f"Skipped {rows} of text or totals among or below the data.")
        if self.overlong_rows:
            rows = counted(self.overlong_rows, "row")
            report.notes.append(f"Left out {rows} with more cells than there are columns.")
        if self.ended:
            rows = counted(self.second_table_rows, "row")
            report.notes.append(f"Only the first table is read; {rows} below it are left out.")
        if self.unreadable:
            report.notes.append(
                f"Cells that are not numbers, such as {shortened(self.first_unreadable)!r}, "
                f"count as missing: {tallied(self.unreadable)}."
            )
        columns = {}
        for column, name in self.header.names.items():
            cells = np.concatenate(self.parts.pop(column))
            columns[name] = pd.Series(cells, dtype=cells.dtype, copy=False)
        return pd.DataFrame(columns, copy=False)

    def _overlong(self, chunk: pd.DataFrame) -> np.ndarray:
        overlong = np.zeros(len(chunk), dtype=bool)
        for column in chunk.columns[self.layout.width :]:
            filled = np.flatnonzero(chunk[column].notna())
            # A remark after the row is harmless; a further number means that cells have moved.
            cells = chunk[column].iloc[filled]
            overlong[filled] |= np.array([kind_of_cell(c) == NUMBER for c in cells], dtype=bool)
        return overlong

    def _data_rows(
        self, chunk: pd.DataFrame, suspects: np.ndarray, valued: np.ndarray
    ) -> np.ndarray:
        keep = np.ones(len(chunk), dtype=bool)
        table = chunk.iloc[suspects].to_numpy(dtype=object, na_value="")
        for position, cells in zip(suspects, table, strict=True):
            row, number = [str(cell) for cell in cells], chunk.index[position]
            anchor = row[self.layout.anchor]
            if not "".join(row).strip():
                keep[position], self.last_blank_row = False, number
            elif valued[position]:
                if SUMMARY.match(anchor):
                    keep[position] = False
                    self.wordy_rows += 1
            elif kind_of_cell(anchor) != TIME and TEXT in map(kind_of_cell, row):
                if self._starts_table(row, number, chunk.iloc[position + 1 : position + 2]):
                    keep[position:], self.ended = False, True
                    self.second_table_rows = len(chunk) - int(position)
                    break
                keep[position], self.last_text_row = False, number
                self.wordy_rows += 1
        return keep

    def _starts_table(self, row: Row, number: int, following: pd.DataFrame) -> bool:
        names = [clean_name(cell) for cell in row[: self.layout.width]]
        distinct = len(set(names) - {""})
        set_apart = number - 1 in (self.last_blank_row, self.last_text_row)
        if following.empty or distinct < 2:
            return False
        if names[1:] != self.header.row[1:]:
            filled = sum(kind != EMPTY for kind in self.layout.kinds)
            return distinct >= (filled / 2 if set_apart else filled - 1 + (filled < 4))
        # The same header again: files joined end to end, unless it has a title or starts over.
        keys = [c for c, kind in enumerate(self.layout.kinds) if kind in (TIME, TEXT)] or [0]
        first = self.layout.sample[0]
        starts_over = all(str(following.iloc[0, c]).strip() == first[c].strip() for c in keys)
        return starts_over or number - 1 == self.last_text_row
