"""The paper's own splitting (its section 4) in plain NumPy, as a baseline."""

from collections.abc import Iterator

import numpy as np

from benchmarks.speed.problems import Case
from tvgl.engine.arrays import Array


def iterates(case: Case, penalty: str, rho: float) -> Iterator[Array]:
    """Each Θₜ has a sparse copy, and a copy on each link that it touches."""
    T, p, _ = case.S.shape
    copies = np.full((T, 1, 1), 3.0)
    copies[[0, -1]] = 2
    sparse, sparse_dual = np.tile(np.eye(p), (T, 1, 1)), np.zeros_like(case.S)
    left, right = sparse[:-1], sparse[1:]
    left_dual, right_dual = np.zeros((2, T - 1, p, p))
    threshold = case.lam / rho * (1 - np.eye(p))
    while True:
        total = sparse - sparse_dual
        total[:-1] += left - left_dual
        total[1:] += right - right_dual
        values, vectors = np.linalg.eigh(rho * (total + total.swapaxes(1, 2)) / 2 - case.S)
        stiffness = rho * copies[:, 0]
        values = (values + np.sqrt(values**2 + 4 * stiffness)) / (2 * stiffness)
        theta = (vectors * values[:, None]) @ vectors.swapaxes(1, 2)
        sparse = _soft(theta + sparse_dual, threshold)
        before, after = theta[:-1] + left_dual, theta[1:] + right_dual
        change = _prox(after - before, 2 * case.beta / rho, penalty)
        left, right = (before + after - change) / 2, (before + after + change) / 2
        sparse_dual += theta - sparse
        left_dual, right_dual = before - left, after - right
        yield sparse


def _soft(values: Array, threshold: Array | float) -> Array:
    return values - np.clip(values, -threshold, threshold)


def _prox(change: Array, strength: float, penalty: str) -> Array:
    if penalty == "l1":
        return _soft(change, strength)
    if penalty == "laplacian":
        return change / (1 + 2 * strength)
    norms = np.linalg.norm(change, axis=1, keepdims=True)
    return change * (1 - strength / np.maximum(norms, strength))
