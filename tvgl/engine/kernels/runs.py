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
    held, sums = np.zeros((T + 1, m), np.bool_), np.zeros(m)
    counts, zeros = np.ones(m, np.int32), np.zeros(m, np.int32)
    for t in range(T):
        for e in lanes(0, m):
            k, other = np.uintp(own[e]), np.uintp(mirror[e])
            stays = held[t, e] = (beta[t] > 0) & ((W[t, k] == 0) | (W[t, other] == 0))
            sums[e] = stays * sums[e] + X[t, k]
            counts[e] = stays * counts[e] + 1
            zeros[e] = stays * zeros[e] + ((Z[t, k] == 0) & (k != other))
        for e in lanes(0, m):
            mean = where(2 * zeros[e] >= counts[e], 0.0, sums[e] / counts[e])
            out[t, e] = where(counts[e] > t + 1, anchor[e], mean)
    for t in range(T - 2, -1, -1):
        for e in lanes(0, m):
            out[t, e] = where(held[t + 1, e], out[t + 1, e], out[t, e])
