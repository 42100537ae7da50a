"""The times of a feed's rows, read as its first rows were."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.reader.columns import Columns
from tvgl.data.reader.layout.data_block import Row
from tvgl.data.reader.overrides import DATE_ORDERS, Overrides, Reading
from tvgl.data.reader.times.time_column import read_times
from tvgl.errors import InputError

_ROWS_OF_EVIDENCE = 20


class FeedClock:
    """One day's rows cannot tell 06/03 from 03/06, so that is judged again as more days come.

    A row here is its cells of time alone, which `columns` turns into what the reader takes.
    """

    def __init__(
        self, columns: Callable[[list[Row]], Columns], asked: Overrides, found: dict[str, Any]
    ) -> None:
        self._columns, self._names, self._meaning = columns, found["time"], found["time_as"]
        self._asked = replace(asked, date_order=found.get("date_order"))
        self._unsure = bool(found.get("ambiguous_dates"))
        self._recent: list[Row] = []
        self._last_tick: float | None = None  # of the last of those rows

    def open(self, rows: list[Row], notes: list[str]) -> None:
        """From the first rows and the latest. Failing those: a live feed is at today's date."""
        self._recent = rows[:_ROWS_OF_EVIDENCE]
        self._judge_order(rows, notes)
        for order in ("dmy", "mdy") if self._unsure else ():
            with suppress(InputError):
                [time] = self._read(rows[-1:], order)
                if isinstance(time, pd.Timestamp) and abs(pd.Timestamp.now() - time).days < 2:
                    self._take_order(order, "the date is today's", notes)

    def ticks(self, rows: list[Row], dated: bool, notes: list[str]) -> np.ndarray:
        """Microseconds for dates, else plain numbers. NaN where a time cannot be read."""
        self._judge_order(self._recent + rows, notes)
        # Read after an earlier row, which carries over the time zone and the midnights passed.
        earlier = [] if self._last_tick is None else self._recent[-1:]
        index = self._read(earlier + rows, self._asked.date_order)
        if (index.dtype.kind == "M") != dated:
            return np.full(len(rows), np.nan)
        ticks = np.where(index.isna(), np.nan, index.to_numpy().astype(float))
        if self._last_tick is not None:
            ticks = ticks[1:] + (self._last_tick - ticks[0])
        if len(known := np.flatnonzero(np.isfinite(ticks))):
            self._recent += [rows[place] for place in known[-_ROWS_OF_EVIDENCE:]]
            self._recent, self._last_tick = self._recent[-_ROWS_OF_EVIDENCE:], ticks[known[-1]]
        return ticks

    def _read(self, rows: list[Row], order: str | None, reading: Reading | None = None) -> pd.Index:
        columns, asked = self._columns(rows), replace(self._asked, date_order=order)
        return read_times(columns, self._names, asked, reading or Reading(), self._meaning)[0]

    def _judge_order(self, rows: list[Row], notes: list[str]) -> None:
        if self._unsure:
            with suppress(InputError):
                self._read(rows, None, trial := Reading())
                if trial.found.get("ambiguous_dates") is False:
                    self._unsure = False
                    self._take_order(trial.found["date_order"], "later rows show", notes)

    def _take_order(self, order: str, why: str, notes: list[str]) -> None:
        if order != self._asked.date_order:
            self._asked = replace(self._asked, date_order=order)
            # Times that have been passed on cannot be taken back.
            rest = (
                " The steps stay right, but the dates carry on from the misread ones; "
                f"start again with --date-order {order} to mend them."
            )
            late = self._last_tick is not None
            notes.append(f"The dates are {DATE_ORDERS[order]} after all, as {why}.{rest * late}")
