"""Rows scored against what is normal, from the past alone, in pieces of any size."""

from collections.abc import Mapping
from itertools import product
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from tvgl.data.runs import Run
from tvgl.data.wording import listed, shortened
from tvgl.errors import InputError
from tvgl.monitoring.charts import chart_scores, fresh_state
from tvgl.monitoring.normal import Normal
from tvgl.monitoring.regressions import CONDITIONAL, INNOVATION, residuals

Tolerance = float | Mapping[str, float] | None
_Past = tuple[pd.Index, np.ndarray]  # the last times and readings


class Scored(NamedTuple):
    """n rows of p signals."""

    index: pd.Index
    regimes: np.ndarray  # (n,)
    readings: np.ndarray  # in their own units, as are the next three
    levels: np.ndarray  # what the others predict
    expected: np.ndarray  # the same; with the past's help, of a signal that wanders
    margin: np.ndarray  # how far one reading may lie from the expected
    residuals: np.ndarray  # (n, 4, p) in deviations
    scores: np.ndarray  # over 1 is outside
    charts: np.ndarray  # which chart gave the score

    def rows(self, part: slice) -> "Scored":
        return Scored(*(each[part] for each in self))

    def then(self, later: "Scored") -> "Scored":
        arrays = (np.concatenate(pair) for pair in zip(self[1:], later[1:], strict=True))
        return Scored(self.index.append(later.index), *arrays)


class Scorer:
    def __init__(self, normal: Normal, tolerances: np.ndarray, past: _Past | None = None) -> None:
        """`tolerances` (p,) are in the signals' own units."""
        self.normal, self.tolerances, self._past = normal, tolerances, past
        self._totals, self._charts = np.zeros(len(normal.regimes)), fresh_state(len(tolerances))

    def score(self, index: pd.Index, readings: np.ndarray, runs: list[Run]) -> Scored:
        normal, recipe, new = self.normal, self.normal.recipe, slice(-len(index), None)
        times, known = self._past or (index[:0], readings[:0])
        times, known = times.append(index), np.vstack([known, readings])
        self._past = times[-recipe.history :], known[-recipe.history :]
        breaks = recipe.breaks(times, runs)
        terms, units = recipe.terms(times, known, breaks, len(index))

        regimes, errors, weights = residuals(terms, normal.regimes, self._totals)
        deviations = normal.deviations[regimes]
        standard = np.ascontiguousarray(errors * weights / deviations)
        slack = np.zeros((1, *errors.shape[1:]))
        if self.tolerances.any():
            slack = self._slack(regimes, units) / deviations
        limits = normal.limits
        scores, charts = chart_scores(standard, readings, breaks[new], slack, limits, self._charts)

        shown = np.where(limits.wandering, INNOVATION, CONDITIONAL), np.arange(len(units.T))
        reach = limits.charts[shown] + slack[:, *shown]
        margin = reach * deviations[:, *shown] / weights[:, *shown] * np.abs(units)
        expected = readings - errors[:, *shown] * units
        levels = readings - errors[:, CONDITIONAL] * units
        return Scored(index, regimes, readings, levels, expected, margin, standard, scores, charts)

    def _slack(self, regimes: np.ndarray, units: np.ndarray) -> np.ndarray:
        """(n, 4, p) what is tolerated of a signal also moves those that are predicted from it."""
        own = self.tolerances / np.where(np.abs(units) > 0, np.abs(units), np.inf)
        slack = np.repeat(own[:, None], 4, axis=1)
        for regime, kind in product(np.unique(regimes), (CONDITIONAL, INNOVATION)):
            passed = np.abs(self.normal.regimes[regime].slopes(kind)).sum(axis=1)
            slack[regimes == regime, kind] += own[regimes == regime] @ passed.T
        return slack


def tolerances_of(tolerance: Tolerance, names: list[str], known: list[str]) -> np.ndarray:
    """(p,) for the `names` that are checked, out of the `known` ones."""
    if not isinstance(tolerance, Mapping | pd.Series):
        tolerance = {} if tolerance is None else dict.fromkeys(names, tolerance)
    given = {str(name): amount for name, amount in tolerance.items()}
    for name, amount in given.items():
        if name not in known:
            raise InputError(
                f"tolerance names {shortened(name)!r}, which is no signal of the reference. "
                f"Choose from: {listed(known)}."
            )
        is_number = isinstance(amount, Real) and not isinstance(amount, bool)
        if not (is_number and 0 <= amount < np.inf):
            raise InputError(
                f"The tolerance of {shortened(name)} is {amount!r:.40}. Give the least change that "
                "matters: a number, 0 or more, in the signal's own units."
            )
    return np.array([given.get(name, 0.0) for name in names], dtype=float)
