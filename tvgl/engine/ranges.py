"""The values of λ and β past which nothing more happens: anchors for sliders and grids."""

import numpy as np

from tvgl.engine.arrays import Array, diagonal, time_blocks
from tvgl.engine.penalties import PENALTIES, find_penalty


def lam_max(S: Array, weights: Array | None = None) -> float:
    """From this λ on, no slice has an edge."""
    weights = np.ones(len(S)) if weights is None else weights
    largest = 0.0
    for block in time_blocks(*S.shape[:2]):
        sizes = np.abs(S[block]) * weights[block, None, None]
        diagonal(sizes)[:] = 0
        largest = max(largest, float(sizes.max()))
    return largest


def beta_max(S: Array, penalty: str, weights: Array | None = None) -> float:
    """From this β on, the network is constant.

    The Laplacian never holds it exactly constant; its figure is the β at which the whole drift is
    about a hundredth of a typical diagonal entry.
    """
    psi = find_penalty(penalty)
    norm = psi if psi.is_norm else PENALTIES["l1"]
    weights = np.ones(len(S)) if weights is None else weights
    mean = np.tensordot(weights, S, 1) / weights.sum()
    carried, forces = np.zeros_like(mean), []
    for block in time_blocks(*S.shape[:2]):
        sums = carried + np.cumsum((S[block] - mean) * weights[block, None, None], axis=0)
        carried = sums[-1]
        forces.append(norm.row_duals(sums).max(axis=1))
    force = np.concatenate(forces)
    if psi.is_norm:
        return float(force.max())
    return float(force.sum() / psi.curvature * np.diag(mean).mean() / 0.01)
