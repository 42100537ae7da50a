"""How readings become the terms of the regressions, in the same way for the reference and a run."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from tvgl.data.local_dates import DAY, wall_seconds
from tvgl.data.prepare.breaks import LONG_GAP_STEPS
from tvgl.data.runs import Run, run_numbers
from tvgl.data.table import clock_seconds

# The blocks of p terms each, which the calendar follows. A swing is a reading less the mean of the
# last cycle. Like the reading a cycle ago, it does not need the cycle's phase.
NOW, LAST, LAST_BUT_ONE, TRAILING_MEAN, CYCLE_AGO, SWING, BLOCKS = range(7)
_TRAILING_ROWS = 8
_HARMONICS = {DAY: 6, 7 * DAY: 3, 365.25 * DAY: 2}
_FEWEST_CYCLES, _FEWEST_ROWS = 2.5, 4  # in the reference, and in a harmonic


class Signal(NamedTuple):
    """Prices are checked as returns, totals as rates and angles as steps."""

    step: str  # "none", "diff", "log-return" or "rate"
    centre: float  # values * scale + centre is in the units that the step left
    scale: float
    period: int = 0  # of its cycle, in rows
    turn: float = 0.0  # a full one, if it is an angle


@dataclass(frozen=True)
class Recipe:
    signals: dict[str, Signal]
    units: Mapping[str, str]
    pace: float  # the usual time between rows
    covered: float  # the seconds of the calendar that the reference has been through

    @property
    def names(self) -> list[str]:
        return list(self.signals)

    @property
    def history(self) -> int:
        """How many rows before it a row's terms depend on."""
        return 1 + max(_TRAILING_ROWS, *(signal.period for signal in self.signals.values()))

    @property
    def waves(self) -> list[float]:
        """Those of the calendar's periods and their harmonics that can be learnt, in seconds."""
        return [
            period / harmonic
            for period, count in _HARMONICS.items()
            for harmonic in range(1, count + 1)
            if self.covered >= _FEWEST_CYCLES * period
            and period / harmonic >= _FEWEST_ROWS * self.pace
        ]

    def breaks(self, index: pd.Index, runs: list[Run]) -> np.ndarray:
        """(n,) whether a row is the first, or follows a long gap or a seam between runs."""
        gaps = np.diff(clock_seconds(index), prepend=-np.inf) > LONG_GAP_STEPS * self.pace
        return gaps | (np.diff(run_numbers(index, runs), prepend=-1) > 0)

    def terms(
        self, index: pd.Index, readings: np.ndarray, breaks: np.ndarray, count: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """Of the last `count` rows: (n, d) standardised; and (n, p) a deviation in own units."""
        values, units = self._values(index, readings, breaks)
        rows, calendar = np.arange(len(index)), self._calendar(index[-count:])
        ages = (rows - np.maximum.accumulate(rows * breaks))[-count:]
        terms = np.empty((BLOCKS * len(values) + len(calendar), count))
        blocks = terms[: BLOCKS * len(values)].reshape(BLOCKS, -1, count)
        terms[BLOCKS * len(values) :], blocks[CYCLE_AGO:] = calendar, np.nan
        lags = [
            values.take(rows[-count:] - lag, 1, mode="clip") for lag in range(_TRAILING_ROWS + 1)
        ]
        blocks[:TRAILING_MEAN] = lags[:TRAILING_MEAN]
        blocks[TRAILING_MEAN] = sum(lags[1:]) / _TRAILING_ROWS
        for block, reach in ((LAST, 1), (LAST_BUT_ONE, 2), (TRAILING_MEAN, _TRAILING_ROWS)):
            blocks[block, :, ages < reach] = np.nan
        for column, signal in enumerate(self.signals.values()):
            if period := signal.period:
                own = pd.Series(values[column])
                cyclic = np.array([own.shift(period), own - own.rolling(period).mean()])
                blocks[CYCLE_AGO:, column] = np.where(ages >= period, cyclic[:, -count:], np.nan)
        return terms.T, units.T[-count:]

    def _values(self, index: pd.Index, readings: np.ndarray, breaks: np.ndarray) -> np.ndarray:
        """(2, p, n) each signal's step taken and standardised; and the units of `terms`."""
        found = np.ones((2, *readings.T.shape))
        paces = np.diff(clock_seconds(index), prepend=np.nan)
        for now, values, units, signal in zip(
            readings.T, *found, self.signals.values(), strict=True
        ):
            step, centre, scale, _, turn = signal
            was = 0.0 if step == "none" else np.where(breaks, np.nan, np.roll(now, 1))
            moved = now - was
            with np.errstate(all="ignore"):
                if turn:
                    moved = (moved + turn / 2) % turn - turn / 2
                elif step == "log-return":
                    moved, units[:] = np.log(now / was), now
                elif step == "rate":  # A total that runs back has started again.
                    moved, units[:] = np.where(moved * centre < 0, np.nan, moved / paces), paces
            values[:] = np.where(np.isfinite(moved), (moved - centre) / scale, np.nan)
            units *= scale
        return found

    def _calendar(self, index: pd.Index) -> np.ndarray:
        """(terms, n) waves; and if weekends can be learnt, those and their own daily waves."""
        seconds = weekend = np.full(len(index), np.nan)
        if isinstance(index, pd.DatetimeIndex):
            seconds, weekend = wall_seconds(index), np.asarray(index.day_of_week >= 5)
        waves = np.array(self.waves)
        angles = 2 * np.pi * seconds / waves[:, None]
        terms = [np.sin(angles), np.cos(angles)]
        if self.covered >= 14 * DAY and self.pace <= DAY:
            terms += [weekend, *(weekend * each[waves <= DAY] for each in terms)]
        return np.vstack(terms)
