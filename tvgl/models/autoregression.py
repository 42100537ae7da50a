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
    fadings = 1.0 / _MEMORY_RATIO ** np.arange(1, means + 1)
    first, trailing = 0, np.empty(means)
    for row in range(count):
        if restarts[row]:
            first = row
        for lag in range(_LAGS):
            terms[lag, row] = values[max(row - lag - 1, first)]
        evenly = 1 / max(row - first, 1)
        for k in range(means):
            if row == first:
                trailing[k] = values[row]
            else:
                trailing[k] += max(fadings[k], evenly) * (values[row - 1] - trailing[k])
            terms[_LAGS + k, row] = trailing[k]
    return terms


@kernel
def regress(
    values: np.ndarray, terms: np.ndarray, weights: np.ndarray, price: float
) -> tuple[np.ndarray, int]:
    """The errors of a weighted regression on the terms that pay `price` each, and their number."""
    count, size = len(values), len(terms)
    centred, weighted = np.empty((size + 1, count)), np.empty(count)
    gram, total = np.empty((size + 1, size + 1)), _dot(weights, np.ones(count))
    for k in range(size + 1):
        term = values if k == size else terms[k]
        mean = _dot(term, weights) / total
        for row in range(count):
            centred[k, row] = term[row] - mean
            weighted[row] = centred[k, row] * weights[row]
        for other in range(k + 1):
            gram[k, other] = gram[other, k] = _dot(weighted, centred[other])
    slopes, used = _select(gram, np.count_nonzero(weights), price)
    errors = centred[size].copy()
    for k in range(size):
        if slopes[k]:
            for row in range(count):
                errors[row] -= slopes[k] * centred[k, row]
    return errors, used


@kernel
def _select(gram: np.ndarray, count: int, price: float) -> tuple[np.ndarray, int]:
    """Goodnight's sweep, term by term. Returns the slopes at the best point along the way."""
    size = len(gram) - 1
    rounding = 1e-10 * np.diag(gram) + 1e-300
    free = np.ones(size, dtype=np.bool_)
    slopes, used, lowest = np.zeros(size), 0, count * math.log(gram[size, size] + rounding[size])
    for step in range(1, min(size, 1 + count // _ROWS_A_TERM, count - 3) + 1):
        best, most = -1, 0.0
        for k in range(size):
            if free[k] and gram[k, k] > rounding[k] and gram[k, size] ** 2 / gram[k, k] > most:
                best, most = k, gram[k, size] ** 2 / gram[k, k]
        if best < 0:
            break
        free[best], pivot = False, gram[best] / gram[best, best]
        for k in range(size + 1):
            factor = gram[k, best]
            for other in range(size + 1):
                gram[k, other] = (
                    pivot[other] if k == best else gram[k, other] - factor * pivot[other]
                )
        left = max(gram[size, size], 0.0) + rounding[size]
        cost = count * math.log(left) + step * price * count / (count - step - 2)
        if cost < lowest:
            lowest, used = cost, step
            for k in range(size):
                slopes[k] = 0.0 if free[k] else gram[k, size]
    return slopes, used


@kernel
def _dot(first: np.ndarray, second: np.ndarray) -> float:
    total = 0.0
    for row in range(len(first)):
        total += first[row] * second[row]
    return total
