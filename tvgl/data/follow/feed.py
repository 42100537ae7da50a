"""Lines to rows. A bad line is skipped with a note, and costs no other line its place."""

from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.follow.clock import DATES, Clock, TimeOrder
from tvgl.data.follow.layout import FeedOptions, Layout, find_layout, header_of, split
from tvgl.data.follow.tail import LineSource
from tvgl.data.reader.numerals import parse_numbers
from tvgl.data.wording import counted, listed, shortened
from tvgl.errors import InputError

# Past this, squares of squares overflow.
LARGEST_VALUE = 1e60


class Feed:
    """`waiting` and `ended` tell of the last read: nothing more yet, or nothing more at all."""

    def __init__(self, source: LineSource, options: FeedOptions | None = None) -> None:
        self._source, self._options = source, options or FeedOptions()
        self._encoding = self._options.encoding or "utf-8"
        try:
            b"a".decode(self._encoding, "replace")
        except (LookupError, ValueError):
            raise InputError(
                f"Unknown encoding {self._options.encoding!r}. Give one such as utf-8 or cp1252."
            ) from None
        self._opening: list[str] = []
        self._parser: _Parser | None = None
        self.waiting = self.ended = False

    def read(self, notes: list[str]) -> pd.DataFrame | None:
        """The rows that have been completed since the last call, if any."""
        batch = self._source.read(notes)
        self.waiting, self.ended = batch.waiting, batch.ended
        lines = [line.decode(self._encoding, "replace").lstrip("\ufeff") for line in batch.lines]
        if self._parser is None:
            self._opening = [] if batch.restarted else self._opening + lines
            layout = find_layout(self._opening, self._options, notes) if lines else None
            if layout is None:
                return None
            lines, self._opening = self._opening[layout.first_row :], []
            self._parser = _Parser(layout, lines, self._options, notes)
        if batch.restarted:
            self._parser.order.restart()
        return None if batch.skipped else self._parser.rows(lines, batch.ended, notes)


class _Parser:
    def __init__(
        self, layout: Layout, lines: list[str], options: FeedOptions, notes: list[str]
    ) -> None:
        self._layout, self._header, self._missing = layout, layout.header, options.missing or ()
        rows = (split(line, layout.separator) for line in lines)
        sample = self._time_cells([row for row in rows if len(row) == len(layout.header)])
        name = layout.time[0] if layout.time else None
        self._clock = Clock(name, sample, options.date_order, notes)
        self.order = TimeOrder(self._clock.kind == DATES)

    def rows(self, lines: list[str], ended: bool, notes: list[str]) -> pd.DataFrame | None:
        admitted: list[tuple[float, Any]] = []
        pending: list[list[str]] = []
        for line in lines:
            cells = split(line, self._layout.separator)
            if self._is_header(cells):
                admitted += self._admit(pending, notes)
                pending = []
                self._change_header(header_of(cells), notes)
            elif not line.startswith("#"):
                pending.append(cells)
        admitted += self._admit(pending, notes) + (self.order.release() if ended else [])
        if not admitted:
            return None
        ticks, values = zip(*admitted, strict=True)
        index = self._clock.index(np.array(ticks))
        return pd.DataFrame(np.array(values), index, self._layout.signals)

    def _is_header(self, cells: list[str]) -> bool:
        signals = self._layout.signals
        known = len(set(signals).intersection(cells))
        # Where signals are named by numbers, a row of values could hold some of the names.
        if known < (len(signals) if signals[0].isdecimal() else 2):
            return False
        return set(self._layout.time) <= set(header_of(cells))

    def _change_header(self, header: list[str], notes: list[str]) -> None:
        if absent := [name for name in self._layout.signals if name not in header]:
            notes.append(f"Missing since the new header: {listed(absent)}.")
        if added := [name for name in header if name not in self._layout.header]:
            notes.append(f"New columns are left out until the stream restarts: {listed(added)}.")
        self._header = header
        self.order.restart()

    def _admit(self, rows: list[list[str]], notes: list[str]) -> list[tuple[float, Any]]:
        width = len(self._header)
        self._note_skipped([row for row in rows if len(row) != width], f"{width} cells", notes)
        if not (rows := [row for row in rows if len(row) == width]):
            return []
        values = self._values(rows, notes)
        ticks = self._clock.ticks(self._time_cells(rows), self._layout.decimal)
        usable = np.isfinite(ticks) & np.isfinite(values).any(axis=1)
        unusable = [rows[place] for place in np.flatnonzero(~usable)]
        self._note_skipped(unusable, "a time and a number", notes)
        return self.order.admit(ticks[usable], values[usable], notes)

    def _values(self, rows: list[list[str]], notes: list[str]) -> np.ndarray:
        signals = self._layout.signals
        place_of = {name: place for place, name in enumerate(self._header)}
        places = [place_of.get(name) for name in signals]
        cells = ["" if place is None else row[place] for row in rows for place in places]
        with np.errstate(over="ignore"):
            values, unreadable = parse_numbers(cells, self._layout.decimal)
        unreadable |= np.abs(values) > LARGEST_VALUE
        if unreadable.any():
            example = shortened(cells[int(unreadable.argmax())])
            notes.append(
                f"Counted as missing: {counted(int(unreadable.sum()), 'cell')} with no usable "
                f"number, such as {example!r}."
            )
        values[unreadable | np.isin(values, self._missing)] = np.nan
        return values.reshape(len(rows), len(signals))

    def _time_cells(self, rows: list[list[str]]) -> list[str]:
        places = [self._header.index(name) for name in self._layout.time]
        return [" ".join(row[place] for place in places) for row in rows]

    def _note_skipped(self, rows: list[list[str]], lacking: str, notes: list[str]) -> None:
        if rows:
            example = shortened(self._layout.separator.join(rows[0]))
            notes.append(
                f"Skipped {counted(len(rows), 'line')} without {lacking}, such as {example!r}."
            )
