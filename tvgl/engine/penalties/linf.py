"""ψ(X) = Σⱼ maxᵢ |Xᵢⱼ|: a block of signals restructures."""

import numpy as np

from tvgl.engine.arrays import Array
from tvgl.engine.jit import kernel
from tvgl.engine.kernels.split import Stiffness
from tvgl.engine.penalties.base import Penalty


class LInfinity(Penalty):
    name = "linf"
    title = "A block changes"
    hint = "ℓ∞: a cluster changes at once."
    keeps_symmetry = False
    # Entries that share a row's maximum move together, so even changing ones need to be stiff.
    stiffness = Stiffness(gain=1.5, low=1.5, high=50.0, growth=1.7)

    def beta_scale(self, signals: int) -> float:
        return signals / 1.5

    def value(self, delta: Array, levels: Array | None = None) -> Array:
        return np.abs(delta).max(axis=2).sum(axis=1)

    def prox(self, point: Array, rho: Array, beta: Array, levels: Array, out: Array) -> None:
        _clip_rows(point, rho, beta, levels, out)

    def row_duals(self, force: Array) -> Array:
        return np.abs(force).sum(axis=2)


@kernel
def _clip_rows(point: Array, rho: Array, beta: Array, levels: Array, out: Array) -> None:
    """Clip each row at the level c where Σⱼ ρⱼ(|Aⱼ| − c)₊ = β.

    That sum is convex and piecewise linear in c, so Newton's method ends exactly. From the last
    level it takes about two passes, which is less than a sort.
    """
    zero = point.dtype.type(0)
    links, p = levels.shape
    for t in range(links):
        for i in range(p):
            level, last_slope = levels[t, i], zero
            for _ in range(p + 2):
                mass = slope = zero
                for j in range(p):
                    size = abs(point[t, i, j])
                    weight = rho[t, i, j]
                    weight = weight if size >= level else zero
                    mass += weight * size
                    slope += weight
                last_level = level
                level = max((mass - beta[t]) / slope, zero) if slope > zero else zero
                if slope > zero and (slope == last_slope or level == last_level):
                    break
                last_slope = slope
            levels[t, i] = level
            for j in range(p):
                out[t, i, j] = min(max(point[t, i, j], -level), level)
