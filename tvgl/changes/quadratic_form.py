"""Whether the mean of a long vector changes, by the squared length of the change.

The null is a scaled χ², fitted by three cumulants to batches of rows about each side's own mean. So
it holds with heavy tails, with memory, and with more entries than rows.
"""

import math
from itertools import pairwise

import numpy as np

_BATCHES = 40  # on each side
_CHUNK_ENTRIES = 1 << 21


def mean_change_evidence(left: np.ndarray, right: np.ndarray, cut: int) -> float:
    """−log p, where row t's vector is the outer product of `left[t]` and `right[t]`."""
    count = len(left)
    first, second = (
        np.linspace(a, b, min(_BATCHES, (b - a) // 2) + 1).round().astype(int)
        for a, b in ((0, cut), (cut, count))
    )
    bounds = np.append(first, second[1:])
    after = bounds[:-1] >= cut
    weights, same = np.where(after, 1 / (count - cut), -1 / cut), after[:, None] == after
    products, batches = batch_products(left, right, bounds), same.sum(axis=1)
    centring = np.eye(len(after)) - np.diff(bounds)[:, None] * same * np.abs(weights)
    centring *= (np.abs(weights) * np.sqrt(batches / (batches - 1)))[:, None]
    return _evidence(weights @ products @ weights, centring @ products @ centring.T, same)


def batch_products(left: np.ndarray, right: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """Inner products of the batches' sums of outer products."""
    if len(left) ** 2 < len(bounds) * left.shape[1] * right.shape[1]:  # Rows are then the fewer.
        by_row = left @ left.T
        by_row *= by_row if right is left else right @ right.T
        members = np.diff(np.arange(len(left)) < bounds[:, None], axis=0).astype(by_row.dtype)
        return (members @ by_row @ members.T).astype(float)
    products = np.zeros((len(bounds) - 1,) * 2)
    step = max(1, _CHUNK_ENTRIES // (len(products) * right.shape[1]))
    for first in range(0, left.shape[1], step):
        some = left[:, first : first + step]
        sums = np.stack([(some[a:b].T @ right[a:b]).ravel() for a, b in pairwise(bounds)])
        products += sums @ sums.T
    return products


def _evidence(length: float, noise: np.ndarray, same: np.ndarray) -> float:
    """`noise` holds the inner products of the independent terms whose sum has that `length`."""
    from scipy.special import fdtrc  # slow to import

    own, batches = np.diag(noise), same.sum(axis=1)
    # Centring makes the terms of one side oppose each other a little.
    opposed = (own[:, None] + own - (same @ own / batches)[:, None]) / np.maximum(batches - 2, 1)
    cross = noise + same * opposed
    np.fill_diagonal(cross, 0.0)
    mean, second = own.sum(), np.sum(cross**2)
    if not min(mean, second) > 1e-200:
        return -math.inf
    third = max(float(np.sum(cross @ cross * cross)), second**2 / mean)
    scale = min(third / second, math.sqrt(second))
    freedom, terms = second / scale**2, mean**2 / np.sum(own**2)
    ratio = max((length - mean) / scale / freedom + 1, 0.0)
    return for_a_scan(-math.log(max(fdtrc(freedom, freedom * terms, ratio), 1e-300)))


def for_a_scan(evidence: float) -> float:
    """The best of nearby cuts exceeds any one of them, by Siegmund's factor."""
    return evidence - math.log(max(2 * evidence, 1.0))
