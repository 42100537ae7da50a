"""Rows scored against what is normal, from the past alone, in pieces of any size."""

from collections.abc import Mapping
from numbers import Real
from typing import NamedTuple

import numpy as np
import pandas as pd

from tvgl.data.runs import Run
from tvgl.data.table import clock_seconds
from tvgl.data.wording import listed, shortened
from tvgl.errors import InputError
from tvgl.monitoring.charts import chart_scores, fresh_state
from tvgl.monitoring.normal import Normal
from tvgl.monitoring.recipe import ages_of, paces_of
from tvgl.monitoring.regressions import CONDITIONAL, INNOVATION, STEP, residuals
from tvgl.monitoring.terms import BLOCKS

Tolerance = float | Mapping[str, float] | None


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
    def __init__(self, normal: Normal, tolerances: np.ndarray) -> None:
        """`tolerances` (p,) are in the signals' own units."""
        self.normal, self.tolerances, size = normal, tolerances, len(tolerances)
        self._totals, self._charts = np.zeros(len(normal.deviations)), fresh_state(size)
        self._values, self._last = np.empty((0, size)), np.full(size, np.nan)
        self._time, self._age = np.nan, -1

    def score(self, index: pd.Index, readings: np.ndarray, runs: list[Run]) -> Scored:
        normal, recipe = self.normal, self.normal.recipe
        paces = paces_of(index, self._time)
        breaks = recipe.breaks(index, paces, runs)
        ages = ages_of(breaks, self._age)
        values = recipe.values(readings, self._last, breaks, paces)
        known = np.vstack([self._values, values])
        self._values, self._last = known[-normal.terms.history :], readings[-1]
        self._time, self._age = clock_seconds(index[-1:])[0], int(ages[-1])

        terms = normal.terms(known, ages, index)
        regimes, errors, weights = residuals(terms, normal.regressions, self._totals)
        deviations = normal.deviations[regimes]
        standard = errors * weights / deviations
        units = recipe.in_units(np.ones_like(values), readings, paces)
        slack = self._slack(regimes, units) / deviations if self.tolerances.any() else None
        slack = np.zeros((1, *errors.shape[1:])) if slack is None else slack
        scores, charts = chart_scores(standard, readings, ages, slack, normal.limits, self._charts)

        shown = np.where(normal.limits.wandering, INNOVATION, CONDITIONAL), np.arange(len(units.T))
        limits = normal.limits.charts[shown] + slack[:, *shown]
        margin = limits * deviations[:, *shown] / weights[:, *shown] * np.abs(units)
        expected = readings - errors[:, *shown] * units
        levels = readings - errors[:, CONDITIONAL] * units
        return Scored(index, regimes, readings, levels, expected, margin, standard, scores, charts)

    def _slack(self, regimes: np.ndarray, units: np.ndarray) -> np.ndarray:
        """(n, 4, p) what is tolerated of a signal also moves those that are predicted from it."""
        own = self.tolerances / np.where(np.abs(units) > 0, np.abs(units), np.inf)
        size = len(self.tolerances)
        slack = np.repeat(own[:, None], 4, axis=1)
        for regime in np.unique(regimes):
            for kind in range(CONDITIONAL, STEP):
                slopes = np.abs(self.normal.weights(regime, kind)[:, : BLOCKS * size])
                passed = slopes.reshape(size, BLOCKS, size).sum(axis=1)
                slack[regimes == regime, kind] += own[regimes == regime] @ passed.T
        return slack


def tolerances_of(tolerance: Tolerance, names: list[str], known: list[str]) -> np.ndarray:
    """(p,) for the `names` that are checked, out of the `known` ones."""
    if tolerance is None:
        return np.zeros(len(names))
    given = tolerance if isinstance(tolerance, Mapping | pd.Series) else None
    given = dict.fromkeys(names, tolerance) if given is None else dict(given)
    for name, amount in given.items():
        if str(name) not in known:
            raise InputError(
                f"tolerance names {shortened(name)!r}, which is no signal of the reference. "
                f"Choose from: {listed(known)}."
            )
        if (
            isinstance(amount, bool)
            or not isinstance(amount, Real)
            or not 0 <= float(amount) < np.inf
        ):
            raise InputError(
                f"The tolerance of {shortened(name)} is {amount!r:.40}. Give the least change that "
                "matters: a number, 0 or more, in the signal's own units."
            )
    amounts = {str(name): amount for name, amount in given.items()}
    return np.array([amounts.get(name, 0.0) for name in names], dtype=float)
