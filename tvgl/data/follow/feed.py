"""Lines to rows. The reader judges the first lines, and its verdict holds for the rest.

A bad line is skipped with a note, and costs no other line its place.
"""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.follow.feed_clock import FeedClock
from tvgl.data.follow.tail import FileTail, PipeTail
from tvgl.data.follow.time_order import Timed, TimeOrder
from tvgl.data.limits import LARGEST_VALUE, check_signals
from tvgl.data.reader.cell_kinds import NUMBER
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.formats.delimited import judge
from tvgl.data.reader.layout.assemble import NOT_NUMBERS
from tvgl.data.reader.layout.body import TextTable
from tvgl.data.reader.layout.data_block import NoNumbers, Row
from tvgl.data.reader.layout.separators import cells_of, find_wrapping, unwrapped
from tvgl.data.reader.names import clean_name, names_time
from tvgl.data.reader.numerals import FLAGGED, parse_numbers
from tvgl.data.reader.overrides import Overrides, Reading, pick
from tvgl.data.reader.times.time_column import find_time
from tvgl.data.table import unique_names
from tvgl.data.wording import counted, noted, shortened
from tvgl.errors import InputError

OPENING_LINES = 100  # among which the numbers must begin
ADVICE = "A feed needs a line for each time and a column for each signal."
OVERRIDES = ["time", "signals", "date_order", "time_unit", "missing", "decimal", "separator"]
OVERRIDES += ["encoding"]


def feed_overrides(options: dict[str, Any]) -> Overrides:
    """From a command's options for reading, of which some need a whole file."""
    if unfit := sorted(options.keys() - OVERRIDES):
        flags = ", ".join(f"--{name.replace('_', '-')}" for name in OVERRIDES)
        raise InputError(
            f"Only --no-time, {flags} apply to a feed. "
            f"Leave out --{unfit[0].replace('_', '-')}, or give a whole file."
        )
    return Overrides(**options)


class Feed:
    """`waiting` and `ended` tell of the last read: nothing more yet, or nothing more at all."""

    def __init__(self, source: FileTail | PipeTail, asked: Overrides | None = None) -> None:
        self._source, self._asked = source, asked or Overrides()
        self._encoding = self._asked.encoding or "utf-8"
        try:
            b"a".decode(self._encoding, "replace")
        except (LookupError, ValueError):
            advice = "Give one such as utf-8 or cp1252."
            raise InputError(f"Unknown encoding {self._encoding!r}. {advice}") from None
        self._opening: list[str] = []
        self._parser: _Parser | None = None
        self._wrapping: str | None = None
        self.waiting = self.ended = False

    @property
    def is_gone(self) -> bool:
        return self._source.is_gone

    @property
    def time_as(self) -> str:
        """How its times were read, as in `attrs["reading"]`."""
        return str(self._parser.found.get("time_as")) if self._parser else ""

    def read(self, notes: list[str]) -> pd.DataFrame | None:
        """The rows that have been completed since the last call, if any."""
        batch = self._source.read(notes)
        self.waiting, self.ended = batch.waiting, batch.ended
        lines = list(map(self._decoded, batch.lines))
        if self._parser is None:
            self._opening = [] if batch.restarted else self._opening + lines
            reading = Reading()
            if not lines or not (text := self._judge(reading)):
                return None
            lines, self._opening = self._opening[text.first_line :], []
            [latest] = self._unwrapped([self._decoded(self._source.latest())])
            self._parser = _Parser(text, self._asked, reading, latest)
            notes += reading.notes
        if batch.restarted:
            self._parser.order.restart()
        if batch.skipped:
            return None
        return self._parser.rows(self._unwrapped(lines), batch.ended, notes)

    def _decoded(self, line: bytes) -> str:
        return line.decode(self._encoding, "replace").lstrip("\ufeff")

    def _unwrapped(self, lines: list[str]) -> list[str]:
        return [unwrapped(line, self._wrapping) for line in lines] if self._wrapping else lines

    def _judge(self, reading: Reading) -> TextTable | None:
        """None until a line of numbers has come."""
        self._wrapping = find_wrapping(self._opening, self._asked.separator, reading)
        with suppress(NoNumbers):
            content = "\n".join([*self._unwrapped(self._opening), ""]).encode()
            text = judge(content, self._asked, reading)
            # A header can hold numbers too: tickers, or the 0, 1, 2… of pandas.
            kinds, first = text.layout.kinds, text.layout.sample[0]
            counted_off = first == [str(place) for place in range(len(first))]
            doubtful = counted_off or not first[0] or names_time(first[0])
            alone = len(text.layout.sample) == 1 and not any(text.header.row)
            if kinds.count(NUMBER) > 1 and not (doubtful and alone):
                return text
        if len(self._opening) < OPENING_LINES:
            return None
        raise InputError(f"None of the first {OPENING_LINES} lines holds two numbers. {ADVICE}")


class _Parser:
    def __init__(self, text: TextTable, asked: Overrides, reading: Reading, latest: str) -> None:
        self._text, self._missing, self.found = text, asked.missing or (), reading.found
        self._header = self._first_header = _names(text.header.row)
        self._numeric = [self._header[place] for place in text.decimals]
        opening = self._columns(text.layout.sample, self._header)
        opening.unnamed = {self._header[c] for c, cell in enumerate(text.header.row) if not cell}
        index, used = find_time(opening, asked, reading)
        self._dated, self._rows_seen = index.dtype.kind == "M", 0
        self._tick_type = {"M": "datetime64[us]", "f": "float64"}.get(index.dtype.kind, "int64")
        self._flags: set[str] = set()
        if times := self.found["time"]:
            self._clock = FeedClock(lambda rows: self._columns(rows, times), asked, self.found)
            rows = [*text.layout.sample, cells_of(latest, text.separator)]
            rows = [row for row in rows if len(row) == len(self._header)]
            self._clock.open(self._time_cells(rows), reading.notes)
        self.order = TimeOrder(self._dated)
        if asked.signals is not None:
            picked = (pick(name, self._header, "signal") for name in asked.signals)
            self._signals = list(dict.fromkeys(picked))
        else:
            self._signals = [name for name in self._numeric if name not in used]
            others = [name for name in self._header if name not in self._numeric + used]
            reading.notes += noted(NOT_NUMBERS, others)
        check_signals(count := len(self._signals))
        if count < 2:
            raise InputError(
                f"A network needs at least two signals, and the feed has {count}. {ADVICE}"
            )

    def rows(self, lines: list[str], ended: bool, notes: list[str]) -> pd.DataFrame | None:
        admitted: list[Timed] = []
        pending: list[Row] = []
        for line in lines:
            if self._is_header(cells := cells_of(line, self._text.separator)):
                admitted += self._admit(pending, notes)
                pending = []
                self._change_header(_names(cells), notes)
            elif not line.startswith("#"):
                pending.append(cells)
        admitted += self._admit(pending, notes) + (self.order.release() if ended else [])
        if not admitted:
            return None
        ticks, values = zip(*admitted, strict=True)
        index = np.array(ticks).astype(self._tick_type)
        return pd.DataFrame(np.array(values), index, self._signals)

    def _is_header(self, cells: Row) -> bool:
        signals = self._signals
        known = len(set(signals).intersection(map(str.strip, cells)))
        # Where signals are named by numbers, a row of values could hold some of the names.
        if known < (len(signals) if signals[0].isdecimal() else 2):
            return False
        return set(self.found["time"]) <= set(_names(cells))

    def _change_header(self, header: list[str], notes: list[str]) -> None:
        absent = [name for name in self._signals if name not in header]
        added = [name for name in header if name not in self._first_header]
        notes += noted("Missing since the new header: {}.", absent)
        notes += noted("New columns are left out until the stream restarts: {}.", added)
        self._header = header
        self.order.restart()

    def _admit(self, rows: list[Row], notes: list[str]) -> list[Timed]:
        width = len(self._header)
        self._note_skipped([row for row in rows if len(row) != width], f"{width} cells", notes)
        if not (rows := [row for row in rows if len(row) == width]):
            return []
        values = self._values(rows, notes)
        ticks = self._ticks(rows, notes)
        usable = np.isfinite(ticks) & np.isfinite(values).any(axis=1)
        unusable = [rows[place] for place in np.flatnonzero(~usable)]
        self._note_skipped(unusable, "a time and a number", notes)
        return self.order.admit(ticks[usable], values[usable], notes)

    def _values(self, rows: list[Row], notes: list[str]) -> np.ndarray:
        place_of = {name: place for place, name in enumerate(self._header)}
        places = [place_of.get(name) for name in self._signals]
        cells = ["" if place is None else row[place] for row in rows for place in places]
        known = set(self._flags)
        with np.errstate(over="ignore"):
            values, unreadable = parse_numbers(cells, self._text.decimal, self._flags)
        notes += noted(FLAGGED, sorted(self._flags - known))
        unreadable |= np.abs(values) > LARGEST_VALUE
        if unreadable.any():
            example = shortened(cells[int(unreadable.argmax())])
            notes.append(
                f"Counted as missing: {counted(int(unreadable.sum()), 'cell')} with no usable "
                f"number, such as {example!r}."
            )
        values[unreadable | np.isin(values, self._missing)] = np.nan
        return values.reshape(len(rows), -1)

    def _ticks(self, rows: list[Row], notes: list[str]) -> np.ndarray:
        if self.found["time"]:
            return self._clock.ticks(self._time_cells(rows), self._dated, notes)
        self._rows_seen += len(rows)
        return np.arange(self._rows_seen - len(rows), self._rows_seen, dtype=float)

    def _time_cells(self, rows: list[Row]) -> list[Row]:
        places = [self._header.index(name) for name in self.found["time"]]
        return [[row[place] for place in places] for row in rows]

    def _columns(self, rows: list[Row], names: list[str]) -> Columns:
        columns = {
            name: parse_numbers(cells, self._text.decimal)[0] if name in self._numeric else cells
            for name, cells in zip(names, zip(*rows, strict=True), strict=True)
        }
        return Columns(pd.DataFrame(columns), self._text.header.units, growing=True)

    def _note_skipped(self, rows: list[Row], lacking: str, notes: list[str]) -> None:
        if rows:
            example = shortened(self._text.separator.join(rows[0]))
            notes.append(
                f"Skipped {counted(len(rows), 'line')} without {lacking}, such as {example!r}."
            )


def _names(cells: Row) -> list[str]:
    names = (clean_name(cell).lstrip("# ") for cell in cells)
    return unique_names(name or f"Column {place + 1}" for place, name in enumerate(names))
