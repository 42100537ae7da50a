"""Neighbouring rows are seldom independent: how to remove that, and how much it is worth."""

import numpy as np

_LONGEST_MEMORY = 8
_ROWS_FOR_FITTING = 20_000
_SIGNALS_FOR_FITTING = 100
_FURTHEST_LAG = 50
_FAINT_MEMORY = 0.02
_VARIANCE_LOST = 0.1
SMOOTH = 10.0  # the memory factor of signals whose rows have a correlation of 0.9
_MOST_TAIL = 5.0
_FEWEST_EFFECTIVE_ROWS = 50


def innovations(rows: np.ndarray) -> np.ndarray:
    """(n, p) what each signal's own past does not predict. NaN where that cannot be known.

    Each signal gets an autoregression of the order that BIC prefers, which is 0 for most returns.
    """
    longest = min(_LONGEST_MEMORY, len(rows) // 20)
    return np.column_stack([_signal_innovations(signal, longest) for signal in rows.T])


def _signal_innovations(signal: np.ndarray, longest: int) -> np.ndarray:
    padded = np.concatenate([np.full(longest, np.nan), signal])
    # Column k is the signal k rows earlier.
    history = np.lib.stride_tricks.sliding_window_view(padded, longest + 1)[:, ::-1]
    complete = history[np.isfinite(history).all(axis=1)]
    complete = complete[:: len(complete) // _ROWS_FOR_FITTING + 1]
    count = len(complete)
    if count < 20:
        return signal
    best_score, best = np.inf, np.empty(0)
    for order in range(longest + 1):
        past = complete[:, 1 : order + 1]
        coefficients = np.linalg.lstsq(past, complete[:, 0])[0]
        variance = np.mean((complete[:, 0] - past @ coefficients) ** 2)
        score = count * np.log(variance + 1e-12) + order * np.log(count)
        if score < best_score:
            best_score, best = score, coefficients
    return signal - history[:, 1 : len(best) + 1] @ best


def block_rows(white: np.ndarray) -> float:
    """How long blocks must be for shuffling them to keep nearly all dependence between rows.

    The signals are uncorrelated, with unit variance. Cutting into blocks of b rows parts a share
    k/b of the pairs that are k rows apart, and with them that share of what those pairs add to
    the variance of a covariance.
    """
    white = white[:_ROWS_FOR_FITTING, :: white.shape[1] // _SIGNALS_FOR_FITTING + 1]
    count, signals = white.shape
    lengths = np.einsum("ij,ij->i", white, white)
    lags = np.arange(1, min(_FURTHEST_LAG, count // 10) + 1)
    # The share of variance that each lag predicts, less what chance would give.
    squares = [np.sum((white[k:].T @ white[:-k]) ** 2) - lengths[k:] @ lengths[:-k] for k in lags]
    shares = np.array(squares) / (count - lags) ** 2 / signals
    shares[shares < max(_FAINT_MEMORY, 5 / count)] = 0.0
    return float(2 * lags @ shares / (1 + 2 * shares.sum()) / _VARIANCE_LOST)


def memory_factor(rows: np.ndarray) -> float:
    """How many times autocorrelation inflates the variance of a typical covariance entry.

    Bartlett's formula for two AR(1) signals: 1 for independent rows, 4.6 at a coefficient of 0.8.
    """
    power = np.einsum("ij,ij->j", rows, rows) + 1e-12
    persistence = np.einsum("ij,ij->j", rows[1:], rows[:-1]) / power
    joint = np.median(np.outer(persistence, persistence))
    return max(1.0, float((1 + joint) / max(1 - joint, 1e-6)))


def tail_factor(rows: np.ndarray) -> float:
    """How many times heavy tails inflate the variance of a typical covariance entry."""
    squares = rows**2
    covariance = rows.T @ rows / len(rows)
    gaussian = np.outer(np.diag(covariance), np.diag(covariance)) + 2 * covariance**2
    return max(1.0, float(np.median(squares.T @ squares / len(rows) / (gaussian + 1e-12))))


def dispersion(rows: np.ndarray) -> float:
    """How many of these rows are worth one independent Gaussian row.

    Real changes pass for both memory and heavy tails, so neither is believed without limit.
    """
    both = min(memory_factor(rows), SMOOTH) * min(tail_factor(rows), _MOST_TAIL)
    return max(1.0, min(both, len(rows) / _FEWEST_EFFECTIVE_ROWS))
