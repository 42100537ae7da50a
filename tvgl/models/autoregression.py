"""The one filter for a signal's own past: a regression on its last values and on trailing means.

Trailing means of ever longer memory let a few terms follow a level that wanders, as in Corsi's
heterogeneous autoregression. Forward selection by BIC picks the terms, and none for white noise.
"""

import math

import numpy as np

from tvgl.engine.jit import kernel

_LAGS = 3
_MEMORY_RATIO = 3  # from one trailing mean to the next
_ROWS_A_TERM = 10
_BLOCK = 256  # rows of all terms, which stay in the nearest cache


def innovations(values: np.ndarray, restarts: np.ndarray) -> np.ndarray:
    """(n,) what their own past does not predict of finite values. NaN where they restart."""
    weights = 1.0 - restarts
    weights[0] = 0.0
    if weights.sum() < 2:
        return values - values.mean()
    errors, _ = regress(values, past_terms(values, restarts, 0), weights, math.log(len(values)))
    return np.where(weights > 0, errors, np.nan)


def column_innovations(rows: np.ndarray) -> np.ndarray:
    """(n, p) `innovations` of each column. A column restarts after a hole."""
    errors = np.full(rows.shape, np.nan)
    for column, values in enumerate(rows.T):
        if len(seen := np.flatnonzero(np.isfinite(values))):
            errors[seen, column] = innovations(values[seen], np.diff(seen, prepend=-2) > 1)
    return errors


@kernel
def past_terms(values: np.ndarray, restarts: np.ndarray, spare: int) -> np.ndarray:
    """(terms, n) the lags and trailing means before each row, then `spare` rows left unset."""
    count = len(values)
    means = max(1, int(math.log(count / 4 + 1) / math.log(_MEMORY_RATIO)))
    terms = np.empty((_LAGS + means + spare, count))
    first, trailing = 0, np.empty(means)
    for row in range(count):
        if restarts[row]:
            first = row
        for lag in range(_LAGS):
            terms[lag, row] = values[max(row - lag - 1, first)]
        evenly, fading = 1 / max(row - first, 1), 1.0
        for k in range(means):
            fading *= 1 / _MEMORY_RATIO
            if row == first:
                trailing[k] = values[row]
            else:
                trailing[k] += max(fading, evenly) * (values[row - 1] - trailing[k])
            terms[_LAGS + k, row] = trailing[k]
    return terms


@kernel
def regress(
    values: np.ndarray, terms: np.ndarray, weights: np.ndarray, price: float
) -> tuple[np.ndarray, int]:
    """The errors of a weighted regression on the terms that pay `price` each, and their number."""
    count, size = len(values), len(terms)
    centres, gram = np.empty(size + 1), np.zeros((size + 1, size + 1))
    total = mean(weights) * count
    for k in range(size + 1):
        centres[k] = _dot(values if k == size else terms[k], weights) / total
    centred, weighted, known = np.empty((size + 1, _BLOCK)), np.empty(_BLOCK), np.int64(0)
    for first in range(0, count, _BLOCK):
        some = weights[first : first + _BLOCK]
        for k in range(size + 1):
            term, own, centre = (values if k == size else terms[k])[first:], centred[k], centres[k]
            for row in range(len(some)):
                own[row] = term[row] - centre
                weighted[row] = own[row] * some[row]
            for other in range(k + 1):
                gram[k, other] += _dot(weighted[: len(some)], centred[other])
                gram[other, k] = gram[k, other]
        for weight in some:
            known += weight != 0
    slopes, used = _select(gram, known, price)
    errors = np.empty(count)
    for row in range(count):
        errors[row] = values[row] - centres[size]
    for k in range(size):
        if slopes[k]:
            term, slope, centre = terms[k], slopes[k], centres[k]
            for row in range(count):
                errors[row] -= slope * (term[row] - centre)
    return errors, used


@kernel
def _select(gram: np.ndarray, count: int, price: float) -> tuple[np.ndarray, int]:
    """Goodnight's sweep, term by term. Returns the slopes at the best point along the way."""
    size = len(gram) - 1
    rounding, slopes = np.empty(size + 1), np.zeros(size)
    for k in range(size + 1):
        rounding[k] = 1e-10 * gram[k, k] + 1e-300
    used, lowest = 0, count * math.log(gram[size, size] + rounding[size])
    for step in range(1, min(size, 1 + count // _ROWS_A_TERM, count - 3) + 1):
        best, most = -1, 0.0
        for k in range(size):
            if gram[k, k] > rounding[k] and gram[k, size] ** 2 / gram[k, k] > most:
                best, most = k, gram[k, size] ** 2 / gram[k, k]
        if best < 0:
            break
        rounding[best], pivot = np.inf, gram[best, best]  # It is taken.
        for other in range(size + 1):
            gram[best, other] /= pivot
        for k in range(size + 1):
            factor = 0.0 if k == best else gram[k, best]
            for other in range(size + 1):
                gram[k, other] -= factor * gram[best, other]
        left = max(gram[size, size], 0.0) + rounding[size]
        cost = count * math.log(left) + step * price * count / (count - step - 2)
        if cost < lowest:
            lowest, used = cost, step
            for k in range(size):
                slopes[k] = gram[k, size] if rounding[k] == np.inf else 0.0
    return slopes, used


@kernel
def mean(values: np.ndarray) -> float:
    """For kernels: unlike NumPy's there, it vectorises."""
    total = 0.0
    for row in range(len(values)):
        total += values[row]
    return total / len(values)


@kernel
def _dot(first: np.ndarray, second: np.ndarray) -> float:
    total = 0.0
    for row in range(len(first)):
        total += first[row] * second[row]
    return total
