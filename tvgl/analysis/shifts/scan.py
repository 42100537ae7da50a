"""A scan statistic for a change in covariance, and its distribution when nothing changes.

The rows are grouped into units. A unit is summed up by its covariance, and all that the scan
needs is the matrix of inner products between those, so a resample costs the same for any number
of signals. Nothing is solved.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tvgl.analysis.dependence import block_rows
from tvgl.data.prepare.ranks import normal_scores
from tvgl.models.autoregression import column_innovations

_FEWEST_UNITS, _MOST_UNITS = 100, 400
_FEWEST_BLOCKS = 12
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


def scores_and_white_rows(
    rows: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Normal scores with their holes filled; and the same without their overall correlation."""
    scores = normal_scores(column_innovations(rows))
    observed = np.isfinite(scores)
    scores[~observed] = 0.0
    count, signals = scores.shape
    pairs = observed.T.astype(float) @ observed
    values, vectors = np.linalg.eigh(scores.T @ scores / np.maximum(pairs, 1))
    # Shrinking keeps directions that the rows barely span from being blown up.
    values = np.maximum(values, 0) + max(signals / count, 1e-3)
    if not observed.all():
        _draw_missing(scores, observed, (vectors / values) @ vectors.T, rng)
    return scores, scores @ (vectors / np.sqrt(values))


def block_units(white: np.ndarray, units: int) -> int:
    """How many units stay together in a shuffle."""
    return max(1, min(math.ceil(block_rows(white) * units / len(white)), units // _FEWEST_BLOCKS))


def _draw_missing(
    scores: np.ndarray, observed: np.ndarray, precision: np.ndarray, rng: np.random.Generator
) -> None:
    """Fill holes with draws from the unchanging network; any constant would look like a shift."""
    incomplete = np.flatnonzero(~observed.all(axis=1))
    patterns, pattern_of_row = np.unique(~observed[incomplete], axis=0, return_inverse=True)
    order = np.argsort(pattern_of_row.ravel(), kind="stable")
    groups = np.split(incomplete[order], np.cumsum(np.bincount(pattern_of_row.ravel()))[:-1])
    for missing, where in zip(patterns, groups, strict=True):
        covariance = np.linalg.inv(precision[np.ix_(missing, missing)])
        mean = -scores[where] @ precision[:, missing] @ covariance
        noise = rng.standard_normal(mean.shape) @ np.linalg.cholesky(covariance).T
        scores[np.ix_(where, missing)] = mean + noise


def unit_products(rows: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """Inner products of the units' departures from the overall covariance.

    A departure is scaled by the root of its unit's rows, which makes long and short units alike.
    The longest are cut back, or two freak units shuffled side by side would outweigh any shift.
    """
    counts, signals = np.diff(bounds), rows.shape[1]
    products = np.zeros((len(counts), len(counts)))
    step = max(1, _CHUNK_ENTRIES // (len(counts) * signals))
    for first in range(0, signals, step):
        columns = rows[:, first : first + step]
        sums = np.stack([(rows[a:b].T @ columns[a:b]).ravel() for a, b in pairwise(bounds)])
        sums -= np.outer(counts, sums.sum(axis=0) / counts.sum())
        products += sums @ sums.T
    lengths = np.sqrt(np.diag(products) / counts) + 1e-12
    scale = np.minimum(np.quantile(lengths, _LONGEST_DEPARTURE) / lengths, 1.0) / np.sqrt(counts)
    return products * np.outer(scale, scale)


def centred(products: np.ndarray) -> np.ndarray:
    """Products about the mean of these units alone.

    A unit's product with itself is dropped: it is mostly noise, and carries the outliers.
    """
    means = products.mean(axis=0)
    result = products - means - means[:, None] + means.mean()
    np.fill_diagonal(result, 0.0)
    return result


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


@dataclass(frozen=True)
class Shuffles:
    """One task: `count` reorderings of the units of a stretch, in blocks of `block` units."""

    products: np.ndarray
    block: int
    count: int
    seed: tuple[int, ...]


def shuffled_maxima(task: Shuffles) -> np.ndarray:
    """(count, widths) the largest contrast at any boundary, for each reordering."""
    rng = np.random.default_rng(task.seed)
    units = len(task.products)
    batch = max(1, _CHUNK_ENTRIES // (2 * units**2))
    maxima = []
    for done in range(0, task.count, batch):
        orders = [block_order(units, task.block, rng) for _ in range(min(batch, task.count - done))]
        shuffled = np.stack([task.products[order].take(order, axis=1) for order in orders])
        maxima.append(scan(shuffled).max(axis=-1))
    return np.concatenate(maxima)


def block_order(units: int, block: int, rng: np.random.Generator) -> np.ndarray:
    block_of_unit = (np.arange(units) + rng.integers(block)) // block
    return np.argsort(rng.permutation(block_of_unit[-1] + 1)[block_of_unit], kind="stable")
