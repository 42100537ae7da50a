"""A scan statistic for a change in covariance, and its distribution when nothing changes.

The rows are grouped into units. A unit is summed up by its covariance, and all that the scan
needs is the matrix of inner products between those, so a resample costs the same for any number
of signals. Nothing is solved.
"""

import numpy as np

from tvgl.changes.correlations import shared_counts
from tvgl.changes.quadratic_form import batch_products
from tvgl.data.prepare.missing import fill_holes
from tvgl.data.prepare.ranks import normal_scores
from tvgl.models.autoregression import column_innovations

_FEWEST_UNITS, _MOST_UNITS = 100, 400
_LONGEST_DEPARTURE = 0.75  # as a quantile of all units' departures
_CHUNK_ENTRIES = 1 << 21


def unit_bounds(slice_bounds: np.ndarray) -> np.ndarray:
    """Row offsets of the units: slices, split if there are few and grouped if there are many."""
    count = len(slice_bounds) - 1
    if count > _MOST_UNITS:
        return slice_bounds[np.linspace(0, count, _MOST_UNITS + 1).round().astype(int)]
    parts = -(-_FEWEST_UNITS // count)
    positions = np.arange(count * parts + 1) / parts
    return np.unique(np.interp(positions, np.arange(count + 1), slice_bounds).round().astype(int))


def white_rows(rows: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Normal scores of the innovations, without their overall correlation and without holes."""
    scores = normal_scores(column_innovations(rows))
    missing, pairs, scores = np.isnan(scores), shared_counts(scores), np.nan_to_num(scores)
    values, vectors = np.linalg.eigh(scores.T @ scores / pairs.clip(1))
    # Shrinking keeps directions that the rows barely span from being blown up.
    values = np.maximum(values, 0) + max(len(values) / len(rows), 1e-3)
    # Draws from the unchanging network, since any constant would look like a shift.
    for alike, hole, spread in fill_holes(scores, missing, (vectors / values) @ vectors.T):
        noise = rng.standard_normal((len(alike), len(hole))) @ np.linalg.cholesky(spread).T
        scores[np.ix_(alike, hole)] += noise
    return scores @ (vectors / np.sqrt(values))


def unit_products(rows: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """Inner products of the units' departures from the overall covariance.

    A departure is scaled by the root of its unit's rows, which makes long and short units alike.
    The longest are cut back, or two freak units shuffled side by side would outweigh any shift.
    """
    counts = np.diff(bounds)
    centring = np.eye(len(counts)) - counts[:, None] / counts.sum()
    products = centring @ batch_products(rows, rows, bounds) @ centring.T
    lengths = np.sqrt(np.abs(np.diag(products)) / counts) + 1e-12
    scale = np.minimum(np.quantile(lengths, _LONGEST_DEPARTURE) / lengths, 1.0) / np.sqrt(counts)
    return products * np.outer(scale, scale)


def scan(products: np.ndarray) -> np.ndarray:
    """(..., widths, U − 1) contrast across each boundary, for windows of 1, 2, 4… units a side."""
    count = products.shape[-1]
    sums = np.zeros((*products.shape[:-2], count + 1, count + 1))
    np.cumsum(products, axis=-1, out=sums[..., 1:, 1:])
    for row in range(1, count + 1):  # several times faster than cumsum down the columns
        sums[..., row, :] += sums[..., row - 1, :]
    widths = 2 ** np.arange((count - 1).bit_length())[:, None]
    middle = np.broadcast_to(np.arange(1, count), (len(widths), count - 1))
    start, stop = np.maximum(middle - widths, 0), np.minimum(middle + widths, count)
    left, right = middle - start, stop - middle
    # The difference of two window means is this combination of three running sums.
    terms = [(start, 1 / left), (middle, -1 / left - 1 / right), (stop, 1 / right)]
    square = sum(a * b * sums[..., i, j] for i, a in terms for j, b in terms)
    return square * left * right / (left + right)


def shuffled_maxima(task: tuple[np.ndarray, int, int, tuple[int, ...]]) -> np.ndarray:
    """(count, widths) the largest contrast at any boundary, for reorderings of blocks of units."""
    products, block, count, seed = task
    rng, orders = np.random.default_rng(seed), []
    for _ in range(count):
        blocks = (np.arange(len(products)) + rng.integers(block)) // block
        orders.append(np.argsort(rng.permutation(blocks[-1] + 1)[blocks], kind="stable"))
    batches = np.array_split(orders, min(count, 2 * count * products.size // _CHUNK_ENTRIES + 1))
    shuffled = (products[some[:, :, None], some[:, None]] for some in batches)
    return np.concatenate([scan(each).max(axis=-1) for each in shuffled])
