"""`tvgl.Stream`: the newest network of a feed, in the same time and memory at every update."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import compress
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.option_types import require_choice
from tvgl.analysis.settings import Settings
from tvgl.data.limits import LARGEST_VALUE, check_signals
from tvgl.data.subset import parse_time
from tvgl.data.table import real_array
from tvgl.data.wording import counted, listed
from tvgl.engine.penalties import PENALTIES
from tvgl.engine.solution import Solution
from tvgl.errors import InputError
from tvgl.streaming.alerts import Alert
from tvgl.streaming.incident_alerts import IncidentWatch
from tvgl.streaming.live_fit import LiveFit
from tvgl.streaming.replay import Outline, SliceRows, kept_attrs
from tvgl.streaming.sliding_window import require_memory_length


class Stream:
    """Re-solves the last `memory` slices at each update, with the one before them held fixed.

    Args:
        lam, beta, penalty, tol: as for `tvgl.solve`.
        memory: how many slices are re-solved, the newest included.
        standardise: centre and scale each slice by the rows up to and including it.
        alerts: watch for the changes that `Result.events` lists, and put the outcome in `alert`.
        model, factors, kinds: as for `tvgl.fit`, from the past alone. "markets" takes returns.
        reference: a fit of good data. The alerts are then the incidents of `reference.check`: one
            as each opens, and one as it closes. Give rows as its table has them, at its rate.

    Attributes:
        count: how many slices have been taken.
        solution: the last `memory` slices' `precision`, with their `gap` and `converged`.
        anchor: the (p, p) precision held fixed before them; None until a slice has left them.
        names: the columns of the first update, or else the reference's, or their numbers.
        notes: what the last update skipped or assumed.
        alert: the change that the last update found, or None: see `Alert`.
        alerts: all of the last update's. With a reference there may be several.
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
        model: str = "paper",
        factors: int | str = "auto",
        kinds: Mapping[str, str] | None = None,
        reference: Estimate | None = None,
    ) -> None:
        require_choice("penalty", penalty, tuple(PENALTIES))
        for name, value in (("lam", lam), ("beta", beta)):
            if not _is_strength(value):
                raise InputError(f"{name} of a stream must be a number, 0 or more, not {value!r}.")
        if not (_is_strength(tol) and tol > 0):
            raise InputError(f"tol is {tol!r}. Give a number above zero, such as 1e-4.")
        require_memory_length(memory)
        if not (reference is None or isinstance(reference, Estimate)):
            raise InputError("reference must be a fit of good data. Give tvgl.fit(good).")
        self._settings = Settings(
            penalty=penalty,
            lam=float(lam),
            beta=float(beta),
            model=model,
            factors=factors,
            kinds=kinds,
        )
        self._memory, self._choices = memory, (standardise, alerts, tol)
        self._incidents = IncidentWatch(reference) if reference else None
        self._good_names = list(reference.table.columns) if reference else []
        self._last_row: Any = None
        self._fit: LiveFit | None = None
        self._time: Any = None
        self._position, self._by_name, self.count = 0.0, False, 0
        self.solution: Solution | None = None
        self.anchor: np.ndarray | None = None
        self.names: list[str] = []
        self.notes: list[str] = []
        self.alert: Alert | None = None
        self.alerts: list[Alert] = []

    def update(self, rows: Any, time: Any = None) -> np.ndarray:
        """Take one new slice. After an `InputError` the stream is as it was.

        Args:
            rows: (n, p), or one row. A DataFrame's columns are matched by name. A row with NaN or
                infinity is skipped, with a note.
            time: a date or a number, given at every update or at none, so that gaps count.

        Returns:
            The newest (p, p) precision.
        """
        notes: list[str] = []
        values, names = self._columns(rows)
        time, position = self._placed(time)
        recorded = self._recorded(rows, values, names, time) if self._incidents else None
        values = _whole_rows(values, names, notes)
        outline = Outline(names, ["none"] * len(names), self._settings)
        fit = self._fit or LiveFit(outline, self._memory, notes, *self._choices, self._incidents)
        first, count = fit.window.rows_seen, len(values)
        times = pd.RangeIndex(first, first + count) if time is None else pd.Index([time] * count)
        new = SliceRows(times, values, np.zeros(count, dtype=bool), position, recorded)
        taken = fit.observe(new, notes)
        self._last_row = None if recorded is None else recorded.index[-1]
        if not self.count:
            self.names, self._by_name = names, isinstance(rows, pd.DataFrame | pd.Series)
        self._fit, self._time, self._position, self.count = fit, time, position, self.count + 1
        self.solution, self.anchor = taken.solution, fit.window.anchor
        self.alerts = [replace(each, time=None) if time is None else each for each in taken.alerts]
        self.alert = next(iter(self.alerts), None)
        self.notes = list(dict.fromkeys([*notes, *fit.window.assumed]))
        return taken.networks[-1].copy()

    def _columns(self, rows: Any) -> tuple[np.ndarray, list[str]]:
        """The rows as numbers, in the order of the first update's columns."""
        values = _numbers(rows)
        numbers = [str(column) for column in range(values.shape[1])]
        names = self.names or (
            self._good_names if len(self._good_names) == len(numbers) else numbers
        )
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

    def _recorded(self, rows: Any, values: np.ndarray, names: list[str], time: Any) -> pd.DataFrame:
        """The rows for the check, holes and all, at their own times or else counted."""
        last, index = self._last_row, pd.Index([getattr(rows, "name", None)])
        first = int(last) + 1 if isinstance(last, Integral) else 0
        if isinstance(rows, pd.DataFrame):
            index = rows.index
        if (kind := index.dtype.kind) not in "Mf" and time is not None and len(values) == 1:
            index = pd.Index([time])
        elif kind not in "Mfi" or (kind == "i" and index[0] < first):  # Each may count from 0.
            index = pd.RangeIndex(first, first + len(values))
        try:
            is_ordered = index.is_monotonic_increasing and (last is None or index[0] >= last)
        except TypeError:
            is_ordered = False
        if not is_ordered:
            raise InputError(
                f"The rows' times start at {index[0]}, and must run on from {last}. "
                "With a reference, give rows in order, all with times or all without."
            )
        recorded = pd.DataFrame(values, index, names)
        recorded.attrs = kept_attrs(rows)
        return recorded

    def _placed(self, time: Any) -> tuple[Any, float]:
        """The new slice's time, parsed, and its position."""
        if self.count and (time is None) != (self._time is None):
            raise InputError("Give a time at every update of a stream, or at none.")
        if time is None:
            return None, self._position + 1
        moment = parse_time(time, pd.Index([self._time]) if self.count else None)
        step = moment - (self._time if self.count else moment)
        step = step if isinstance(step, float) else step.total_seconds()
        if step < 0:
            raise InputError(
                f"The time {moment} is before the last slice's, {self._time}. "
                "Give the slices in order of time."
            )
        return moment, self._position + step


def _is_strength(value: Any) -> bool:
    return isinstance(value, Real) and 0 <= float(value) < math.inf


def _numbers(rows: Any) -> np.ndarray:
    """(n, p) with NaN for what is missing, infinite or enormous."""
    try:
        values = np.atleast_2d(real_array(rows))
    except (TypeError, ValueError, OverflowError):
        raise InputError("The rows must hold real numbers, as many in each row.") from None
    if values.ndim != 2 or not values.size:
        raise InputError(
            f"The rows have shape {values.shape}. Give one slice as (rows, signals), "
            "with at least one row."
        )
    check_signals(values.shape[1])
    return np.where(np.abs(values) <= LARGEST_VALUE, values, np.nan)


def _whole_rows(values: np.ndarray, names: list[str], notes: list[str]) -> np.ndarray:
    if (good := np.isfinite(values).all(axis=1)).all():
        return values
    signals = listed(compress(names, np.isnan(values).any(axis=0)))
    fault = f"a missing, infinite or enormous value of signal {signals}"
    if not good.any():
        raise InputError(f"Every row of this slice has {fault}. Go on with the next slice.")
    notes.append(f"Skipped {counted(np.count_nonzero(~good), 'row')} with {fault}.")
    return values[good]
