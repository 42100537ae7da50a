"""The streaming problem: the last few slices, after one that is held fixed."""

from copy import copy
from itertools import compress
from numbers import Integral

import numpy as np

from tvgl.analysis.covariance_series import barred_at_rest
from tvgl.analysis.settings import Settings
from tvgl.data.wording import noted
from tvgl.engine.solution import Solution, advance
from tvgl.engine.solve import solve
from tvgl.errors import InputError
from tvgl.parallel.long_work import Cancel
from tvgl.streaming.replay import SliceRows

LONGEST_MEMORY = 10_000
# Gaps are measured against the median of this many of the latest.
_STEPS_REMEMBERED = 101
_STAND_IN_RIDGE = 0.1


class SlidingWindow:
    """Never changed in place, so an update that fails leaves the stream as it was."""

    def __init__(self, settings: Settings, names: list[str], memory: int, tol: float) -> None:
        self._lam, self._beta = float(settings.lam), float(settings.beta)
        self._penalty, self._names, self._memory, self._tol = settings.penalty, names, memory, tol
        self._slices: list[tuple[np.ndarray, np.ndarray, int]] = []
        self._positions: list[float] = []
        self.slices_seen = self.rows_seen = 0
        self.anchor: np.ndarray | None = None
        self.solution: Solution | None = None
        self.assumed: list[str] = []  # notes on what stands in

    def extended(
        self, covariance: np.ndarray, resting: np.ndarray, rows: SliceRows, cancel: Cancel | None
    ) -> "SlidingWindow":
        """Solved again with one more slice, whose `resting` columns are to have no edges."""
        new, full, last = copy(self), len(self._slices) == self._memory, self.solution
        new._slices = [*self._slices[full:], (covariance, resting, len(rows.values))]
        new._positions = [*self._positions[-max(self._memory, _STEPS_REMEMBERED) :], rows.position]
        new.slices_seen, new.rows_seen = self.slices_seen + 1, self.rows_seen + len(rows.values)
        new.anchor, new.assumed = last.precision[0] if full and last else None, []
        covariances, at_rest, counts = map(np.array, zip(*new._slices, strict=True))
        new.solution = solve(
            new._with_a_minimum(covariances),
            barred_at_rest(self._lam, self._beta, at_rest if at_rest.any() else None),
            self._beta,
            self._penalty,
            counts * new.slices_seen / new.rows_seen,
            new._gaps(),
            self._tol,
            workers=1,
            start=advance(last, int(full)) if last else None,
            cancel=cancel,
            anchor=new.anchor,
            names=self._names,
        )
        return new

    def networks(self) -> np.ndarray:
        """The anchor, if there is one yet, followed by the window's precision matrices."""
        assert self.solution is not None
        if self.anchor is None:
            return self.solution.precision
        return np.concatenate([self.anchor[None], self.solution.precision])

    def _gaps(self) -> np.ndarray | None:
        steps, links = np.diff(self._positions), len(self._slices) - (self.anchor is None)
        if not steps.any():
            return None
        return np.maximum(steps[-links:] / np.median(steps[steps > 0]), 1e-3)

    def _with_a_minimum(self, covariances: np.ndarray) -> np.ndarray:
        """With stand-ins where the first slices have no minimum on their own.

        Refusing them would refuse a car that starts at rest. Once there is an anchor to borrow
        from, a minimum always exists and nothing stands in.
        """
        if self.anchor is not None and self._beta > 0:
            return covariances
        variances = np.einsum("tii->ti", covariances)  # a view
        flat = (variances.max(axis=0, keepdims=True) if self._beta else variances) == 0
        variances += flat * (np.median(variances[variances > 0]) if variances.any() else 1.0)
        unvaried = compress(self._names, flat[-1])
        self.assumed += noted("No variation yet in {}: shown without edges.", unvaried)
        if self._lam == 0 < self._beta and _is_singular(covariances.mean(axis=0)):
            variances += _STAND_IN_RIDGE * variances.mean(axis=0)
            self.assumed.append(
                "With lam=0, the rows so far do not determine a network. "
                "Until they do, every variance is raised by a tenth."
            )
        return covariances


def require_memory_length(memory: object) -> None:
    if not (isinstance(memory, Integral) and 1 <= int(memory) <= LONGEST_MEMORY):
        raise InputError(
            f"memory must be a whole number of slices from 1 to {LONGEST_MEMORY:,}, not {memory!r}."
        )


def _is_singular(covariance: np.ndarray) -> bool:
    scale = np.sqrt(np.diag(covariance))
    return bool(np.linalg.eigvalsh(covariance / np.outer(scale, scale))[0] < 1e-9)
