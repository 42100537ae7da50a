"""Quantities read off precision matrices."""

from collections.abc import Callable, Iterator

import numpy as np

_CHUNK_ENTRIES = 1 << 20


def partial_correlation(precision: np.ndarray) -> np.ndarray:
    """(..., p, p) partial correlations, with ones on the diagonal."""
    scale = np.sqrt(np.diagonal(precision, axis1=-2, axis2=-1))
    # Subtracting from zero, unlike negating, leaves no −0.0 to be printed for an absent edge.
    partial = 0.0 - precision / (scale[..., :, None] * scale[..., None, :])
    diagonal = np.arange(precision.shape[-1])
    partial[..., diagonal, diagonal] = 1.0
    return partial


def chunks(matrices: np.ndarray) -> Iterator[slice]:
    """Runs of a (T, p, p) stack that are small enough for temporaries not to matter."""
    step = max(2, _CHUNK_ENTRIES // matrices[0].size)
    for first in range(0, len(matrices), step):
        yield slice(first, min(first + step, len(matrices)))


def changes(
    precision: np.ndarray, view: Callable[[np.ndarray], np.ndarray] = np.asarray
) -> Iterator[tuple[slice, np.ndarray]]:
    """Chunk by chunk, the slices t ≥ 1 and the change of `view` from t − 1 into each."""
    for chunk in chunks(precision):
        first = max(chunk.start, 1)
        yield slice(first, chunk.stop), np.diff(view(precision[first - 1 : chunk.stop]), axis=0)


def deviation(
    precision: np.ndarray, view: Callable[[np.ndarray], np.ndarray] = np.asarray
) -> np.ndarray:
    """(T,) Frobenius norm of the change into each slice; zero for the first."""
    sizes = np.zeros(len(precision))
    for where, change in changes(precision, view):
        sizes[where] = np.sqrt(np.einsum("tij,tij->t", change, change))
    return sizes


def edge_counts(precision: np.ndarray) -> np.ndarray:
    """(T,) number of edges in each slice."""
    return np.array([(np.count_nonzero(matrix) - len(matrix)) // 2 for matrix in precision])
