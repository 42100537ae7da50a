"""Whose change is it? Each node's own share of a change in the precision matrix."""

import numpy as np

from tvgl.engine.arrays import Array, row_norms
from tvgl.engine.jit import kernel


def node_change(delta: Array) -> Array:
    """‖Vⱼ‖ for the split V + Vᵀ = Δ with the least Σⱼ‖Vⱼ‖: (n, p, p) -> (n, p).

    A plain column norm would also light up the neighbours of a node that rewires.
    """
    delta = np.ascontiguousarray(delta, dtype=np.float64)
    shares = row_norms(delta) / 2
    _split_changes(delta, shares)
    return shares


@kernel
def _split_changes(delta: Array, shares: Array) -> None:
    """Iterate Vᵢⱼ = Δᵢⱼcⱼ/(cᵢ + cⱼ), all nodes at once so that a tie is shared equally."""
    links, p = shares.shape
    update, ends, others = np.empty(p), np.zeros(p + 1, np.intp), np.empty(p * p + 1, np.uint32)
    for t in range(links):
        for i in range(p):  # Most entries of a large change are zero.
            count = ends[i]
            for j in range(p):
                others[count] = j
                count += delta[t, i, j] != 0
            ends[i + 1] = count
        for _ in range(300):
            moved = largest = 0.0
            for i in range(p):
                own, squares = shares[t, i], 0.0
                if own > 0.0:
                    for k in range(ends[i], ends[i + 1]):
                        j = others[np.uintp(k)]
                        part = delta[t, i, j] * own / (own + shares[t, j])
                        squares += part * part
                update[i] = np.sqrt(squares)
                moved, largest = max(moved, abs(update[i] - own)), max(largest, update[i])
            for i in range(p):
                shares[t, i] = update[i] if update[i] > 1e-12 * largest else 0.0
            if moved <= 1e-4 * largest:
                break
