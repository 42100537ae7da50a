"""`tvgl.Stream`: the newest network of a feed, in the same time and memory at every update."""

import math
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.settings import require_choice
from tvgl.data.limits import check_signals
from tvgl.data.wording import counted, listed, shortened
from tvgl.engine.penalties import PENALTIES
from tvgl.engine.solution import Solution
from tvgl.errors import InputError
from tvgl.streaming.alerts import Alert, ShiftDetector
from tvgl.streaming.past_scale import PastScale
from tvgl.streaming.sliding_window import SlidingWindow

LONGEST_MEMORY = 10_000
# Past this, squares of squares overflow.
_LARGEST_VALUE = 1e60


class Stream:
    """Re-solves the last `memory` slices at each update, with the one before them held fixed.

    Args:
        lam, beta, penalty, tol: as for `tvgl.solve`.
        memory: how many slices are re-solved, the newest included.
        standardise: centre and scale each slice by the rows up to and including it.
        alerts: test each slice for a shift, and put the outcome in `alert`.

    Attributes:
        names: the columns of the first update, or their numbers.
        notes: what the last update skipped or assumed.
        alert: the shift that the last update found (`slice`, `time`, `kind`, `node`), or None.
    """

    def __init__(
        self,
        lam: float = 0.1,
        beta: float = 1.0,
        penalty: str = "l1",
        memory: int = 10,
        *,
        standardise: bool = False,
        alerts: bool = False,
        tol: float = 1e-4,
    ) -> None:
        self._window = empty_window(lam, beta, penalty, memory, tol)
        self._standardise, self._alerts = standardise, alerts
        self._scale: PastScale | None = None
        self._detector: ShiftDetector | None = None
        self._time: Any = None
        self._by_name = False
        self.names: list[str] = []
        self.notes: list[str] = []
        self.alert: Alert | None = None

    @property
    def count(self) -> int:
        """How many slices have been taken."""
        return self._window.slices_seen

    @property
    def solution(self) -> Solution | None:
        """The last `memory` slices' `precision`, with the certificate: `gap` and `converged`."""
        return self._window.solution

    @property
    def anchor(self) -> np.ndarray | None:
        """The (p, p) precision held fixed before them; None until a slice has left the window."""
        return self._window.anchor

    def update(self, rows: Any, time: Any = None) -> np.ndarray:
        """Take the (n, p) rows of one new slice and return the newest (p, p) precision.

        `time`, a date or a number, makes the gaps between slices count. A row with NaN or
        infinity is skipped with a note. After an `InputError` the stream is as it was.
        """
        notes: list[str] = []
        values, names = self._columns(rows)
        values = _good_rows(values, names, notes)
        time, step = self._step_to(time)
        scale, scaled = self._scale, values
        if self._standardise:
            scale = scale or PastScale.empty(len(names))
            values = scale.tamed(values, names, notes)
            scale = scale.including(values)
            scaled = scale.standardised(values)
        covariance = scaled.T @ scaled / len(scaled)
        window = self._window.extended(covariance, len(scaled), step, names, notes)

        if self._alerts:
            self._detector = self._detector or ShiftDetector(names)
            self.alert = self._detector.observe(values, self.count, time)
        if not self.count:
            self.names, self._by_name = names, isinstance(rows, pd.DataFrame | pd.Series)
        self._window, self._scale, self._time, self.notes = window, scale, time, notes
        return window.chain()[-1].copy()

    def _columns(self, rows: Any) -> tuple[np.ndarray, list[str]]:
        """The rows as numbers, in the order of the first update's columns."""
        values = _numbers(rows)
        names = self.names or [str(column) for column in range(values.shape[1])]
        if values.shape[1] != len(names):
            raise InputError(
                f"The rows have {counted(values.shape[1], 'column')}, and the stream has "
                f"{counted(len(names), 'signal')}. Give the same signals at every update."
            )
        if not isinstance(rows, pd.DataFrame | pd.Series) or (self.count and not self._by_name):
            return values, names
        given = [str(label) for label in rows.axes[-1]]
        if not self.count or given == names:
            return values, given
        if sorted(given) != sorted(names) or len(set(names)) < len(names):
            raise InputError(
                f"The rows have the columns {listed(given)}, and the stream has "
                f"{listed(names)}. Give the same signals at every update."
            )
        return values[:, [given.index(name) for name in names]], names

    def _step_to(self, time: Any) -> tuple[Any, float]:
        if self.count and (time is None) != (self._time is None):
            raise InputError("Give a time at every update of a stream, or at none.")
        if time is None:
            return None, 1.0
        try:
            moment = float(time) if isinstance(time, Real) else pd.Timestamp(time)
            step = moment - (self._time if self.count else moment)
            step = step if isinstance(step, float) else step.total_seconds()
        except (TypeError, ValueError, OverflowError):
            step = math.nan
        if not math.isfinite(step):
            raise InputError(
                f"The time {shortened(time)!r} is not understood. "
                "Give a date at every update, or a number at every update."
            )
        if step < 0:
            raise InputError(
                f"The time {moment} is before the last slice's, {self._time}. "
                "Give the slices in order of time."
            )
        return moment, step


def empty_window(lam: Any, beta: Any, penalty: str, memory: Any, tol: Any = 1e-4) -> SlidingWindow:
    """The settings are checked here, so that a mistake shows before the feed starts."""
    require_choice("penalty", penalty, tuple(PENALTIES))
    for name, value in (("lam", lam), ("beta", beta)):
        if not (isinstance(value, Real) and 0 <= float(value) < math.inf):
            raise InputError(f"{name} of a stream must be a number, 0 or more, not {value!r}.")
    if not (isinstance(tol, Real) and 0 < float(tol) < math.inf):
        raise InputError(f"tol is {tol!r}. Give a number above zero, such as 1e-4.")
    require_memory_length(memory)
    return SlidingWindow(float(lam), float(beta), penalty, int(memory), float(tol))


def require_memory_length(memory: Any) -> None:
    if not (isinstance(memory, Integral) and 1 <= int(memory) <= LONGEST_MEMORY):
        raise InputError(
            f"memory must be a whole number of slices from 1 to {LONGEST_MEMORY:,}, not {memory!r}."
        )


def _numbers(rows: Any) -> np.ndarray:
    try:
        if np.iscomplexobj(rows):
            raise TypeError
        if isinstance(rows, pd.DataFrame | pd.Series):
            rows = rows.to_numpy(dtype=float, na_value=np.nan)
        values: np.ndarray = np.atleast_2d(np.ma.filled(np.ma.asarray(rows, dtype=float), np.nan))
    except (TypeError, ValueError, OverflowError):
        raise InputError("The rows must hold real numbers, as many in each row.") from None
    if values.ndim != 2 or not values.size:
        raise InputError(
            f"The rows have shape {values.shape}. Give one slice as (rows, signals), "
            "with at least one row."
        )
    check_signals(values.shape[1])
    return values


def _good_rows(values: np.ndarray, names: list[str], notes: list[str]) -> np.ndarray:
    bad = ~(np.abs(values) <= _LARGEST_VALUE)
    if not bad.any():
        return values
    good = ~bad.any(axis=1)
    signals = listed(names[column] for column in np.flatnonzero(bad.any(axis=0)))
    fault = f"a missing, infinite or enormous value of signal {signals}"
    if not good.any():
        raise InputError(f"Every row of this slice has {fault}. Go on with the next slice.")
    notes.append(f"Skipped {counted(np.count_nonzero(~good), 'row')} with {fault}.")
    return values[good]
