"""Which signals can be joined by edges at all.

If |wₜSₜ,ᵢⱼ| ≤ λ in every slice for all i and j in different components, then Λ = −wS between the
components certifies a block-diagonal answer, under every penalty.
"""

import numpy as np

from tvgl.engine.arrays import Array, time_blocks


def components(S: Array, weights: Array, lam: Array, anchor: Array) -> Array:
    """A number for each signal, the same within a component: (p,)."""
    linked = anchor != 0
    for block in time_blocks(*S.shape[:2]):
        pull = np.abs(S[block]) * weights[block, None, None]
        linked |= (pull > (lam[block] if len(lam) > 1 else lam)).any(axis=0)
    # Breadth first on the dense matrix, which is far quicker than making it sparse for SciPy.
    numbers = np.full(len(linked), -1)
    for first in range(len(linked)):
        frontier = np.array([first] if numbers[first] < 0 else [])
        while len(frontier):
            numbers[frontier] = first
            frontier = np.flatnonzero(linked[frontier].any(axis=0) & (numbers < 0))
    return numbers
