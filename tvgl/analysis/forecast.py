"""What an estimate says of the rows that come next, and how likely such rows then are."""

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.slicing import described_rows
from tvgl.data.prepare.missing import alike_in_marks
from tvgl.data.slices import Slices
from tvgl.errors import InputError

# Volatility is carried forward as the mean of a week's, a month's and half a year's, in rows.
_HALF_LIVES = (5, 21, 126)
_FAINT_TIES_HALF_LIFE = 252


def forecast(result: Estimate) -> tuple[np.ndarray, np.ndarray]:
    """The mean and covariance of the table's columns, once transformed.

    The network is the last slice's. A signal that was set aside gets mean 0, variance 1 and no tie.
    """
    slices, backdrop, signals = result.slices, result.slices.backdrop, result.signals
    assert backdrop is not None
    weights = np.mean([_fading(slices, half_life) for half_life in _HALF_LIVES], axis=0)
    rest = np.linalg.inv(result.matrices[-1])
    if backdrop.loadings.size:
        # Factors make the answer dense in any case, so the ties that λ hid get half a say.
        seen = np.tensordot(_fading(slices, _FAINT_TIES_HALF_LIFE), slices.covariances, 1)
        rest = (rest + seen) / 2
    rest = rest[: len(signals), : len(signals)]
    scale = np.sqrt(weights)[:, None] * backdrop.scale
    loadings = np.hstack(list(np.sqrt(weights)[:, None, None] * backdrop.loadings))

    places = result.table.columns.get_indexer(signals)
    mean, covariance = np.zeros(result.table.shape[1]), np.eye(result.table.shape[1])
    mean[places] = described_rows(result.table, result.settings)[signals].mean()
    covariance[np.ix_(places, places)] = rest * (scale.T @ scale) + loadings @ loadings.T
    return mean, (covariance + covariance.T) / 2


def _fading(slices: Slices, half_life: float) -> np.ndarray:
    """(T,) weights that sum to 1, and halve with every so many rows of age."""
    middles = (slices.bounds[1:] + slices.bounds[:-1]) / 2
    weights = slices.counts * 0.5 ** ((middles[-1] - middles) / half_life)
    return weights / weights.sum()


def log_likelihood(
    result: Estimate, later: pd.DataFrame, mean: np.ndarray, covariance: np.ndarray
) -> float:
    """The mean over the rows of `later`, each by the signals that it has a value for."""
    past = result.table
    if later.index.dtype.kind in "iu":  # Row numbers say only that these rows come next.
        later = later.set_axis(np.arange(len(later)) + len(past))
        past = past.reset_index(drop=True)
    # A return, or a sensor's surprise, needs the rows before it.
    follows = later.index.dtype.kind == past.index.dtype.kind and later.index.min() > past.index[-1]
    rows = described_rows(pd.concat([past, later]) if follows else later, result.settings)
    rows = rows[rows.index >= later.index.min()].reindex(columns=result.signals)
    errors = rows.reindex(columns=past.columns).dropna(how="all").to_numpy() - mean
    if not len(errors):
        raise InputError("None of the rows to score has a value. Give more rows.")
    total = 0.0
    for alike, seen in alike_in_marks(np.isfinite(errors)):
        factor = np.linalg.cholesky(covariance[np.ix_(seen, seen)])
        white = np.linalg.solve(factor, errors[np.ix_(alike, seen)].T)
        total -= np.sum(white**2) + len(alike) * np.log(2 * np.pi * np.diag(factor) ** 2).sum()
    return float(total / 2 / len(errors))
