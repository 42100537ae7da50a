"""Common factors: how many there are, and how to tell them from a sparse network."""

from dataclasses import dataclass

import numpy as np

MOST_FACTORS = 8  # that are chosen automatically
# A factor moves most signals, and far more than the directions that are left.
_DOMINANCE, _DOMINANCE_A_SIGNAL, _BREADTH = 5.0, 0.06, 0.15
_FOLLOWS, _FOLLOWERS = 0.25, 0.85
_CLEAR = 3.5  # standard errors, past which a partial correlation is taken for an edge
_ROUNDS = 8
_MOST_FOR_JOINT_FIT, _ROWS_A_SIGNAL = 150, 4
_LEAST_OWN_SHARE = 0.1
_LEADING = 0.8  # of the heaviest loading


@dataclass(frozen=True)
class Factors:
    """Rows of unit variance as `scores @ loadings.T` and a remainder that the scores miss."""

    loadings: np.ndarray  # (p, k)
    weights: np.ndarray  # (p, k): `rows @ weights` are the scores, uncorrelated with unit variance
    error: np.ndarray  # (k,) the share of each score's variance that is the rest's, not a factor's


def moves_as_one(rows: np.ndarray) -> bool:
    """Whether most signals go up and down with the sum of the others, as stocks do."""
    others = rows.sum(axis=1, keepdims=True) - rows
    spread = np.sqrt((rows**2).sum(axis=0) * (others**2).sum(axis=0)) + 1e-12
    following = (rows * others).sum(axis=0) / spread
    together = np.median(following) > _FOLLOWS and np.mean(following > 0) >= _FOLLOWERS
    return bool(together) and most_factors(rows.shape[1]) > 0


def most_factors(signals: int) -> int:
    """Any more could explain every correlation, and leave no network to find."""
    return sum((signals - count) ** 2 > signals + count for count in range(1, signals))


def count_factors(rows: np.ndarray) -> int:
    """The leading directions that are both strong and broad. An industry is not: it is kept."""
    count, signals = rows.shape
    most = min(MOST_FACTORS, most_factors(signals), count // 10)
    if not most:
        return 0
    strengths, directions = leading_directions(rows, most)
    left = (signals - np.cumsum(strengths)) / (signals - np.arange(1, most + 1))
    chance = 2 * (1 + np.sqrt(signals / count)) ** 2
    strong = strengths > left * max(_DOMINANCE, _DOMINANCE_A_SIGNAL * signals, chance)
    strong[0] |= moves_as_one(rows)
    broad = np.median(directions**2, axis=0) * signals > _BREADTH
    # The last that passes decides: one factor looks weak beside another that is still in.
    found = np.flatnonzero(strong & np.logical_and.accumulate(broad))
    return int(found[-1]) + 1 if len(found) else 0


def fit_factors(rows: np.ndarray, count: int) -> Factors:
    """Factor analysis of (n, p) rows of unit variance, with a rest that may have a network."""
    own = np.full(rows.shape[1], 0.5)
    for _ in range(3):
        strengths, directions = leading_directions(rows / np.sqrt(own), count)
        sizes = np.sqrt(np.outer(own, strengths))
        factors = Factors(directions * sizes, directions / sizes, np.minimum(1 / strengths, 1.0))
        own = np.maximum(1 - factors.loadings**2 @ (1 - factors.error), _LEAST_OWN_SHARE)
    # Among many signals an edge hardly bends the loadings, and few rows cannot tell that it does.
    if rows.shape[1] <= min(_MOST_FOR_JOINT_FIT, len(rows) / _ROWS_A_SIGNAL):
        return _beside_a_network(rows, factors)
    return factors


def _beside_a_network(rows: np.ndarray, factors: Factors) -> Factors:
    """Factor analysis takes part of every edge for a loading. This gives it back.

    The rows' precision is a sparse matrix less one of low rank, so fit each in turn to the other.
    """
    from scipy.linalg import eigh

    (count, signals), rank = rows.shape, len(factors.error)
    precision = np.linalg.inv(rows.T @ rows / count + 1e-3 * np.eye(signals))
    for _ in range(_ROUNDS):
        rest = precision + (factors.weights * (1 / factors.error - 1)) @ factors.weights.T
        noise = np.sqrt(np.outer(np.diag(rest), np.diag(rest)) / (count - signals))
        sparse = np.where(np.abs(rest) > _CLEAR * noise, rest, 0.0)
        strengths, loadings = eigh(sparse, precision, subset_by_index=(signals - rank, signals - 1))
        if strengths[0] <= 1:  # The network has explained a factor away.
            break
        factors = Factors(loadings[:, ::-1], precision @ loadings[:, ::-1], 1 / strengths[::-1])
    return factors


def heaviest_loadings(loadings: np.ndarray) -> list[np.ndarray]:
    """For each of k factors its own signals, once (p, k) loadings are rotated by varimax.

    Unrotated, the first factor is everything and the second a contrast, and neither has a name.
    """
    turned = loadings
    for _ in range(_ROUNDS * 4 if loadings.shape[1] > 1 else 0):
        left, _, right = np.linalg.svd(loadings.T @ (turned**3 - turned * np.mean(turned**2, 0)))
        turned = loadings @ left @ right
    sizes = np.abs(turned[:, np.argsort(-np.sum(turned**2, axis=0))])
    found = []
    for factor, column in enumerate(sizes.T):
        order = np.argsort(-column, kind="stable")
        own = (sizes[order].argmax(axis=1) == factor) & (column[order] > _LEADING * column.max())
        found.append(order[own] if own.any() else order[:1])
    return found


def leading_directions(rows: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The largest eigenvalues of the rows' second moments, and their (p, count) directions."""
    from scipy.linalg import eigh

    wide = rows.shape[1] > len(rows)
    moments = (rows @ rows.T if wide else rows.T @ rows) / len(rows)
    strengths, vectors = eigh(moments, subset_by_index=(len(moments) - count, len(moments) - 1))
    strengths, vectors = np.maximum(strengths[::-1], 1e-12), vectors[:, ::-1]
    return strengths, rows.T @ vectors / np.sqrt(strengths * len(rows)) if wide else vectors
