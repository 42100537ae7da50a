"""Neighbouring rows are seldom independent: how to remove that, and how much it is worth."""

import numpy as np

_LONGEST_MEMORY = 4
_ROWS_FOR_FITTING = 20_000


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
