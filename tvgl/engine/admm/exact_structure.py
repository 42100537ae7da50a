"""Read an answer with exact structure off the iterate.

Z knows which edges are absent and W which entries do not change, each exactly. The answer is the
consensus X, averaged over every run of slices on which W is zero, and zero on a run where Z is
mostly zero or no edge is possible. No threshold is involved.
"""

import numpy as np

from tvgl.engine.admm.workspace import Workspace
from tvgl.engine.arrays import Array
from tvgl.engine.jit import kernel


def read_answer(w: Workspace) -> None:
    start, stop = w.block.start, w.block.stop
    exact_structure(w.X, w.Z, w.W, w.work_beta, w.anchor, w.component, start, stop, w.precision)


@kernel
def exact_structure(
    X: Array,
    Z: Array,
    W: Array,
    beta: Array,
    anchor: Array,
    component: Array,
    start: int,
    stop: int,
    out: Array,
) -> None:
    """Fill the entries start:stop (counted along rows) that lie in the upper triangle, mirrored."""
    T, p = X.shape[0], X.shape[1]
    sums, counts, zeros = np.empty((T, p)), np.empty((T, p), np.int32), np.empty((T, p), np.int32)
    for i in range(start // p, (stop - 1) // p + 1):
        first, last = np.uintp(max(i, start - i * p)), np.uintp(min(p, stop - i * p))
        for t in range(T):
            for j in range(first, last):
                sums[t, j], counts[t, j], zeros[t, j] = X[t, i, j], 1, Z[t, i, j] == 0
            if beta[t] == 0:
                continue
            for j in range(first, last):
                held = (W[t, i, j] == 0) | (W[t, j, i] == 0)
                if t == 0:
                    counts[t, j] += held
                else:
                    sums[t, j] += held * sums[t - 1, j]
                    counts[t, j] += held * counts[t - 1, j]
                    zeros[t, j] += held * zeros[t - 1, j]
        for t in range(T - 1, -1, -1):
            for j in range(first, last):
                if t + 1 < T and counts[t + 1, j] > 1:
                    value = out[t + 1, i, j]
                elif counts[t, j] > t + 1:  # The run reaches back to the anchor.
                    value = anchor[0, i, j]
                elif component[0, i] != component[0, j] or (
                    2 * zeros[t, j] >= counts[t, j] and np.intp(j) != i
                ):
                    value = 0.0
                else:
                    value = sums[t, j] / counts[t, j]
                out[t, i, j] = out[t, j, i] = value
