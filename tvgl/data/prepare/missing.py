"""Covariances from rows with holes, such that a hole does not look like a change.

Filling a hole with zeros, the mean or the last value collapses the signal's variance, and the
network jumps at both ends of it. Instead, a missing value contributes what it is expected to,
variance included, given the rest of its row and the covariance seen at nearby times. This is
the E step of EM, so each slice's matrix stays positive semidefinite.
"""

from collections.abc import Iterator

import numpy as np

MOST_BLOCKS = 32
MOST_BLOCK_ENTRIES = 10_000_000


def seen_mean(rows: np.ndarray) -> np.ndarray:
    """Over the first axis, of the values that are there; 0 where none is."""
    return np.nansum(rows, axis=0) / np.maximum(np.isfinite(rows).sum(axis=0), 1)


def complete(values: np.ndarray, bounds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each slice's second moments (T, p, p), and the rows (n, p) without NaN.

    The rows are for resampling: holes hold seeded draws, which vary as real values would.
    """
    missing = np.isnan(values)
    signals = values.shape[1]
    sums = np.zeros((len(bounds) - 1, signals, signals))
    expected = rows = values
    if missing.any():
        expected = np.where(missing, 0.0, values)
        rows = np.zeros_like(values)  # At first only the draws.
        slice_of_row = np.repeat(np.arange(len(sums)), np.diff(bounds))
        random = np.random.default_rng(0)
        for block, precision in _local_precisions(expected, missing):
            for alike, hole, spread in fill_holes(expected[block], missing[block], precision):
                alike += block.start
                draws = random.standard_normal((len(alike), len(hole)))
                rows[np.ix_(alike, hole)] = draws @ np.linalg.cholesky(spread).T
                slices, counts = np.unique(slice_of_row[alike], return_counts=True)
                sums[np.ix_(slices, hole, hole)] += counts[:, None, None] * spread
        rows += expected
    for total, start, stop in zip(sums, bounds[:-1], bounds[1:], strict=True):
        part = expected[start:stop]
        total += part.T @ part
        total /= stop - start
    return sums, rows


def fill_holes(
    zeroed: np.ndarray, missing: np.ndarray, precision: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Put expected values in place of the zeros. Yields rows, their hole and its covariance."""
    for alike, hole in alike_in_marks(missing):
        spread = np.linalg.inv(precision[np.ix_(hole, hole)])
        spread = (spread + spread.T) / 2
        zeroed[np.ix_(alike, hole)] = -zeroed[alike] @ precision[:, hole] @ spread
        yield alike, hole, spread


def alike_in_marks(marked: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The rows that have any True, grouped by the columns in which: (rows, columns) a group."""
    groups: dict[bytes, list[int]] = {}
    for row in np.flatnonzero(marked.any(axis=1)).tolist():
        groups.setdefault(marked[row].tobytes(), []).append(row)
    for alike in groups.values():
        yield np.array(alike), np.flatnonzero(marked[alike[0]])


def _local_precisions(
    zeroed: np.ndarray, missing: np.ndarray
) -> Iterator[tuple[slice, np.ndarray]]:
    """For each block of rows with a hole, the inverse covariance of the time around it.

    `zeroed` is read before the first is yielded, and may then be filled.
    """
    rows, signals = zeroed.shape
    count = int(np.clip(MOST_BLOCK_ENTRIES // signals**2, 1, min(MOST_BLOCKS, rows)))
    blocks = [slice(part[0], part[-1] + 1) for part in np.array_split(np.arange(rows), count)]
    moments = np.empty((count, 3, signals, signals))
    for moment, block in zip(moments, blocks, strict=True):
        part, seen = zeroed[block], 1.0 - missing[block]
        moment[:] = part.T @ part, (part**2).T @ seen, seen.T @ seen
    reach = max(rows / 8, 10 * signals)
    for position, block in enumerate(blocks):
        if missing[block].any():
            # Exponential weights keep their proportions beyond the last value seen,
            # so the estimate holds still through a gap of any length.
            weights = np.exp(-np.abs(np.arange(count) - position) * rows / count / reach)
            products, squares, pairs = np.tensordot(weights, moments, axes=1)
            yield block, _precision(products, squares, pairs, min(rows, 2 * reach))


def _precision(
    products: np.ndarray, squares: np.ndarray, pairs: np.ndarray, rows: float
) -> np.ndarray:
    tiny = 1e-12
    correlation = products / np.maximum(np.sqrt(squares * squares.T), tiny)
    np.fill_diagonal(correlation, 1.0)
    eigenvalues, vectors = np.linalg.eigh(correlation)
    # Pairs seen at different times can disagree; the most negative eigenvalue shows by how much.
    floor = max(0.005, -eigenvalues[0], min(0.5, (len(pairs) / rows) ** 2))
    inverse = (vectors / np.maximum(eigenvalues, floor)) @ vectors.T
    # The floor adds variance, which would show as a step at the ends of a hole.
    inflation = vectors**2 @ np.maximum(eigenvalues, floor)
    variances = np.maximum(np.diag(squares) / np.maximum(np.diag(pairs), tiny), 1e-4)
    scale = np.sqrt(inflation / variances)
    return inverse * np.outer(scale, scale)
