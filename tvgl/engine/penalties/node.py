"""ψ(X) = min Σⱼ ‖Vⱼ‖₂ over V + Vᵀ = X: one node rewires.

With cⱼ = ‖Vⱼ‖, the best split is Vᵢⱼ = Xᵢⱼcⱼ/(cᵢ + cⱼ). So both ψ and its prox come down to
p levels c ≥ 0, found one at a time by Newton's method.
"""

import numpy as np

from tvgl.engine.arrays import Array, inner, row_norms
from tvgl.engine.jit import kernel
from tvgl.engine.penalties.base import Penalty, shrinkage


class PerturbedNode(Penalty):
    name = "node"
    title = "One node rewires"
    hint = "Perturbed node: one signal’s edges."

    def beta_scale(self, signals: int) -> float:
        return 1.7 * signals**0.5

    def value(self, delta: Array, levels: Array | None = None) -> Array:
        """The levels are those of the prox as β falls to zero. Any levels give a split, and so an
        upper bound: stopping early cannot understate the duality gap."""
        delta = np.ascontiguousarray(delta, dtype=np.float64)
        levels = row_norms(delta) / 2 if levels is None else levels.astype(np.float64)
        beta = 1e-14 * np.sqrt(inner(delta, delta)) + 1e-100
        _find_levels(delta, np.ones_like(delta), beta, levels, 1e-4, 2000)
        levels += beta[:, None] / 4
        return (levels * row_norms(delta / (levels[:, :, None] + levels[:, None]))).sum(axis=1)

    def prox(self, point: Array, rho: Array, beta: Array, levels: Array, out: Array) -> None:
        _find_levels(point, rho, beta, levels, 0.01, 30)
        _shrink(point, rho, beta, levels, out)

    def row_duals(self, force: Array) -> Array:
        return 2 * row_norms(force)

    def make_feasible(self, force: Array, beta: Array) -> None:
        force += force.swapaxes(1, 2).copy()
        factors = shrinkage(row_norms(force), beta) / 2
        force *= np.minimum(factors[:, :, None], factors[:, None, :])


@kernel
def _find_levels(
    point: Array, rho: Array, beta: Array, levels: Array, tolerance: float, most_sweeps: int
) -> None:
    """Make ‖uᵢ‖ ≤ 1, and equal where cᵢ > 0, for uᵢⱼ = ρᵢⱼAᵢⱼ/(β/2 + ρᵢⱼ(cᵢ + cⱼ))."""
    zero, one = point.dtype.type(0), point.dtype.type(1)
    links, p = levels.shape
    for t in range(links):
        radius = point.dtype.type(beta[t] / 2 or 1)
        for sweep in range(most_sweeps):
            worst = zero
            for i in range(p):
                level = levels[t, i]
                squares = slope = zero
                for j in range(p):
                    gain = rho[t, i, j] / (radius + rho[t, i, j] * (level + levels[t, j]))
                    unit = gain * point[t, i, j]
                    squares += unit * unit
                    slope += unit * unit * gain
                miss = np.sqrt(squares) - one
                if miss > zero or level > zero:
                    # The diagonal holds cᵢ twice.
                    gain = rho[t, i, i] / (radius + rho[t, i, i] * (level + level))
                    unit = gain * point[t, i, i]
                    slope += unit * unit * gain
                    levels[t, i] = max(level + miss * squares / slope, zero) if slope else zero
                    worst = max(worst, abs(miss))
            if worst == zero or (sweep > 0 and worst < tolerance):
                break


@kernel
def _shrink(point: Array, rho: Array, beta: Array, levels: Array, out: Array) -> None:
    """Wᵢⱼ = (cᵢ + cⱼ)uᵢⱼ."""
    real, (links, p) = point.dtype.type, levels.shape
    for t in range(links):
        radius = real(beta[t] / 2 or 1)
        for i in range(p):
            level = levels[t, i]
            for j in range(p):
                held = rho[t, i, j] * (level + levels[t, j])
                out[t, i, j] = point[t, i, j] * held / (radius + held)
