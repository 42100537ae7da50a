"""ADMM's consensus step: one tridiagonal solve along time for each matrix entry.

    minimise Σₜ (Xₜ − aₜ)²/rₜ + (Xₜ − Xₜ₋₁ − bₜ)²/cₜ,   X₋₁ = the anchor

This is a Kalman smoother, and is solved as one: unlike Gaussian elimination it subtracts no
pivots, so it stays accurate in float32 when a link is a million times stiffer than a slice.
"""

import numpy as np

from tvgl.engine.arrays import Array
from tvgl.engine.jit import kernel


def entry_blocks(slices: int, entries: int, at_least: int = 1) -> list[slice]:
    """Runs of matrix entries short enough for the cache, and long enough for the prefetcher."""
    width = min(max(512, 32_768 // slices // 16 * 16), -(-entries // at_least))
    return [slice(k, min(k + width, entries)) for k in range(0, entries, width)]


@kernel
def smooth(a: Array, r: Array, b: Array, c: Array, anchor: Array, start: int, stop: int) -> None:
    """Replace a by X and b by its differences, in columns start:stop of (T, entries) arrays."""
    T, width = a.shape[0], stop - start
    share = np.empty((T, width), a.dtype)
    mean, variance = np.empty(width, a.dtype), np.empty(width, a.dtype)
    first = np.uintp(start)  # An unsigned index needs no wrap-around test, so the loops vectorise.
    for k in range(np.uintp(width)):
        mean[k], variance[k] = anchor[first + k], 0
    for t in range(T):
        for k in range(np.uintp(width)):
            variance[k] += c[t, first + k]
            share[t, k] = c[t, first + k] / variance[k]
        for k in range(np.uintp(width)):
            forecast = mean[k] + b[t, first + k]
            gain = variance[k] / (variance[k] + r[t, first + k])
            mean[k] = forecast + gain * (a[t, first + k] - forecast)
            variance[k] = gain * r[t, first + k]
            a[t, first + k] = forecast
    for t in range(T - 1, -1, -1):
        for k in range(np.uintp(width)):
            change = b[t, first + k] + share[t, k] * (mean[k] - a[t, first + k])
            a[t, first + k], b[t, first + k] = mean[k], change
            mean[k] -= change
