"""Each signal's sparse regressions in each regime: the rows of a precision matrix, one by one.

This is Meinshausen and Bühlmann's neighbourhood selection, by forward selection and BIC, with
autocorrelated rows counted for what they are worth.
"""

import math
from typing import NamedTuple

import numpy as np

from tvgl.changes.correlations import autocorrelation_time
from tvgl.engine.jit import kernel
from tvgl.monitoring.terms import BLOCKS, SWING

# What is given: its cycles alone; the other readings too; and also the past.
MARGINAL, CONDITIONAL, INNOVATION, STEP = range(4)
_MOST_TERMS, _ROWS_A_TERM = 10, 8
_RIDGE = 0.01  # of the variance of a signal's steps
_FLOOR = 0.05  # of a signal's deviation in its regime: no linear relation holds more finely
_TAILS = 4.0  # the degrees of freedom by which rows are given to regimes
_SWITCH = 10.0  # the price of a change of regime, in log-likelihood


class Regressions(NamedTuple):
    """For k regimes, 3 kinds and p signals, on up to s of d terms."""

    means: np.ndarray  # (k, d)
    counts: np.ndarray  # (k, 3, p) of the terms picked
    picks: np.ndarray  # (k, 3, p, s)
    slopes: np.ndarray  # (k, 3, p, s)
    moments: np.ndarray  # (k, 3, p, s + 1, s + 1) covariances of the picks, and then the signal
    deviations: np.ndarray  # (k, 4, p) of the residuals, and of the steps


def fit_regimes(terms: np.ndarray, labels: np.ndarray, rounding: np.ndarray) -> Regressions:
    """From (n, d) finite terms. `rounding` (p,) is each signal's least deviation."""
    each = [_fit(terms[labels == regime], rounding) for regime in range(labels.max() + 1)]
    return Regressions(*map(np.stack, zip(*each, strict=True)))


def _fit(terms: np.ndarray, rounding: np.ndarray) -> Regressions:
    size, means = len(rounding), terms.mean(axis=0)
    centred = terms - means
    covariance = centred.T @ centred / len(terms)
    steps = terms[:, :size] - terms[:, size : 2 * size]
    ridge = np.full(len(means), 1e-6)
    ridge[: BLOCKS * size] = np.tile(_RIDGE * _spread(steps) ** 2 + rounding**2, BLOCKS)
    covariance[np.diag_indices_from(covariance)] += ridge
    memory = np.full(len(means), np.inf)
    memory[:size] = autocorrelation_time(centred[:, :size])
    most = min(_MOST_TERMS, len(terms) // _ROWS_A_TERM)
    counts, picks = np.zeros((3, size), np.int64), np.zeros((3, size, _MOST_TERMS), np.int64)
    slopes, deviations = np.zeros(picks.shape), np.empty((4, size))
    moments = np.zeros((3, size, _MOST_TERMS + 1, _MOST_TERMS + 1))
    _select(covariance, len(terms), memory, most, counts, picks, slopes, moments, deviations)
    deviations[CONDITIONAL] = np.maximum(deviations[CONDITIONAL], _FLOOR * _spread(terms[:, :size]))
    deviations[STEP] = np.hypot(steps.std(axis=0), rounding)
    return Regressions(means, counts, picks, slopes, moments, deviations)


def _spread(rows: np.ndarray) -> np.ndarray:
    """The median absolute deviation, scaled to the standard one."""
    return np.median(np.abs(rows - np.median(rows, axis=0)), axis=0) / 0.6745


@kernel
def _select(
    covariance: np.ndarray,
    rows: int,
    memory: np.ndarray,
    most: int,
    counts: np.ndarray,
    picks: np.ndarray,
    slopes: np.ndarray,
    moments: np.ndarray,
    deviations: np.ndarray,
) -> None:
    """Orthogonal least squares, kept as far as the best point along its way."""
    size, width = counts.shape[1], len(covariance)
    basis, left, shared = np.empty((most, width)), np.empty(width), np.empty(width)
    for kind in range(3):
        for j in range(size):
            for i in range(width):
                barred = i == j or (kind == MARGINAL and i < size)
                barred |= kind != INNOVATION and size <= i < BLOCKS * size
                if SWING * size <= i < BLOCKS * size:  # It holds the reading itself.
                    barred = kind != MARGINAL or i != SWING * size + j
                left[i], shared[i] = 0.0 if barred else covariance[i, i], covariance[j, i]
            variance, total, highest, path = covariance[j, j], 0.0, 0.0, picks[kind, j]
            price = 2 * math.log(width)
            for step in range(most):
                best, gain = -1, 0.0
                for i in range(width):
                    if left[i] > 1e-12 * covariance[i, i] and shared[i] ** 2 > gain * left[i]:
                        best, gain = i, shared[i] ** 2 / left[i]
                if best < 0 or gain >= variance:
                    break
                worth = rows if kind == INNOVATION else rows / min(memory[j], memory[best])
                total -= worth * math.log(1 - gain / variance) + price
                variance, path[step] = variance - gain, best
                if total > highest:
                    highest, counts[kind, j] = total, step + 1
                basis[step] = covariance[best]
                for earlier in range(step):
                    for i in range(width):
                        basis[step, i] -= basis[earlier, i] * basis[earlier, best]
                root, along = math.sqrt(left[best]), shared[best] / left[best]
                for i in range(width):
                    shared[i] -= along * basis[step, i]
                    basis[step, i] /= root
                    left[i] -= basis[step, i] ** 2
                left[best] = 0.0
            count, block = counts[kind, j], moments[kind, j]
            for a in range(count + 1):
                for b in range(count + 1):
                    block[a, b] = covariance[
                        path[a] if a < count else j, path[b] if b < count else j
                    ]
            variance = _sweep(block, count, np.zeros(count), slopes[kind, j])
            deviations[kind, j] = math.sqrt(variance)


@kernel
def _sweep(block: np.ndarray, count: int, given: np.ndarray, slopes: np.ndarray) -> float:
    """Regress on the terms that are not NaN in `given`. Returns the variance that is left."""
    work = block[: count + 1, : count + 1].copy()
    for a in range(count):
        if not np.isnan(given[a]):
            for b in range(count + 1):
                factor = work[b, a] / work[a, a] if b != a else 0.0
                for c in range(a, count + 1):
                    work[b, c] -= factor * work[a, c]
    for a in range(count):
        slopes[a] = 0.0 if np.isnan(given[a]) else work[a, count] / work[a, a]
    return max(work[count, count], 1e-300)


@kernel
def residuals(
    terms: np.ndarray, fitted: Regressions, totals: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each row's regime (n,), its residuals there (n, 4, p), and the weights that they deserve.

    The regime is that of Viterbi's forward pass, whose `totals` (k,) are carried on in place.
    A regression that lacks a term does without it, and weighs less by the variance that it gains.
    """
    means, counts, picks, slopes, moments, deviations = fitted
    states, size = len(means), counts.shape[2]
    regimes = np.zeros(len(terms), np.int64)
    errors, weights = np.empty((len(terms), 4, size)), np.ones((len(terms), 4, size))
    given, others = np.empty(picks.shape[3]), np.empty(picks.shape[3])
    found, worth = np.empty((states, 3, size)), np.empty((states, 3, size))
    logs = np.log(deviations)
    for row in range(len(terms)):
        now, switching = terms[row], totals.min() + _SWITCH
        for turn in range(states + 1):
            # The innovation is needed only in the regime that the other two choose.
            k = turn if turn < states else np.argmin(totals)
            cost, product = 0.0, 1.0
            for kind in range(0 if turn < states else 2, 2 if turn < states else 3):
                for j in range(size):
                    count, predicted, weight = counts[k, kind, j], 0.0, 1.0
                    for a in range(count):
                        given[a] = now[picks[k, kind, j, a]] - means[k, picks[k, kind, j, a]]
                        predicted += slopes[k, kind, j, a] * given[a]
                    if np.isnan(predicted) and not np.isnan(now[j]):
                        variance = _sweep(moments[k, kind, j], count, given, others)
                        weight, predicted = min(deviations[k, kind, j] ** 2 / variance, 1.0), 0.0
                        for a in range(count):
                            predicted += others[a] * given[a] if others[a] else 0.0
                    error = now[j] - means[k, j] - predicted
                    found[k, kind, j], worth[k, kind, j] = error, weight
                    if states > 1 and not np.isnan(error):
                        product *= 1 + weight * (error / deviations[k, kind, j]) ** 2 / _TAILS
                        cost += logs[k, kind, j] - (math.log(weight) / 2 if weight < 1 else 0.0)
                        if product > 1e150:
                            cost, product = cost + (_TAILS + 1) / 2 * math.log(product), 1.0
            if turn < states:
                totals[k] = min(totals[k], switching) + cost + (_TAILS + 1) / 2 * math.log(product)
        regimes[row], lowest = k, totals.min()
        for other in range(states):
            totals[other] -= lowest
        for j in range(size):
            errors[row, STEP, j] = now[j] - now[size + j]
            for kind in range(3):
                errors[row, kind, j], weights[row, kind, j] = found[k, kind, j], worth[k, kind, j]
    return regimes, errors, weights
