"""Neighbouring rows are seldom independent: how much they are worth."""

import numpy as np

_ROWS_FOR_FITTING = 20_000
_SIGNALS_FOR_FITTING = 100
_FURTHEST_LAG = 50
_FAINT_MEMORY = 0.02
_VARIANCE_LOST = 0.1
SMOOTH = 10.0  # the memory factor of signals whose rows have a correlation of 0.9
_MOST_TAIL = 5.0
_FEWEST_EFFECTIVE_ROWS = 50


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
