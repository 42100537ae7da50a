"""What is normal: each signal given the others and the past, in each regime; and its limits."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tvgl.changes.correlations import autocorrelations
from tvgl.data.prepare.missing import seen_mean
from tvgl.models.sensors.cleaning import coarseness
from tvgl.monitoring.charts import Limits, learn_limits
from tvgl.monitoring.recipe import NOW, SWING, Recipe
from tvgl.monitoring.regressions import MARGINAL, Regressions, residuals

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
    regimes: list[Regressions]
    deviations: np.ndarray  # (k, 4, p) of the held-out residuals
    limits: Limits
    linked: np.ndarray  # (p, p) whether two signals are correlated, or one helps predict the other
    patience: int  # the quiet rows after which an incident is over


def learn_normal(recipe: Recipe, table: pd.DataFrame, labels: np.ndarray) -> Normal:
    """From good data, and each row's regime."""
    readings, size = table[recipe.names].to_numpy(), len(recipe.names)
    breaks = recipe.breaks(table.index, table.attrs.get("runs", []))
    pieces, parts = _pieces(*readings.shape), []
    for piece in pieces:
        known = slice(max(piece[0] - recipe.history, 0), piece[-1] + 1)
        parts.append(
            recipe.terms(table.index[known], readings[known], breaks[known], len(piece))[0]
        )
    rows, given = pieces.ravel(), np.vstack(parts)
    runs = np.cumsum(breaks)[rows]
    # Holes are bridged for the regressions' sake alone. The limits come from what was read.
    filled, swings = _bridged(given), slice(SWING * size, (SWING + 1) * size)
    cyclic = np.isfinite(given[:, swings]).any(axis=0)
    filled[:, swings] = cyclic * (filled[:, :size] - _bridged(given[:, :size] - given[:, swings]))
    labels = _shared_regimes(filled[:, :size], labels[rows], runs)
    steps = np.array([coarseness(column) for column in given[:, :size].T])
    rounding = np.where(steps > 0, np.maximum(steps / np.sqrt(12), 1e-9), _CONSTANT)

    def fitted(some: np.ndarray | bool) -> list[Regressions]:
        return [Regressions(filled[some & (labels == k)], rounding) for k in np.unique(labels)]

    regimes, folds = fitted(True), _folds(labels, runs)
    errors, judged = np.empty((len(rows), 4, size)), labels.copy()
    for out in np.unique(folds)[:, None] == folds:
        judged[out], found, weights = residuals(given[out], fitted(~out), np.zeros(len(regimes)))
        errors[out] = found * weights
    held_out = [np.sqrt(seen_mean(errors[judged == k] ** 2)) for k in range(len(regimes))]
    deviations = np.maximum(held_out, [each.deviations for each in regimes])
    scores = errors / deviations[judged]
    limits = learn_limits(scores, readings, labels * FOLDS + folds)

    within = np.nan_to_num(scores[:, MARGINAL])
    linked = np.abs(within.T @ within) > _LINKED * len(within)
    linked |= np.any([each.slopes()[:, NOW] for each in regimes], axis=0)
    memory = 1 + 2 * autocorrelations(within).sum(axis=0)  # rows to a fresh look at a level
    measurable = min(len(table) / 10, np.median(np.bincount(np.cumsum(breaks))[1:]) / 3)
    patience = max(SOON, min(np.median(memory), measurable))
    return Normal(recipe, regimes, deviations, limits, linked | linked.T, int(patience))


def _bridged(rows: np.ndarray) -> np.ndarray:
    return np.array(pd.DataFrame(rows).interpolate(limit_direction="both").fillna(0.0))


def _pieces(count: int, signals: int) -> np.ndarray:
    """(pieces, rows) that are learnt from."""
    length = max(_MOST_CELLS // signals // _PIECES, _SHORTEST_PIECE)
    if count <= length * _PIECES:
        return np.arange(count)[None]
    return np.linspace(0, count - length, _PIECES, dtype=int)[:, None] + np.arange(length)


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
