"""Where λ and β are likely to lie for given slices, without solving anything."""

import math

import numpy as np

from tvgl.data.slices import Slices
from tvgl.engine.penalties import PENALTIES
from tvgl.engine.ranges import beta_max, lam_max
from tvgl.models import MODELS

_PLAIN_STEP, _LASTING = 25.0, 50  # times the variance, for so many rows on each side
_FEWEST_ROWS = 3  # a slice, for its variances to mean anything

Range = tuple[float, float]


def rule_of_thumb(slices: Slices, penalty: str) -> tuple[float, float]:
    """A λ and β at the scale of the sampling noise."""
    count, signals = len(slices.counts), len(slices.names)
    return strengths_for(count, signals, float(slices.counts.mean()), penalty, slices.model)


def strengths_for(
    count: int, signals: int, rows: float, penalty: str, model: str = "paper"
) -> tuple[float, float]:
    """The rule of thumb for `count` slices of `rows` rows each."""
    lam = 1.5 * math.sqrt(math.log(signals + 1) / (rows * math.sqrt(count)))
    entry = 0.25 * math.sqrt(count / rows)
    if own := MODELS[model].strengths:
        lam = own.lam(signals, round(count * rows)) if own.lam else lam
        entry *= own.beta
    return rounded(min(0.5, max(0.1, lam))), rounded(entry * PENALTIES[penalty].beta_scale(signals))


def flattening_beta(slices: Slices, penalty: str) -> float:
    """The β that would erase the plainest steps in a signal's variance; infinite without any.

    A few such signals among many that wander gain too little in prediction to hold β down.
    """
    variances = np.log(np.diagonal(slices.covariances, axis1=1, axis2=2) + 1e-6)
    count = len(variances)
    before = np.arange(1, count)[:, None]
    sums = np.abs(np.cumsum(variances - variances.mean(axis=0), axis=0))[:-1]
    sides = np.minimum(before, count - before) * slices.counts.mean()
    steps = np.where(sides >= _LASTING, sums * count / (before * (count - before)), 0.0)
    stepping = np.flatnonzero(steps.max(axis=0, initial=0.0) > math.log(_PLAIN_STEP))
    if not len(stepping) or slices.counts.mean() < _FEWEST_ROWS:
        return math.inf
    return beta_max(slices.covariances[:, stepping[:, None], stepping], penalty, slices.weights)


def slider_ranges(slices: Slices, penalty: str) -> tuple[Range, Range]:
    """Ranges of λ and β from "almost unpenalised" to "empty" and "constant"."""
    lam, beta = rule_of_thumb(slices, penalty)
    # One wild slice can put the exact bounds far past the last value that is of any use.
    highest_lam = min(lam_max(slices.covariances, slices.weights), 3.0)
    highest_beta = min(beta_max(slices.covariances, penalty, slices.weights), 1000 * beta)
    return (
        (rounded(lam / 30), rounded(1.05 * max(highest_lam, 2 * lam))),
        (rounded(beta / 100), rounded(1.05 * max(highest_beta, 4 * beta))),
    )


def rounded(value: float) -> float:
    """To two significant figures: a number that can be read out and typed in again."""
    return float(f"{value:.2g}")
