"""What is normal: each signal given the others and the past, in each regime; and its limits."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tvgl.changes.correlations import autocorrelations
from tvgl.models.sensors.cleaning import coarseness
from tvgl.monitoring.charts import Limits, learn_limits
from tvgl.monitoring.recipe import Recipe, ages_of, paces_of
from tvgl.monitoring.regressions import CONDITIONAL, MARGINAL, Regressions, fit_regimes, residuals
from tvgl.monitoring.terms import SWING, Terms

FOLDS = 5
SOON = 24  # rows, within which two departures are one happening
_FEWEST_ROWS = 15  # of a regime
_MOST_CELLS = 400_000  # that are learnt from
_PIECES, _SHORTEST_PIECE = 40, 100  # in which a longer reference is sampled
_CONFINED = 0.85  # the share of a regime's rows in one run, at which the others have not shown it
_LINKED = 0.3  # the correlation at which one signal's departure may bring another's
_CONSTANT = 1e-3  # of its size: the least move of a signal that never moved


@dataclass(frozen=True)
class Normal:
    """Of p signals in k regimes."""

    recipe: Recipe
    terms: Terms
    regressions: Regressions
    deviations: np.ndarray  # (k, 4, p) of the held-out residuals
    limits: Limits
    linked: np.ndarray  # (p, p) whether two signals are correlated, or one helps predict the other
    patience: int  # the quiet rows after which an incident is over

    def weights(self, regime: int, kind: int = CONDITIONAL) -> np.ndarray:
        """(p, d) the slope of each signal on each term."""
        return _slopes(self.regressions, regime, kind)

    def partial_correlation(self, regime: int) -> np.ndarray:
        """(p, p) between levels, where either signal's regression holds the other."""
        deviations = self.regressions.deviations[regime, CONDITIONAL]
        halves = self.weights(regime)[:, : len(deviations)] * deviations / deviations[:, None]
        counts = (halves != 0).astype(int)
        return np.clip((halves + halves.T) / np.maximum(counts + counts.T, 1), -1.0, 1.0)


def learn_normal(recipe: Recipe, terms: Terms, table: pd.DataFrame, labels: np.ndarray) -> Normal:
    """From good data, and each row's regime."""
    readings, index, paces = table[recipe.names].to_numpy(), table.index, paces_of(table.index)
    breaks = recipe.breaks(index, paces, table.attrs.get("runs", []))
    ages, pieces, parts = ages_of(breaks), _pieces(*readings.shape), []
    for piece in pieces:
        known = slice(max(piece.start - terms.history - 1, 0), piece.stop)
        values = recipe.values(readings[known], readings[0] * np.nan, breaks[known], paces[known])
        parts.append(terms(values, ages[piece], index[piece]))
    rows, given = np.r_[*pieces], np.vstack(parts)
    runs, size = np.cumsum(breaks)[rows], len(recipe.names)
    # Holes are bridged for the regressions' sake alone. The limits come from what was read.
    filled, swings = _bridged(given), SWING * size + np.flatnonzero(terms.periods)
    means = _bridged(given[:, swings % size] - given[:, swings])
    filled[:, swings] = filled[:, swings % size] - means
    labels = _shared_regimes(filled[:, :size], labels[rows], runs)
    steps = np.array([coarseness(column) for column in given[:, :size].T])
    rounding = np.where(steps > 0, np.maximum(steps / np.sqrt(12), 1e-9), _CONSTANT)

    fitted, folds = fit_regimes(filled, labels, rounding), _folds(labels, runs)
    errors, regimes = np.empty((len(rows), 4, size)), labels.copy()
    for fold in np.unique(folds):
        out = folds == fold
        others = fit_regimes(filled[~out], labels[~out], rounding)
        regimes[out], found, weights = residuals(given[out], others, np.zeros(len(others.means)))
        errors[out] = found * weights
    squares = pd.DataFrame(errors.reshape(len(rows), -1) ** 2).groupby(regimes).mean()
    held_out = np.sqrt(squares.reindex(range(len(fitted.means))).to_numpy())
    deviations = np.fmax(held_out.reshape(fitted.deviations.shape), fitted.deviations)
    scores = errors / deviations[regimes]
    limits = learn_limits(scores, readings, labels * FOLDS + folds)

    within = np.nan_to_num(scores[:, MARGINAL])
    linked = np.abs(within.T @ within) > _LINKED * len(within)
    for regime in range(len(fitted.means)):
        linked |= _slopes(fitted, regime, CONDITIONAL)[:, :size] != 0
    memory = 1 + 2 * autocorrelations(within).sum(axis=0)  # rows to a fresh look at a level
    measurable = min(len(table) / 10, np.median(np.bincount(np.cumsum(breaks))[1:]) / 3)
    patience = max(SOON, min(np.median(memory), measurable))
    return Normal(recipe, terms, fitted, deviations, limits, linked | linked.T, int(patience))


def _bridged(rows: np.ndarray) -> np.ndarray:
    return np.array(pd.DataFrame(rows).interpolate(limit_direction="both").fillna(0.0))


def _slopes(fitted: Regressions, regime: int, kind: int) -> np.ndarray:
    picks = fitted.picks[regime, kind]
    slopes = np.zeros((len(picks), fitted.means.shape[1]))
    np.add.at(slopes, (np.arange(len(picks))[:, None], picks), fitted.slopes[regime, kind])
    return slopes


def _pieces(count: int, signals: int) -> list[slice]:
    length = max(_MOST_CELLS // signals // _PIECES, _SHORTEST_PIECE)
    if count <= length * _PIECES:
        return [slice(0, count)]
    starts = np.linspace(0, count - length, _PIECES, dtype=int)
    return [slice(start, start + length) for start in starts]


def _shared_regimes(values: np.ndarray, labels: np.ndarray, runs: np.ndarray) -> np.ndarray:
    """A state that is most of one run and in no other is how runs differ, so it joins the nearest.

    So does one with too few rows to learn from.
    """
    runs = pd.factorize(runs)[0]
    while (labels := pd.factorize(labels)[0]).max():
        counts = np.zeros((labels.max() + 1, runs.max() + 1))
        np.add.at(counts, (labels, runs), 1)
        most, rows = counts.max(axis=1), counts.sum(axis=1)
        own = (most > _CONFINED * rows) & (most > counts.sum(axis=0)[counts.argmax(axis=1)] / 2)
        # A run that is nearly the whole reference has no others to differ from.
        own &= counts.sum(axis=0).max() < _CONFINED * len(labels)
        if not (joining := own | (rows < _FEWEST_ROWS)).any():
            break
        means = pd.DataFrame(values).groupby(labels).mean().to_numpy()
        distances = np.sum((means[:, None] - means) ** 2, axis=2)
        distances[np.eye(len(means), dtype=bool) | ~joining[:, None]] = np.inf
        leaving, nearest = np.unravel_index(distances.argmin(), distances.shape)
        labels = np.where(labels == leaving, nearest, labels)
    return labels


def _folds(labels: np.ndarray, runs: np.ndarray) -> np.ndarray:
    """Of each regime: whole runs where it has several, and otherwise stretches of time."""
    folds = np.empty_like(labels)
    for regime in range(labels.max() + 1):
        rows = np.flatnonzero(labels == regime)
        own = pd.factorize(runs[rows])[0]
        by_run = own.max() > 1 and np.bincount(own % FOLDS).max() <= len(rows) / 2
        folds[rows] = own % FOLDS if by_run else np.arange(len(rows)) * FOLDS // len(rows)
    return folds
