"""The problem on which candidates for λ and β are tried: the real one, or a smaller likeness."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from tvgl.analysis.covariance_series import CovarianceSeries
from tvgl.analysis.dependence import dispersion
from tvgl.analysis.tuning.criteria import parameter_price
from tvgl.analysis.tuning.holdout import Fold, make_folds
from tvgl.analysis.tuning.rule_of_thumb import strengths_for
from tvgl.data.slices import Slices
from tvgl.engine.penalties import PENALTIES
from tvgl.models import MODELS

# A search is about a hundred solves. These keep it to seconds.
_MOST_SLICES, _MOST_SIGNALS = 300, 40
_MOST_ENTRIES = 120_000
_COMPANIONS = 3


@dataclass(frozen=True)
class ReducedProblem:
    criterion: str
    series: CovarianceSeries
    folds: list[Fold]  # empty unless the criterion holds rows out
    price: float  # deviance a parameter
    full_shape: tuple[int, int]  # slices and signals of the real problem
    model: str

    def strengths(self, penalty: str, lam: float, beta: float) -> tuple[float, float]:
        """The λ and β that act here as the given ones do on the real problem."""
        (count, signals), here = self.full_shape, self.series.covariances.shape[:2]
        rows = self.series.counts.sum() / count
        full, own = (
            strengths_for(count, size, rows, penalty, self.model) for size in (signals, here[1])
        )
        merged = (count / here[0]) ** (1 if PENALTIES[penalty].is_norm else 2)
        return lam * (own[0] / full[0]), beta * (own[1] / full[1]) / merged

    @property
    def notes(self) -> list[str]:
        (count, signals), here = self.full_shape, self.series.covariances.shape[:2]
        cuts = [f"a fixed sample of {here[1]} of the {signals:,} signals"] * (here[1] < signals)
        cuts += [f"the {count:,} slices merged into {here[0]}"] * (here[0] < count)
        if not cuts:
            return []
        return [
            f"To keep the search quick, it used {' and '.join(cuts)}, with λ and β rescaled to "
            "match. Its edge and shift counts are for that smaller problem."
        ]


def reduce_problem(slices: Slices, criterion: str) -> ReducedProblem:
    count, signals = slices.covariances.shape[:2]
    group = math.ceil(count / _MOST_SLICES)
    starts = np.arange(0, count, group)
    kept = min(signals, _MOST_SIGNALS, math.isqrt(_MOST_ENTRIES // len(starts)))
    columns = _sample(slices, kept)

    covariances = slices.covariances[:, columns[:, None], columns]
    series = CovarianceSeries(covariances, slices.counts, slices.positions / group)
    if group > 1:
        series = series.pooled(starts)
    rows, bounds = slices.rows[:, columns], np.append(slices.bounds[starts], slices.bounds[-1])
    floor = np.resize(slices.backdrop.floor if slices.backdrop else 0.0, signals)
    folds = []
    if criterion == "heldout":
        folds = make_folds(rows, bounds, series.positions, floor[columns])
    price = parameter_price(criterion, len(rows), kept, dispersion(rows))
    return ReducedProblem(criterion, series, folds, price, (count, signals), slices.model)


def _sample(slices: Slices, kept: int) -> np.ndarray:
    """Columns drawn at random. Without the factors a draw is nearly edgeless, so each then brings
    its closest companions."""
    order = np.random.default_rng(0).permutation(len(slices.names))[:kept]
    if kept < len(slices.names) and MODELS[slices.model].strengths:
        closest = np.argsort(-np.abs(slices.rows[:, order].T @ slices.rows), axis=1, kind="stable")
        order = pd.unique(np.append(np.column_stack([order, closest[:, : 1 + _COMPANIONS]]), order))
    return np.sort(order[:kept])
