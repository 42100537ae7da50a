"""A Gaussian for each of k states, over n rows of d features with holes."""

import math
from typing import NamedTuple

import numpy as np

from tvgl.engine.jit import kernel

_SHRINK = 0.2  # rows of the pooled covariance that each state is given, for each feature


class Gaussians(NamedTuple):
    counts: np.ndarray  # (k, d) of the values seen
    means: np.ndarray  # (k, d)
    factors: np.ndarray  # (k, d, d) Cholesky's, of the covariances

    def costs(self) -> np.ndarray:
        """(k,) the negative log-likelihood of each state's own rows, less a constant."""
        return np.sum(self.counts * np.log(np.diagonal(self.factors, axis1=1, axis2=2)), axis=1)


def moments(rows: np.ndarray, labels: np.ndarray) -> np.ndarray:
    """(k, 3, d, d) each pair's count, sum and sum of products. Merged states' moments add up."""
    found = np.empty((labels.max() + 1, 3, rows.shape[1], rows.shape[1]))
    for state in range(len(found)):
        own = rows[labels == state]
        seen = np.isfinite(own)
        own, weights = np.where(seen, own, 0.0), seen.astype(float)
        found[state] = weights.T @ weights, own.T @ weights, own.T @ own
    return found


def estimate(sums: np.ndarray, ridge: np.ndarray, among: np.ndarray | None = None) -> Gaussians:
    """Each covariance is shrunk towards that pooled over `among` or over `sums`."""
    among, prior = sums if among is None else among, _SHRINK * sums.shape[-1]
    pooled = _scatter(among).sum(axis=0) / np.maximum(among[:, 0].sum(axis=0), 1)
    covariances = (_scatter(sums) + prior * pooled) / (sums[:, 0] + prior)
    try:
        factors = np.linalg.cholesky(covariances + np.diag(ridge))
    except np.linalg.LinAlgError:  # Pairs that were seen on different rows can disagree.
        values, vectors = np.linalg.eigh(covariances)
        factors = np.linalg.cholesky(
            vectors * np.abs(values)[:, None] @ vectors.swapaxes(1, 2) + np.diag(ridge)
        )
    counts, totals = (np.diagonal(sums[:, part], axis1=1, axis2=2) for part in range(2))
    return Gaussians(counts, totals / np.maximum(counts, 1), factors)


def _scatter(sums: np.ndarray) -> np.ndarray:
    return sums[:, 2] - sums[:, 1] * sums[:, 1].swapaxes(1, 2) / np.maximum(sums[:, 0], 1)


def whitened(rows: np.ndarray, labels: np.ndarray, states: Gaussians) -> np.ndarray:
    """(n, d) each row in the standard coordinates of its own state."""
    found = np.empty_like(rows)
    for state, (mean, factor) in enumerate(zip(states.means, states.factors, strict=True)):
        own = labels == state
        found[own] = np.nan_to_num(rows[own] - mean) @ np.linalg.inv(factor).T
    return np.where(np.isfinite(rows), found, np.nan)


def row_costs(rows: np.ndarray, states: Gaussians) -> np.ndarray:
    """(n, k) negative log-likelihoods."""
    spreads = np.diagonal(states.factors, axis1=1, axis2=2).T
    arrays = states.means.T, states.factors.transpose(1, 2, 0), 1 / spreads, np.log(spreads)
    return _row_costs(rows, *map(np.ascontiguousarray, arrays))


@kernel
def _row_costs(
    rows: np.ndarray, means: np.ndarray, factors: np.ndarray, own: np.ndarray, logs: np.ndarray
) -> np.ndarray:
    """Forward substitution, with states last. A hole's variance passes to the features after it."""
    size, count = means.shape
    costs, white = np.zeros((len(rows), count)), np.empty((size, count))
    error, unknown = np.empty(count), np.empty(count)
    for row in range(len(rows)):
        holed = False
        for i in range(size):
            if np.isnan(rows[row, i]):
                holed = True
                continue
            for k in range(count):
                error[k], unknown[k] = rows[row, i] - means[i, k], 0.0
            for j in range(i):
                if holed and np.isnan(rows[row, j]):
                    for k in range(count):
                        unknown[k] += (factors[i, j, k] * own[i, k]) ** 2
                else:
                    for k in range(count):
                        error[k] -= factors[i, j, k] * white[j, k]
            for k in range(count):
                white[i, k] = error[k] * own[i, k] / (1 + unknown[k])
                costs[row, k] += logs[i, k] + white[i, k] * error[k] * own[i, k] / 2
            for k in range(count if holed else 0):
                costs[row, k] += math.log1p(unknown[k]) / 2
    return costs


@kernel
def viterbi(costs: np.ndarray, penalties: np.ndarray) -> np.ndarray:
    """(n,) the labels of least total cost, where a switch into row t costs `penalties[t]`."""
    length, count = costs.shape
    totals, stays = np.zeros(count), np.empty((length, count), dtype=np.bool_)
    labels = np.empty(length, dtype=np.int64)
    for row in range(length):
        labels[row] = np.argmin(totals)
        switching = totals[labels[row]] + penalties[row]
        for k in range(count):
            stays[row, k] = totals[k] <= switching
            totals[k] = min(totals[k], switching) + costs[row, k]
    state = np.argmin(totals)
    for row in range(length - 1, -1, -1):
        before = state if stays[row, state] else labels[row]
        labels[row], state = state, before
    return labels
