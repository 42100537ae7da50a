"""Quantities read off precision matrices."""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from tvgl.engine.sparse.stack import SparseStack, Stack

_CHUNK_ENTRIES = 1 << 20


def partial_correlation(precision: np.ndarray) -> np.ndarray:
    """(..., p, p) partial correlations, with ones on the diagonal."""
    scale = np.sqrt(np.diagonal(precision, axis1=-2, axis2=-1))
    # Subtracting from zero, unlike negating, leaves no −0.0 to be printed for an absent edge.
    partial = scale[..., :, None] * scale[..., None, :]
    np.subtract(0.0, np.divide(precision, partial, out=partial), out=partial)
    diagonal = np.arange(precision.shape[-1])
    partial[..., diagonal, diagonal] = 1.0
    return partial


def chunks(matrices: Stack) -> Iterator[slice]:
    """Runs of a (T, p, p) stack that are small enough for temporaries not to matter."""
    step = max(2, _CHUNK_ENTRIES // matrices.shape[1] ** 2)
    for first in range(0, len(matrices), step):
        yield slice(first, min(first + step, len(matrices)))


def changes(
    precision: Stack, view: Callable[[np.ndarray], np.ndarray] = np.asarray
) -> Iterator[tuple[slice, np.ndarray]]:
    """Chunk by chunk, the slices t ≥ 1 and the change of `view` from t − 1 into each.

    A sparse stack's repeats of one matrix are left out.
    """
    some = chunks(precision)
    if isinstance(precision, SparseStack):
        pairs = enumerate(pairwise(precision.values), 1)
        some = (slice(t, t + 1) for t, (was, now) in pairs if now is not was)
    for chunk in some:
        first = max(chunk.start, 1)
        yield slice(first, chunk.stop), np.diff(view(precision[first - 1 : chunk.stop]), axis=0)


def deviation(
    precision: Stack, view: Callable[[np.ndarray], np.ndarray] = np.asarray
) -> np.ndarray:
    """(T,) Frobenius norm of the change into each slice; zero for the first."""
    sizes = np.zeros(len(precision))
    for where, change in changes(precision, view):
        sizes[where] = np.sqrt(np.einsum("tij,tij->t", change, change))
    return sizes


def edge_counts(precision: Stack, signals: int | None = None) -> np.ndarray:
    """(T,) edges in each slice; given `signals`, as `edge_table` counts them under lags."""
    is_edge = np.triu(np.ones(precision.shape[1:], dtype=bool), 1)
    is_edge[signals or len(is_edge) :] = False
    if isinstance(precision, SparseStack):
        return np.array([np.count_nonzero(is_edge.flat[places]) for places in precision.entries])
    return np.concatenate([(precision[run][:, is_edge] != 0).sum(1) for run in chunks(precision)])


def edge_table(
    precision: np.ndarray,
    signals: list[str],
    tests: Callable[[np.ndarray, np.ndarray], dict[str, np.ndarray]] | None = None,
) -> pd.DataFrame:
    """The edges of one network, strongest first. `tests` of their two columns adds to the table.

    Columns past the signals are their lagged copies. A source then leads its target by `lag`
    rows; ties between two lagged copies are left out, since they repeat earlier ones.
    """
    now, other = np.nonzero(np.triu(precision, 1)[: len(signals)])
    lag, signal = np.divmod(other, len(signals))
    names = np.array(signals, dtype=object)
    edges = pd.DataFrame(
        {
            "source": names[np.where(lag, signal, now)],
            "target": names[np.where(lag, now, signal)],
            "partial_correlation": partial_correlation(precision)[now, other],
            "precision": precision[now, other],
            "lag": lag,
            **(tests(now, other) if tests else {}),
        }
    )
    return edges.sort_values(
        "partial_correlation", key=np.abs, ascending=False, kind="stable", ignore_index=True
    )
