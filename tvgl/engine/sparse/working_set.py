"""The pairs that may have an edge, and the test that no other pair wants one.

With C the inverse of Θ, a pair can stay at zero if gₜ = wₜ(Cₜ − Sₜ) splits into Λₜ + Nₜ − Nₜ₊₁ with
|Λ| ≤ λ and |N| ≤ `slack`: what the penalty lets one entry have whatever the others do. The values
that Nₜ can reach form an interval, which is carried along time.
"""

from typing import NamedTuple

import numpy as np

from tvgl.engine.arrays import Array
from tvgl.engine.jit import kernel
from tvgl.engine.kernels.split import Split


class WorkingSet(NamedTuple):
    """Row i of a (p, k) array holds signal i's pairs and its diagonal, in order, and then zeros."""

    pairs: Array
    """(p, p), True for those in the set."""
    columns: Array
    """(p, k)"""
    used: Array
    """(p, k), False for the zeros that fill a row."""
    counts: Array
    diagonal: Array
    """(p,): where in its row each diagonal entry is."""
    mirror: Array
    """(p, k): where in the flattened array entry (j, i) is."""

    @classmethod
    def of(cls, pairs: Array) -> "WorkingSet":
        counts, places = pairs.sum(axis=1), np.cumsum(pairs, axis=1, dtype=np.int32) - 1
        width, rows = counts.max(), np.arange(len(pairs))[:, None]
        columns = np.argsort(~pairs, axis=1, kind="stable")[:, :width].astype(np.uint32)
        used = np.arange(width) < counts[:, None]
        own = rows * width + np.arange(width)
        mirror = np.where(used, columns * width + places[columns, rows], own).astype(np.uint32)
        return cls(pairs, columns, used, counts, places.diagonal().copy(), mirror)

    def gather(self, stack: Array, factor: float) -> Array:
        """(n, p, p) -> (n, p, k), in float32."""
        out = np.empty((len(stack), *self.columns.shape), np.float32)
        flat = self.columns + len(self.pairs) * np.arange(len(self.pairs))[:, None]
        for matrix, part in zip(stack, out, strict=True):
            np.multiply(matrix.take(flat), factor * self.used, out=part, casting="same_kind")
        return out

    def widened(self, split: Split, wider: "WorkingSet") -> Split:
        """(T, p, k) arrays of this set, laid out for one that contains it."""
        shape = len(split.value), *wider.columns.shape
        out = Split(np.zeros(shape, "f"), np.zeros(shape, "f"), np.ones(shape, "f"))
        known = np.take_along_axis(self.pairs, wider.columns, 1)
        for old, new in zip(split, out, strict=True):
            for was, now in zip(old, new, strict=True):  # Several times quicker than all at once.
                now[known] = was[self.used]
        return out


@kernel
def screen(
    C: Array, S: Array, unit: float, w: Array, lam: Array, margin: float, slack: Array, N: Array
) -> Array:
    """(p, p): the pairs that cannot stay at zero. Unless `N` is empty, it gets the best split.

    C is in `unit`s, and λ is taken `margin` times. `slack` is (T + 1,), and zero at both ends.
    """
    T, p = S.shape[0], S.shape[1]
    wanted = np.zeros((p, p), np.bool_)
    low, high, pull = np.zeros((T + 1, p)), np.zeros((T + 1, p)), np.empty((T, p))
    after, miss = np.zeros(p), np.zeros(p)
    for i in range(p):
        for t in range(T):
            room, most, weight = lam[min(t, len(lam) - 1), i], slack[t + 1], w[t]
            for j in range(p):
                pull[t, j] = weight * (unit * C[t, i, j] - S[t, i, j])
            for j in range(p):
                least = low[t, j] - pull[t, j] - margin * room[j]
                greatest = high[t, j] - pull[t, j] + margin * room[j]
                miss[j] = max(miss[j], max(least, -greatest) - most)
                low[t + 1, j] = min(max(least, -most), most)
                high[t + 1, j] = min(max(greatest, -most), most)
        for j in range(p):
            wanted[i, j], miss[j], after[j] = miss[j] > 0, 0, 0
        for t in range(len(N) - 1, -1, -1):
            for j in range(p):
                N[t, i, j] = after[j] = min(max(after[j] + pull[t, j], low[t, j]), high[t, j])
    return wanted
