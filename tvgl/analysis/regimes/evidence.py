"""Whether states predict the next row better than one autoregression does.

Any smooth noise can be cut into stretches that differ in level. Its innovations cannot, so these
judge what the levels propose.
"""

import math

import numpy as np

from tvgl.analysis.regimes.features import LARGEST, RIDGE, Signals, mean_square
from tvgl.analysis.regimes.gaussians import estimate, moments

# Times log n, in twice the log-likelihood, for each state. Random walks gain about half of this,
# by the bias that Dickey and Fuller describe.
_LEVEL_PRICE = 1.5
_TERMS = 3  # of the regression


def levels_matter(signals: Signals, partitions: list[np.ndarray]) -> np.ndarray:
    """(p,) whether, in any partition, a signal is drawn to another level in each state."""
    length = len(signals.levels)
    price, pooled = _LEVEL_PRICE * math.log(length), _regress(signals, np.zeros(length, int))[0]
    gains = [_regress(signals, labels)[0] - price * (labels.max() + 1) for labels in partitions]
    return signals.has_memory & (np.max(gains, axis=0) > pooled)


def description_length(signals: Signals, by_level: np.ndarray, labels: np.ndarray) -> float:
    """In nats, of the innovations. A parameter costs 1, as in AIC, and a switch its date."""
    length, size = signals.levels.shape
    rows, ridge = signals.features(np.zeros(size, dtype=bool))
    if by_level.any():
        errors = _regress(signals, labels)[1] / np.sqrt(mean_square(signals.innovations))
        rows = np.where(by_level, np.clip(errors, -LARGEST, LARGEST), rows)
    further, terms = labels.max(), _TERMS * by_level.sum()
    apart = estimate(moments(rows, labels), ridge).costs().sum()
    apart += further * (size * (size + 3) / 2 + terms)
    # States that differ only in their levels need not pay for a covariance each.
    shared = estimate(moments(rows, np.zeros_like(labels)), ridge).costs().sum() + further * terms
    dates = further + np.count_nonzero(np.diff(labels))
    return min(apart, shared) + dates * math.log(length)


def _regress(signals: Signals, labels: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Regress each innovation, state by state, on the last level and on what was predicted.

    Returns (p,) twice the log-likelihood gained, and the (n, p) errors.
    """
    moves, levels = signals.innovations, signals.levels
    terms = np.stack([np.ones_like(moves), levels - signals.steps, levels - moves, moves], axis=2)
    seen = np.isfinite(terms).all(axis=2)
    terms[~seen] = 0.0
    floor = RIDGE * mean_square(moves)
    gains, errors = np.zeros(moves.shape[1]), np.empty_like(moves)
    for state in range(labels.max() + 1):
        own = terms[labels == state].swapaxes(0, 1)
        gram = own.swapaxes(1, 2) @ own
        slopes = np.linalg.pinv(gram[:, :-1, :-1], 1e-10, hermitian=True) @ gram[:, :-1, -1:]
        left = own[:, :, -1] - (own[:, :, :-1] @ slopes)[:, :, 0]
        counts = gram[:, 0, 0]
        least = floor * np.maximum(counts, 1)
        gains += counts * np.log((gram[:, -1, -1] + least) / (np.sum(left**2, axis=1) + least))
        errors[labels == state] = left.T
    return gains, np.where(seen, errors, np.nan)
