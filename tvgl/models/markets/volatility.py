"""How loud the signals are around each row."""

import numpy as np

# Spans in rows. A panic reaches every signal within days, and there are many to measure it by.
COMMON_SPAN, OWN_SPAN = 7, 31
_CAP = 9.0  # times the local variance: a jump is news, and says little about the rows beside it
_CALMEST = 0.05  # of a signal's usual scale
_CACHED = 1 << 15  # values


def local_mean(values: np.ndarray, span: int) -> np.ndarray:
    """The mean around each row, with weights that fade to nothing `span` rows away. Skips NaN."""
    if (seen := np.isfinite(values)).all():
        ones = np.ones((len(values),) + (1,) * (values.ndim - 1))
        return _triangle(values, span) / _triangle(ones, span)
    sums, weights = _triangle(np.where(seen, values, 0.0), span), _triangle(seen, span)
    return np.divide(sums, weights, out=np.full_like(sums, np.nan), where=weights > 0)


def common_scale(values: np.ndarray) -> np.ndarray:
    """(n, 1) the scale that the signals share, where each is about 1 on a usual day."""
    squares = values**2
    # With few signals, more rows must stand in for them.
    span = max(COMMON_SPAN, min(OWN_SPAN, 100 // values.shape[1]) | 1)
    variance = local_mean(row_means(squares)[:, None], span)
    for _ in range(2):
        variance = local_mean(row_means(np.minimum(squares, _CAP * variance))[:, None], span)
    return _root(variance)


def own_scale(values: np.ndarray, span: int = OWN_SPAN) -> np.ndarray:
    """(n, p) each signal's scale, where that is about 1 on a usual day."""
    scale, step = np.empty(values.shape), _CACHED // len(values) + 1
    for first in range(0, values.shape[1], step):
        squares = np.square(values[:, first : first + step], order="F")
        variance = local_mean(squares, span)
        for _ in range(2):
            variance = local_mean(np.minimum(squares, _CAP * variance), span)
        scale[:, first : first + step] = _root(variance)
    return scale


def _triangle(values: np.ndarray, span: int) -> np.ndarray:
    """Two running sums, so that the cost does not grow with the span."""
    # In this order, sums down a column are several times quicker.
    sums = np.zeros((len(values) + 2 * span, *values.shape[1:]), order="F")
    sums[span + 1 : span + 1 + len(values)] = values
    for _ in range(2):
        np.cumsum(sums, axis=0, out=sums)
        sums = sums[span:] - sums[:-span]
    return sums


def row_means(values: np.ndarray) -> np.ndarray:
    """Of the values that are there; NaN, and no warning, where none is."""
    seen = np.isfinite(values)
    counts = np.count_nonzero(seen, axis=1)
    return np.where(seen, values, 0) @ np.ones(seen.shape[1]) / np.where(counts, counts, np.nan)


def _root(variance: np.ndarray) -> np.ndarray:
    return np.sqrt(np.maximum(np.nan_to_num(variance, nan=1.0), _CALMEST**2))
