"""The rows below the header: numbers kept, and footers, junk and second tables set aside."""

import re
import warnings
from collections import Counter
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from tvgl.data.reader.cell_kinds import EMPTY, NUMBER, TEXT, TIME, kind_of_cell
from tvgl.data.reader.cell_shapes import as_cells, as_text, characters_of, decoded
from tvgl.data.reader.layout.data_block import Layout, Row
from tvgl.data.reader.layout.header import Header
from tvgl.data.reader.names import clean_name
from tvgl.data.reader.numerals import FLAGGED, parse_numbers
from tvgl.data.reader.overrides import Reading
from tvgl.data.wording import counted, noted, shortened, tallied

SUMMARY = re.compile(
    r"\W*((grand |sub)?totals?|summe?|gesamt|mean|average|avg|median|min|max|std|count)\b", re.I
)
WORDY = "Skipped {} of text or totals among or below the data."
OVERLONG = "Left out {} with more cells than there are columns."
BELOW = "Only the first table is read; {} below it are left out."


class TextTable(NamedTuple):
    """What the first lines show, which holds for all that follow."""

    separator: str
    layout: Layout
    header: Header
    first_line: int
    offset: int  # of that line, in bytes
    decimal: str
    decimals: dict[int, str]  # of each column of numbers


class Body:
    """Collects the chunks that pandas parses."""

    def __init__(self, text: TextTable, most_rows: int) -> None:
        self.layout, self.header, decimals = text.layout, text.header, text.decimals
        self.decimals = {c: decimals[c] for c in text.header.names if c in decimals}
        self.numbers, self.rows = np.empty((len(self.decimals), most_rows)), 0
        self.texts: dict[int, list[Any]] = {c: [] for c in text.header.names if c not in decimals}
        self.unreadable: Counter[str] = Counter()
        self.example = ""  # of an unreadable cell
        self.flags: set[str] = set()
        self.left_out: Counter[str] = Counter()  # rows, by the note that tells of them
        self.last_text_row = self.last_blank_row = -2
        self.ended = False

    def add(self, chunk: pd.DataFrame) -> None:
        if self.ended:
            self.left_out[BELOW] += len(chunk)
            return
        if not isinstance(chunk.index, pd.RangeIndex):  # pandas made surplus cells an index
            raise pd.errors.ParserError
        values = self.numbers[:, self.rows : self.rows + len(chunk)]
        unreadable = self._parse_numbers(chunk, values)
        valued: np.ndarray = ~np.all(np.isnan(values), axis=0)
        keep = self._data_rows(chunk, valued, unreadable.get(self.layout.anchor, False))
        overlong = keep & self._overlong(chunk)
        self.left_out[OVERLONG] += int(overlong.sum())
        keep &= ~overlong
        rows = slice(None) if keep.all() else keep  # a slice copies nothing
        values[:, : keep.sum()] = values[:, rows]
        self.rows += int(keep.sum())
        for column, parts in self.texts.items():
            if self.layout.kinds[column] == TIME:
                parts.append(as_cells(chunk[column])[rows])
            else:
                labels = chunk[column].array[rows]
                parts.append(labels.rename_categories(labels.categories.astype(object)))
        for column, bad in unreadable.items():
            if (bad := bad & keep).any():
                self.unreadable[self.header.names[column]] += int(bad.sum())
                self.example = self.example or _rows(chunk, [bad.argmax()])[0][column]

    def unused(self) -> tuple[int, int]:
        """How many lines lie around the table, and how many rows' worth of it is unreadable."""
        cells = self.unreadable.total() // max(len(self.decimals), 1)
        return self.left_out[WORDY] + self.left_out[BELOW], self.left_out[OVERLONG] + 2 * cells

    def finish(self, reading: Reading) -> pd.DataFrame:
        reading.notes += [note.format(counted(n, "row")) for note, n in self.left_out.items() if n]
        reading.notes += noted(FLAGGED, sorted(self.flags))
        if self.unreadable:
            reading.notes.append(
                f"Cells that are not numbers, such as {shortened(self.example)!r}, "
                f"count as missing: {tallied(self.unreadable)}."
            )
        names = self.header.names
        numeric = [names[column] for column in self.decimals]
        frame = pd.DataFrame(self.numbers[:, : self.rows].T, columns=numeric, copy=False)
        with warnings.catch_warnings(action="ignore", category=pd.errors.PerformanceWarning):
            for column, parts in self.texts.items():
                join = np.concatenate if isinstance(parts[0], np.ndarray) else union_categoricals
                cells = pd.Series(join(parts), copy=False)
                frame.insert(list(names).index(column), names[column], cells)
        return frame

    def _parse_numbers(self, chunk: pd.DataFrame, values: np.ndarray) -> dict[int, np.ndarray]:
        """Fill `values`, and return the unreadable cells of the columns that pandas left."""
        parsed = [kind.kind in "fiub" for kind in chunk.dtypes]
        columns = list(self.decimals)
        plain = [place for place, column in enumerate(columns) if parsed[column]]
        values[plain] = chunk.take([columns[place] for place in plain], axis=1).to_numpy(float).T
        unreadable = {}
        for place, (column, decimal) in enumerate(self.decimals.items()):
            if not parsed[column]:
                cells = chunk[column]
                values[place], unreadable[column] = parse_numbers(cells, decimal, self.flags)
        return unreadable

    def _overlong(self, chunk: pd.DataFrame) -> np.ndarray:
        overlong = np.zeros(len(chunk), dtype=bool)
        for column in chunk.columns[self.layout.width :]:
            cells = as_cells(chunk[column])
            filled = np.flatnonzero(characters_of(cells)[:, 0])
            # A remark after the row is harmless; a further number means that cells have moved.
            overlong[[n for n in filled if kind_of_cell(decoded(cells[n])) == NUMBER]] = True
        return overlong

    def _data_rows(self, chunk: pd.DataFrame, valued: np.ndarray, odd_anchor: Any) -> np.ndarray:
        keep, suspects = np.ones(len(chunk), dtype=bool), np.flatnonzero(~valued | odd_anchor)
        for position, row in zip(suspects.tolist(), _rows(chunk, suspects), strict=True):
            number = chunk.index[position]
            anchor = row[self.layout.anchor]
            if not "".join(row).strip():
                keep[position], self.last_blank_row = False, number
            elif valued[position]:
                if SUMMARY.match(anchor):
                    keep[position] = False
                    self.left_out[WORDY] += 1
            elif kind_of_cell(anchor) != TIME and TEXT in map(kind_of_cell, row):
                if self._starts_table(row, number, chunk, position + 1):
                    keep[position:], self.ended = False, True
                    self.left_out[BELOW] = len(chunk) - position
                    break
                keep[position], self.last_text_row = False, number
                self.left_out[WORDY] += 1
        return keep

    def _starts_table(self, row: Row, number: int, chunk: pd.DataFrame, following: int) -> bool:
        names = [clean_name(cell) for cell in row[: self.layout.width]]
        distinct = len(set(names) - {""})
        set_apart = number - 1 in (self.last_blank_row, self.last_text_row)
        if following == len(chunk) or distinct < 2:
            return False
        if names[1:] != self.header.row[1:]:
            filled = sum(kind != EMPTY for kind in self.layout.kinds)
            return distinct >= (filled / 2 if set_apart else filled - 1 + (filled < 4))
        # The same header again: files joined end to end, unless it has a title or starts over.
        keys = [c for c, kind in enumerate(self.layout.kinds) if kind in (TIME, TEXT)] or [0]
        first, [below] = self.layout.sample[0], _rows(chunk, [following])
        starts_over = all(below[c].strip() == first[c].strip() for c in keys)
        return starts_over or number - 1 == self.last_text_row


def _rows(chunk: pd.DataFrame, positions: Any) -> list[Row]:
    if not len(positions):
        return []
    columns = [as_text(column) for _, column in chunk.iloc[positions].items()]
    return [list(row) for row in zip(*columns, strict=True)]
