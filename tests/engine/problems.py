"""Small simulated problems for the engine's tests."""

import numpy as np

PENALTIES = ["l1", "l2", "laplacian", "linf", "node"]


def shifting_rows(slices=6, signals=4, rows=15, seed=0):
    """(slices, rows, signals) with unit variances, mixed differently in each half."""
    rng = np.random.default_rng(seed)
    data = rng.standard_normal((slices, rows, signals))
    for half in np.array_split(data, 2):
        links = rng.random((signals, signals)) < min(0.4, 2 / signals)
        half[:] = half @ (np.eye(signals) + rng.normal(size=links.shape) * links)
    return data / np.sqrt((data**2).mean(axis=(0, 1)))


def covariances(rows):
    return np.einsum("tni,tnj->tij", rows, rows) / rows.shape[1]


def shifting(*args, **kwargs):
    return covariances(shifting_rows(*args, **kwargs))


def assert_valid(solution, tol=1e-4):
    assert solution.converged
    assert 0 <= solution.gap <= tol
    assert np.array_equal(solution.precision, solution.precision.swapaxes(1, 2))
    np.linalg.cholesky(solution.precision)
