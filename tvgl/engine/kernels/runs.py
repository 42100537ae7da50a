"""Read an answer with exact structure off an iterate.

Z knows which edges are absent and W which entries do not change, each exactly. The answer is X,
averaged over every run of slices on which W is zero, and zero on a run where Z is mostly zero. No
threshold is involved.
"""

import numpy as np

from tvgl.engine.arrays import Array
from tvgl.engine.jit import vectorised
from tvgl.engine.kernels.primitives import lanes, where


@vectorised
def over_runs(
    X: Array, Z: Array, W: Array, beta: Array, own: Array, mirror: Array, anchor: Array, out: Array
) -> None:
    """Fill `out`, (T, m), for the m columns `own` of (T, entries) arrays and their mirror images.

    A run that reaches back to the `anchor`, (m,), takes its value.
    """
    T, m = out.shape
    held = np.zeros((T + 1, m), np.bool_)
    counts, zeros, sums = np.ones(m), np.zeros(m), np.zeros(m)
    for t in range(T):
        for e in lanes(0, m):
            stays = held[t, e] = (beta[t] > 0) & ((W[t, own[e]] == 0) | (W[t, mirror[e]] == 0))
            sums[e] = stays * sums[e] + X[t, own[e]]
            counts[e] = stays * counts[e] + 1
            zeros[e] = stays * zeros[e] + (Z[t, own[e]] == 0)
        for e in lanes(0, m):
            is_absent = (2 * zeros[e] >= counts[e]) & (own[e] != mirror[e])
            mean = where(is_absent, 0.0, sums[e] / counts[e])
            out[t, e] = where(counts[e] > t + 1, anchor[e], mean)
    for t in range(T - 2, -1, -1):
        for e in lanes(0, m):
            out[t, e] = where(held[t + 1, e], out[t + 1, e], out[t, e])
