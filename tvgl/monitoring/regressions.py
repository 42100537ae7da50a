"""Each signal's sparse regressions in each regime: the rows of a precision matrix, one by one.

This is Meinshausen and Bühlmann's neighbourhood selection, by forward selection and BIC, with
autocorrelated rows counted for what they are worth.
"""

import math

import numpy as np

from tvgl.changes.correlations import autocorrelation_time
from tvgl.engine.jit import kernel
from tvgl.monitoring.recipe import BLOCKS, NOW, SWING

# What is given: its cycles alone; the other readings too; and also the past.
MARGINAL, CONDITIONAL, INNOVATION, STEP = range(4)
_MOST_TERMS, _ROWS_A_TERM = 10, 8
_BATCH_PAIRS = 8_000  # of signals, whose terms are selected at a time and stay in the cache
_RIDGE = 0.01  # of the variance of a signal's steps
_FLOOR = 0.05  # of a signal's deviation in its regime: no linear relation holds more finely
_TAILS = 4.0  # the degrees of freedom by which rows are given to regimes
_WILDEST = 1e18  # deviations, whose square single precision still holds
_SWITCH = 10.0  # the price of a change of regime, in log-likelihood


class Regressions:
    """One regime's: 3 kinds for each of p signals, on up to s of d terms."""

    def __init__(self, terms: np.ndarray, rounding: np.ndarray) -> None:
        """From (n, d) finite terms. `rounding` (p,) is each signal's least deviation."""
        from scipy.sparse import csr_array  # slow to import

        size, self.means = len(rounding), terms.mean(axis=0)
        centred = terms - self.means
        covariance = centred.T @ (centred / len(terms))
        steps = terms[:, :size] - terms[:, size : 2 * size]
        ridge = np.full(len(covariance), 1e-6)
        ridge[: BLOCKS * size] = np.tile(_RIDGE * _spread(steps) ** 2 + rounding**2, BLOCKS)
        covariance[np.diag_indices_from(covariance)] += ridge
        memory = np.full(len(covariance), np.inf)
        memory[:size] = autocorrelation_time(terms[:, :size])
        # Innovations have no memory.
        worth = len(terms) / memory, len(terms) / memory, np.full(len(memory), len(terms))
        most = min(_MOST_TERMS, len(terms) // _ROWS_A_TERM)
        kinds = zip(_allowed(size, len(memory)), worth, strict=True)
        batches = np.array_split(np.arange(size), size**2 // _BATCH_PAIRS + 1)
        picks = [_select(covariance, some, *kind, most) for kind in kinds for some in batches]
        self._picks = np.vstack(picks)  # (3p, s)
        both = np.column_stack([self._picks, np.tile(np.arange(size), 3)])
        self._moments = covariance[both[:, :, None], both[:, None]]
        used = self._picks >= 0
        slopes, variances = _regress(self._moments, used)
        places = np.nonzero(used)[0], self._picks[used]
        self._slopes = csr_array((slopes[used], places), (3 * size, len(memory)))
        own = np.sqrt(variances).reshape(3, size)
        own[CONDITIONAL] = np.maximum(own[CONDITIONAL], _FLOOR * _spread(terms[:, :size]))
        self.deviations = np.vstack([own, np.hypot(steps.std(axis=0), rounding)])  # (4, p)

    def slopes(self, kind: int = CONDITIONAL) -> np.ndarray:
        """(p, BLOCKS, p) of each signal on each block of terms."""
        size = self.deviations.shape[1]
        own = self._slopes[kind * size : (kind + 1) * size, : BLOCKS * size]
        return own.toarray().reshape(size, BLOCKS, size)

    def partial_correlation(self) -> np.ndarray:
        """(p, p) between levels, where either signal's regression holds the other."""
        deviations = self.deviations[CONDITIONAL]
        halves = self.slopes()[:, NOW] * deviations / deviations[:, None]
        return np.clip((halves + halves.T) / np.where(halves * halves.T, 2, 1), -1.0, 1.0)

    def residuals(self, terms: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(n, 4, p) and the weights that they deserve.

        A regression that lacks a term does without it, and weighs less by the variance it gains.
        """
        size, most = self.deviations.shape[1], self._picks.shape[1]
        centred, now = (terms - self.means).T, terms.T[:size]
        predicted, weights = self._slopes @ centred, np.ones((4 * size, len(terms)))
        if (lacking := np.isnan(predicted) & np.tile(np.isfinite(now), (3, 1))).any():
            which, rows = np.nonzero(lacking)
            given = centred[self._picks[which], rows[:, None]]
            seen = np.isfinite(given) & (self._picks[which] >= 0)
            patterns = (which << most) + seen @ (1 << np.arange(most))
            _, firsts, alike = np.unique(patterns, return_index=True, return_inverse=True)
            slopes, variances = _regress(self._moments[which[firsts]], seen[firsts])
            predicted[which, rows] = np.nansum(slopes[alike] * given, axis=1)
            weights[which, rows] = (self.deviations.flat[which] ** 2 / variances[alike]).clip(max=1)
        errors = np.empty((4, *now.shape))
        np.subtract(centred[:size], predicted.reshape(3, size, -1), out=errors[:STEP])
        errors[STEP] = now - terms.T[size : 2 * size]
        return errors.transpose(2, 0, 1), weights.T.reshape(-1, 4, size)

    def costs(self, errors: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """(n,) the negative log-likelihood of the `residuals` that do without the past."""
        single = np.float32  # whose logarithms are several times quicker
        spreads = self.deviations[:INNOVATION].astype(single)
        spreads = spreads / np.sqrt(weights[:, :INNOVATION], dtype=single)
        sizes = np.abs(errors[:, :INNOVATION] / spreads).clip(max=_WILDEST).astype(single)
        costs = (_TAILS + 1) / 2 * np.log(1 + sizes**2 / _TAILS) + np.log(spreads)
        return costs.sum(axis=(1, 2), where=~np.isnan(costs)).astype(float)


def residuals(
    terms: np.ndarray, regimes: list[Regressions], totals: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each row's regime (n,), and its `Regressions.residuals` there. `totals` as for `_forward`."""
    found = [each.residuals(terms) for each in regimes]
    labels, (errors, weights) = np.zeros(len(terms), dtype=int), found[0]
    if len(regimes) > 1:
        costs = [each.costs(*own) for each, own in zip(regimes, found, strict=True)]
        labels = _forward(np.column_stack(costs), totals)
    for regime, own in enumerate(found[1:], 1):
        rows = labels == regime
        errors[rows], weights[rows] = own[0][rows], own[1][rows]
    return labels, errors, weights


@kernel
def _forward(costs: np.ndarray, totals: np.ndarray) -> np.ndarray:
    """Viterbi's forward pass, whose `totals` (k,) are carried on in place."""
    labels = np.empty(len(costs), np.int64)
    for row in range(len(costs)):
        lowest = totals.min()
        for k in range(len(totals)):
            totals[k] = min(totals[k] - lowest, _SWITCH) + costs[row, k]
        labels[row] = np.argmin(totals)
    return labels


def _spread(rows: np.ndarray) -> np.ndarray:
    """The median absolute deviation, scaled to the standard one."""
    return np.median(np.abs(rows - np.median(rows, axis=0)), axis=0) / 0.6745


def _allowed(size: int, width: int) -> list[np.ndarray]:
    """(p, d) for each kind, the terms that a signal may be predicted from."""
    block, signal = np.divmod(np.arange(width), size)
    calendar, own = block >= BLOCKS, signal == np.arange(size)[:, None]
    conditional = calendar | ((block == NOW) & ~own)
    # A swing holds the reading itself.
    past = (block > NOW) & (block < SWING)
    return [calendar | ((block == SWING) & own), conditional, conditional | past]


def _select(
    covariance: np.ndarray, signals: np.ndarray, allowed: np.ndarray, worth: np.ndarray, most: int
) -> np.ndarray:
    """(signals, most) by orthogonal least squares, and −1 after the best point along its way.

    `worth` (d,) counts each term's independent rows. A pair has the larger count.
    """
    allowed = allowed[signals]
    terms = np.union1d(np.flatnonzero(allowed.any(axis=0)), 0)  # A lone signal may have none.
    whole, variance = np.diag(covariance)[terms], np.diag(covariance)[signals]
    # What the picks so far leave: of each term's variance, and of its covariance with the signal.
    left, shared = allowed[:, terms] * whole, covariance[np.ix_(signals, terms)]
    picks, totals = np.empty((most, len(signals)), dtype=int), np.zeros((most + 1, len(signals)))
    basis, price = np.empty((most, *left.shape)), 2 * math.log(len(covariance))
    for step in range(most):
        left[left <= 1e-12 * whole] = np.inf
        best = np.arange(len(signals)), np.argmax(shared**2 / left, axis=1)
        picks[step], root = terms[best[1]], np.sqrt(left[best])[:, None]
        earlier = np.einsum("sp,spd->pd", basis[:step, *best], basis[:step])
        basis[step] = (covariance[picks[step]].take(terms, axis=1) - earlier) / root
        along = shared[best][:, None] / root
        before, variance = variance, np.maximum(variance - along[:, 0] ** 2, 1e-300)
        gain = np.maximum(worth[signals], worth[picks[step]]) * np.log(before / variance)
        totals[step + 1] = totals[step] + gain - price
        shared, left = shared - along * basis[step], left - basis[step] ** 2
    return np.where(np.arange(most)[:, None] < totals.argmax(axis=0), picks, -1).T


def _regress(moments: np.ndarray, used: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The slopes (m, s) of the last variable on those `used`, and the variance (m,) it keeps."""
    gram = np.where(used[:, :, None] & used[:, None], moments[:, :-1, :-1], np.eye(used.shape[1]))
    shared = moments[:, -1, :-1] * used
    slopes = np.linalg.solve(gram, shared[:, :, None])[:, :, 0]
    return slopes, np.maximum(moments[:, -1, -1] - np.sum(slopes * shared, axis=1), 1e-300)
