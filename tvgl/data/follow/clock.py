"""A feed's times, read the same way from the first line to the last and never running back."""

from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.prepare.transforms import LONG_GAP_STEPS
from tvgl.data.reader.cell_kinds import NUMBER, field_key, kind_of_cell
from tvgl.data.reader.numerals import parse_numbers
from tvgl.data.reader.overrides import Reading
from tvgl.data.reader.times.numeric_times import UNITS, times_from_numbers
from tvgl.data.reader.times.time_column import COUNTER_NAMES
from tvgl.data.reader.times.written_dates import parse_times
from tvgl.data.wording import counted

DATES, SECONDS, ROWS = "dates", "seconds", "rows"


class Clock:
    """Turns the cells of a time column into ticks: microseconds for dates, else plain numbers."""

    def __init__(
        self, name: str | None, sample: list[str], order: str | None, notes: list[str]
    ) -> None:
        self._name, self._order = name, order
        self._rows_seen = 0
        self._reference: tuple[str, float] | None = None
        self._numeric = name is not None and kind_of_cell(sample[0]) == NUMBER
        self._per_second = 1.0
        self.kind = ROWS
        if name is None:
            return
        if self._numeric:
            self._counts = field_key(name) in (*COUNTER_NAMES, "column")
            index, meaning = times_from_numbers(parse_numbers(sample, ".")[0], name, self._counts)
            self._per_second = UNITS.get(meaning, (1.0,))[0]
            notes.append(f"Times are read as {meaning}.")
        else:
            reading = Reading(notes)
            index = parse_times(sample, order, reading)
            self._order = reading.found.get("date_order", order)
        self.kind = {"M": DATES, "f": SECONDS}.get(index.dtype.kind, ROWS)

    def ticks(self, cells: list[str], decimal: str) -> np.ndarray:
        """NaN where a cell cannot be read."""
        if self._name is None:
            self._rows_seen += len(cells)
            return np.arange(self._rows_seen - len(cells), self._rows_seen, dtype=float)
        if not self._numeric:
            return self._written(cells)
        numbers = parse_numbers(cells, decimal)[0]
        if self.kind != DATES:
            return np.where(np.abs(numbers) < 1e18, numbers / self._per_second, np.nan)
        ticks = self._ticks_of(times_from_numbers(numbers, self._name, self._counts)[0])
        if len(cells) > 1 and np.isnan(ticks).all():  # One wild number can hide what the rest are.
            return np.concatenate([self.ticks([cell], decimal) for cell in cells])
        return ticks

    def index(self, ticks: np.ndarray) -> pd.Index:
        if self.kind == DATES:
            return pd.DatetimeIndex(ticks.astype(np.int64).astype("datetime64[us]"))
        return pd.Index(ticks.astype(np.int64) if self.kind == ROWS else ticks)

    def _written(self, cells: list[str]) -> np.ndarray:
        """Read after an earlier cell, which carries over the time zone and the midnights passed."""
        earlier = [self._reference[0]] if self._reference else []
        ticks = self._ticks_of(parse_times([*earlier, *cells], self._order, Reading()))
        if self._reference:
            ticks = ticks[1:] + (self._reference[1] - ticks[0])
        if len(known := np.flatnonzero(np.isfinite(ticks))):
            self._reference = cells[known[-1]], ticks[known[-1]]
        return ticks

    def _ticks_of(self, index: pd.Index) -> np.ndarray:
        if isinstance(index, pd.DatetimeIndex) != (self.kind == DATES):
            return np.full(len(index), np.nan)
        if self.kind != DATES:
            return index.to_numpy(dtype=float)
        return np.where(index.isna(), np.nan, index.as_unit("us").asi8.astype(float))


class TimeOrder:
    """Lets rows through in order of time.

    A row far ahead waits for the next one to agree, as one wild time would shut out all the rest.
    """

    def __init__(self, dated: bool) -> None:
        self._dated = dated
        self._last, self._step, self._shift = -np.inf, 0.0, 0.0
        self._doubted: tuple[float, Any] | None = None
        self._restarted = False

    def restart(self) -> None:
        """The writer began again, so its clock may have too."""
        self._restarted = True

    def admit(
        self, ticks: np.ndarray, rows: np.ndarray, notes: list[str]
    ) -> list[tuple[float, Any]]:
        admitted, skipped = [], 0
        for tick, row in zip(ticks.tolist(), rows, strict=True):
            if self._restarted and not self._dated and tick + self._shift <= self._last:
                self._shift = self._last + (self._step or 1.0) - tick
                notes.append("The clock began again. Later times carry on from the last one.")
            tick += self._shift
            # A file that is written afresh may repeat the dates that have been read.
            if tick < self._last or (self._restarted and tick == self._last):
                skipped += 1
                continue
            self._restarted = False
            if self._doubted:
                skipped += tick < self._doubted[0]
                admitted += self.release() if tick >= self._doubted[0] else []
                self._doubted = None
            if self._step and tick - self._last > LONG_GAP_STEPS * self._step:
                self._doubted = tick, row
            else:
                admitted.append(self._passed(tick, row))
        if skipped:
            notes.append(f"Skipped {counted(skipped, 'row')} whose time is out of order.")
        return admitted

    def release(self) -> list[tuple[float, Any]]:
        """The row that is waiting, if any."""
        doubted, self._doubted = self._doubted, None
        return [self._passed(*doubted)] if doubted else []

    def _passed(self, tick: float, row: Any) -> tuple[float, Any]:
        if -np.inf < self._last < tick:
            self._step = tick - self._last
        self._last = tick
        return tick, row
