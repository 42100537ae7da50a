"""ψ(X) = Σⱼ ‖Xⱼ‖₂: the whole network restructures at a few moments."""

import numpy as np

from tvgl.engine.arrays import Array, row_norms
from tvgl.engine.jit import kernel
from tvgl.engine.kernels.split import Stiffness
from tvgl.engine.penalties.base import Penalty


class L2(Penalty):
    name = "l2"
    title = "Whole network shifts"
    hint = "ℓ2: rare, sudden new regimes."
    sparse_stiffness = Stiffness(gain=0.33, low=0.2, high=120.0, growth=3.0)
    most_crowding = 0.042
    keeps_symmetry = False

    def value(self, delta: Array, levels: Array | None = None) -> Array:
        return row_norms(delta).sum(axis=1)

    def prox(self, point: Array, rho: Array, beta: Array, levels: Array, out: Array) -> None:
        _shrink_rows(point, rho, beta, levels, out)

    def row_duals(self, force: Array) -> Array:
        return row_norms(force)


@kernel
def _shrink_rows(point: Array, rho: Array, beta: Array, levels: Array, out: Array) -> None:
    """Wⱼ = c uⱼ with uⱼ = ρⱼAⱼ/(β + ρⱼc), where the row's norm c makes ‖u‖ = 1.

    Newton's method on 1/‖u‖, which is concave in c, and linear if the row has one ρ.
    """
    zero, one, least = point.dtype.type(0), point.dtype.type(1), point.dtype.type(1e-3)
    links, p, k = point.shape
    for t in range(links):
        strength = beta[t]
        for i in range(p):
            pull = size = zero
            for j in range(k):
                force = rho[t, i, j] * point[t, i, j]
                pull += force * force
                size += point[t, i, j] * point[t, i, j]
                out[t, i, j] = zero
            if pull <= strength * strength:
                levels[t, i] = zero
                continue
            level, size = levels[t, i], np.sqrt(size)
            if not zero < level < size:
                level = size
            for _ in range(30):
                squares = slope = zero
                for j in range(k):
                    gain = rho[t, i, j] / (strength + rho[t, i, j] * level)
                    unit = gain * point[t, i, j]
                    squares += unit * unit
                    slope += unit * unit * gain
                miss = np.sqrt(squares) - one
                level = max(level + miss * squares / slope, level * least)
                if abs(miss) < 0.01:
                    break
            levels[t, i] = level
            for j in range(k):
                held = rho[t, i, j] * level
                out[t, i, j] = point[t, i, j] * held / (strength + held)
