"""What a reading may be predicted from: the other readings, the past, and the calendar."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tvgl.data.local_dates import DAY, wall_seconds
from tvgl.engine.jit import kernel

TRAILING_ROWS = 8
# Of p terms each: the readings, lags 1 and 2, the trailing mean, the readings a cycle ago, and the
# swing about the last cycle's mean. Neither of the last two needs the cycle's phase.
BLOCKS, SWING = 6, 5
_HARMONICS = {DAY: 6, 7 * DAY: 3, 365.25 * DAY: 2}
_FEWEST_CYCLES, _FEWEST_ROWS = 2.5, 4  # in the reference, and in a harmonic
_THURSDAY = 3  # 1 January 1970


@dataclass(frozen=True)
class Terms:
    periods: np.ndarray  # (p,) of each signal's cycle in rows, or 0
    waves: tuple[float, ...] = ()  # the calendar's periods and their harmonics, in seconds
    weekends: bool = False

    @classmethod
    def of(cls, periods: np.ndarray, index: pd.Index, step: float) -> "Terms":
        """With those of the calendar's cycles that the rows at `index` have been through."""
        covered = len(index) * step * isinstance(index, pd.DatetimeIndex)
        waves = tuple(
            period / harmonic
            for period, count in _HARMONICS.items()
            for harmonic in range(1, count + 1)
            if covered >= _FEWEST_CYCLES * period and period / harmonic >= _FEWEST_ROWS * step
        )
        return cls(periods, waves, covered >= 14 * DAY and step <= DAY)

    @property
    def history(self) -> int:
        """How many rows they reach back."""
        return max(TRAILING_ROWS, int(self.periods.max()))

    def __call__(self, values: np.ndarray, ages: np.ndarray, index: pd.Index) -> np.ndarray:
        """(n, d) for the last n of `values`. `ages` counts each one's rows since a break."""
        calendar = self._calendar(index)
        terms = np.empty((len(index), BLOCKS * values.shape[1] + calendar.shape[1]))
        terms[:, BLOCKS * values.shape[1] :] = calendar
        _fill_past(terms, values, ages, self.periods)
        return terms

    def _calendar(self, index: pd.Index) -> np.ndarray:
        if not (self.waves or self.weekends):
            return np.empty((len(index), 0))
        dated = isinstance(index, pd.DatetimeIndex)
        seconds = (wall_seconds(index) if dated else np.full(len(index), np.nan))[:, None]
        angles = 2 * np.pi * seconds / np.array(self.waves)
        columns = [np.sin(angles), np.cos(angles)]
        if self.weekends:
            weekend = (seconds // DAY + _THURSDAY) % 7 >= 5
            daily = np.array(self.waves) <= DAY
            columns += [weekend, *(weekend * each[:, daily] for each in columns)]
        return np.hstack(columns)


@kernel
def _fill_past(
    terms: np.ndarray, values: np.ndarray, ages: np.ndarray, periods: np.ndarray
) -> None:
    size = values.shape[1]
    for row in range(len(terms)):
        now, age, out = len(values) - len(terms) + row, ages[row], terms[row]
        for lag in range(3):
            for j in range(size):
                out[lag * size + j] = values[now - lag, j] if age >= lag else np.nan
        means = out[3 * size : 4 * size]
        means[:] = 0.0 if age >= TRAILING_ROWS else np.nan
        for lag in range(1, min(age, TRAILING_ROWS) + 1):
            for j in range(size):
                means[j] += values[now - lag, j] / TRAILING_ROWS
        for j in range(size):
            out[4 * size + j] = values[now - periods[j], j] if 0 < periods[j] <= age else np.nan
            out[SWING * size + j] = np.nan
    for j in range(size):
        if not periods[j]:
            continue
        first, total, holes = max(len(values) - len(terms) - periods[j], 0), 0.0, 0
        for now in range(first, len(values)):
            for place, sign in ((now, 1), (now - periods[j], -1)):
                if place >= first and np.isnan(values[place, j]):
                    holes += sign
                elif place >= first:
                    total += sign * values[place, j]
            row = now - len(values) + len(terms)
            if row >= 0 and not holes and ages[row] >= periods[j]:
                terms[row, SWING * size + j] = values[now, j] - total / periods[j]
