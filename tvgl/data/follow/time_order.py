"""A feed's time never runs back, whatever its writer does."""

import numpy as np
import pandas as pd

from tvgl.data.prepare.breaks import LONG_GAP_STEPS
from tvgl.data.reader.times.clock_change import zones_repeating
from tvgl.data.wording import noted

_HOUR = 3.6e9  # in ticks of a dated feed
Timed = tuple[float, np.ndarray]  # a row, after its tick


class TimeOrder:
    """Lets rows through in order of time.

    A row far ahead waits for the next one to agree, as one wild time would shut out all the rest.
    """

    def __init__(self, dated: bool) -> None:
        self._dated = dated
        self._last, self._step, self._shift = -np.inf, 0.0, 0.0
        self._doubted: Timed | None = None
        self._restarted = False

    def restart(self) -> None:
        """The writer began again, so its clock may have too."""
        self._restarted = True

    def admit(self, ticks: np.ndarray, rows: np.ndarray, notes: list[str]) -> list[Timed]:
        admitted, skipped = [], 0
        for tick, row in zip(ticks.tolist(), rows, strict=True):
            if self._restarted and not self._dated and tick + self._shift <= self._last:
                self._shift = self._last + (self._step or 1.0) - tick
                notes.append("The clock began again. Later times carry on from the last one.")
            elif self._clock_went_back(tick):
                self._shift += _HOUR
                notes.append("The clock went back an hour. Later times stay on summer time.")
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
        notes += noted("Skipped {} whose time is out of order.", skipped)
        return admitted

    def release(self) -> list[Timed]:
        """The row that is waiting, if any."""
        doubted, self._doubted = self._doubted, None
        return [self._passed(*doubted)] if doubted else []

    def _clock_went_back(self, tick: float) -> bool:
        """Whether an hour later the row would be the next, at a time that some clocks repeat."""
        step = tick + self._shift + _HOUR - self._last
        if not self._dated or self._restarted or not 0 < step <= min(1.5 * self._step, _HOUR):
            return False
        return bool(zones_repeating(pd.to_datetime([tick], unit="us")))

    def _passed(self, tick: float, row: np.ndarray) -> Timed:
        if -np.inf < self._last < tick:
            self._step = tick - self._last
        self._last = tick
        return tick, row
