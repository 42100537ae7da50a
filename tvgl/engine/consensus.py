"""ADMM's consensus step: one tridiagonal solve along time for each matrix entry.

    minimise Σₜ (Xₜ − aₜ)²/rₜ + (Xₜ − Xₜ₋₁ − bₜ)²/cₜ,   X₋₁ = the anchor

This is a Kalman smoother, and is solved as one: unlike Gaussian elimination it subtracts no
pivots, so it stays accurate in float32 when a link is a million times stiffer than a slice.
"""

import numpy as np

from tvgl.engine.arrays import Array
from tvgl.engine.jit import kernel


def entry_blocks(slices: int, signals: int, at_least: int = 1) -> list[slice]:
    """Runs of matrix entries whose histories can be solved within the cache."""
    entries = signals**2
    width = min(max(64, 32_768 // slices // 16 * 16), -(-entries // at_least))
    return [slice(k, min(k + width, entries)) for k in range(0, entries, width)]


@kernel
def smooth(a: Array, r: Array, b: Array, c: Array, anchor: Array, start: int, stop: int) -> None:
    """Replace a by X and b by its differences, in columns start:stop of (T, entries) arrays."""
    T, width = a.shape[0], stop - start
    share, forecast = np.empty((T, width), a.dtype), np.empty((T, width), a.dtype)
    mean, variance = np.empty(width, a.dtype), np.empty(width, a.dtype)
    for k in range(width):
        mean[k], variance[k] = anchor[start + k], 0
    for t in range(T):
        a_t, r_t = a[t, start:stop], r[t, start:stop]
        b_t, c_t = b[t, start:stop], c[t, start:stop]
        for k in range(width):
            forecast[t, k] = mean[k] + b_t[k]
        for k in range(width):
            variance[k] += c_t[k]
            share[t, k] = c_t[k] / variance[k]
        for k in range(width):
            gain = variance[k] / (variance[k] + r_t[k])
            mean[k] = forecast[t, k] + gain * (a_t[k] - forecast[t, k])
            variance[k] = gain * r_t[k]
    for t in range(T - 1, -1, -1):
        a_t, b_t = a[t, start:stop], b[t, start:stop]
        for k in range(width):
            a_t[k] = mean[k]
            b_t[k] += share[t, k] * (mean[k] - forecast[t, k])
            mean[k] -= b_t[k]
