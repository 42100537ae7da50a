"""ADMM's consensus step: one tridiagonal solve along time for each matrix entry.

    minimise Σₜ (Xₜ − aₜ)²/rₜ + (Xₜ − Xₜ₋₁ − bₜ)²/cₜ,   X₋₁ = the anchor

This is a Kalman smoother, and is solved as one: unlike Gaussian elimination it subtracts no
pivots, so it stays accurate in float32 when a link is a million times stiffer than a slice.
"""

import numpy as np

from tvgl.engine.arrays import Array
from tvgl.engine.jit import vectorised
from tvgl.engine.kernels.primitives import lanes


def entry_blocks(slices: int, entries: int, at_least: int = 1) -> list[slice]:
    """Runs of matrix entries short enough for the cache, and long enough for the prefetcher."""
    width = min(max(512, 32_768 // slices // 16 * 16), -(-entries // at_least))
    return [slice(k, min(k + width, entries)) for k in range(0, entries, width)]


@vectorised
def smooth(a: Array, r: Array, b: Array, c: Array, anchor: Array, start: int, stop: int) -> None:
    """Replace a by X and b by its differences, in columns start:stop of (T, entries) arrays."""
    T, width = a.shape[0], stop - start
    share = np.empty((T, width), a.dtype)
    mean, variance = np.empty(width, a.dtype), np.zeros(width, a.dtype)
    first = anchor[start:stop]
    for k in lanes(0, width):
        mean[k] = first[k]
    for t in range(T):
        at, rt, bt, ct = a[t, start:stop], r[t, start:stop], b[t, start:stop], c[t, start:stop]
        for k in lanes(0, width):
            variance[k] += ct[k]
            share[t, k] = ct[k] / variance[k]
        for k in lanes(0, width):
            forecast = mean[k] + bt[k]
            gain = variance[k] / (variance[k] + rt[k])
            mean[k] = forecast + gain * (at[k] - forecast)
            variance[k] = gain * rt[k]
            at[k] = forecast
    for t in range(T - 1, -1, -1):
        at, bt = a[t, start:stop], b[t, start:stop]
        for k in lanes(0, width):
            change = bt[k] + share[t, k] * (mean[k] - at[k])
            at[k], bt[k] = mean[k], change
            mean[k] -= change
