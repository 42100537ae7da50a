"""Tests of partial correlations that hold with more signals than rows.

Each pair is tested given the neighbours of its two signals, which forward selection finds. That is
the double selection of Belloni, Chernozhukov and Hansen: a signal that matters to either is in.
"""

import math

import numpy as np

from tvgl.changes.correlations import FEWEST_ROWS, correlations, effective_rows, fisher
from tvgl.engine.jit import kernel

_MOST_NEIGHBOURS, _ROWS_A_NEIGHBOUR = 16, 8
_CANDIDATES = 64  # for the neighbours of each of a few signals
_PLENTY = 20  # rows for each signal
_RIDGE = 1e-6


def partial_tests(
    rows: np.ndarray, seen: np.ndarray, first: np.ndarray, second: np.ndarray, barred: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Fisher's z of the pairs (`first`, `second`), and its standard error: infinite if untestable.

    `rows` are (n, p) and finite, but only those `seen` count. The `barred` are nobody's neighbour.
    """
    wanted, count = np.union1d(first, second), rows.shape[1]
    if _CANDIDATES * len(wanted) < count:  # Fan and Lv's screening.
        likeness = np.abs(correlations(rows, wanted))
        kept = np.union1d(wanted, np.argsort(-likeness, axis=1)[:, :_CANDIDATES])
        rows, seen, barred = rows[:, kept], seen[:, kept], barred[kept]
        wanted, first, second = (np.searchsorted(kept, each) for each in (wanted, first, second))
    correlation = correlations(rows)
    correlation[np.isnan(correlation)] = 0.0
    observed = np.where(seen, rows.astype(np.float32), np.nan)
    effective = effective_rows(observed, correlation)
    np.fill_diagonal(correlation, 1 + _RIDGE)
    neighbours = np.full((len(barred), min(_MOST_NEIGHBOURS, len(rows) // _ROWS_A_NEIGHBOUR)), -1)
    # What the best of p candidates gains by chance. With rows to spare, more do no harm.
    price = 2 * math.log(count) * min(1.0, _PLENTY * count / len(rows))
    _select_neighbours(correlation, effective, wanted, barred, price, neighbours)
    partial, given = _partial_correlations(correlation, neighbours, first, second)
    freedom = effective[first, second] - given - 3
    errors = np.where(freedom >= FEWEST_ROWS / 2, 1 / np.sqrt(np.maximum(freedom, 1)), np.inf)
    return fisher(partial), errors


def false_discovery_rates(
    z: np.ndarray, errors: np.ndarray, level: float
) -> tuple[np.ndarray, np.ndarray]:
    """Benjamini and Hochberg's q-values; and each |z| over the least that would pass at `level`."""
    from scipy.special import ndtr, ndtri  # slow to import

    tested = max(int(np.isfinite(errors).sum()), 1)
    tails = 2 * ndtr(-np.abs(z / errors))
    order, rates = np.argsort(tails), np.empty(len(tails))
    scaled = tails[order] * tested / np.arange(1, len(tails) + 1)
    rates[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    rates = np.where(np.isfinite(errors), np.minimum(rates, 1.0), 1.0)
    least = -ndtri(level * max(int(np.sum(rates <= level)), 1) / tested / 2)
    return rates, np.abs(z / errors) / least


@kernel
def _select_neighbours(
    correlation: np.ndarray,
    effective: np.ndarray,
    wanted: np.ndarray,
    barred: np.ndarray,
    price: float,
    found: np.ndarray,
) -> None:
    """Fills the rows of `found` (p, most) that are `wanted`, for as long as a neighbour pays."""
    size, most = found.shape
    factor, left, shared = np.empty((most, size)), np.empty(size), np.empty(size)
    for target in wanted:
        # What the neighbours so far leave: of each variance, and of its covariance with `target`.
        for k in range(size):
            left[k], shared[k] = 1.0, correlation[target, k]
        for step in range(most):
            best, largest = -1, price
            for k in range(size):
                whole = left[k] * left[target]
                part = min(shared[k] ** 2, whole)
                gain, over = part * (effective[target, k] - step), whole - part / 2
                if gain > largest * over and k != target and not barred[k] and left[k] > 1e-3:
                    best, largest = k, gain / over
            if best < 0 or left[target] < 1e-3:
                break
            found[target, step], root = best, math.sqrt(left[best])
            for k in range(size):
                factor[step, k] = correlation[best, k] / root
            for earlier in range(step):
                weight = factor[earlier, best] / root
                for k in range(size):
                    factor[step, k] -= weight * factor[earlier, k]
            along = factor[step, target]
            for k in range(size):
                left[k] -= factor[step, k] ** 2
                shared[k] -= factor[step, k] * along


@kernel
def _partial_correlations(
    correlation: np.ndarray, neighbours: np.ndarray, first: np.ndarray, second: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """And how many signals each is given, by a Cholesky factor with the pair in its last rows."""
    most = 2 * neighbours.shape[1] + 2
    members, factor = np.empty(most, dtype=np.int64), np.empty((most, most))
    partial, given = np.empty(len(first)), np.empty(len(first))
    for pair in range(len(first)):
        count = 0
        for own in (first[pair], second[pair]):
            for other in neighbours[own]:
                is_new = other >= 0 and other != first[pair] and other != second[pair]
                for k in range(count):
                    is_new &= members[k] != other
                if is_new:
                    members[count] = other
                    count += 1
        members[count], members[count + 1] = first[pair], second[pair]
        for i in range(count + 2):
            for j in range(i + 1):
                value = correlation[members[i], members[j]]
                for k in range(j):
                    value -= factor[i, k] * factor[j, k]
                factor[i, j] = value / factor[j, j] if j < i else math.sqrt(max(value, _RIDGE))
        along, across = factor[count + 1, count], factor[count + 1, count + 1]
        partial[pair], given[pair] = along / math.hypot(along, across), count
    return partial, given
