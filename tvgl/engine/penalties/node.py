"""ψ(X) = min Σⱼ ‖Vⱼ‖₂ over V + Vᵀ = X: one node rewires.

With cⱼ = ‖Vⱼ‖, the best split is Vᵢⱼ = Xᵢⱼcⱼ/(cᵢ + cⱼ). So both ψ and its prox come down to
p levels c ≥ 0, found one at a time by Newton's method.
"""

import numpy as np

from tvgl.engine.arrays import Array, row_norms
from tvgl.engine.jit import kernel
from tvgl.engine.penalties.base import Penalty, shrinkage


class PerturbedNode(Penalty):
    name = "node"
    title = "One node rewires"
    hint = "Perturbed node: one signal’s edges."

    def beta_scale(self, signals: int) -> float:
        return 1.7 * signals**0.5

    def value(self, delta: Array, levels: Array | None = None) -> Array:
        start = row_norms(delta) / 2 if levels is None else levels.astype(np.float64)
        values = np.zeros(len(delta))
        _overlap_norm(np.ascontiguousarray(delta, dtype=np.float64), start, values)
        return values

    def prox(self, point: Array, rho: Array, beta: Array, levels: Array, out: Array) -> None:
        _shrink_nodes(point, rho, beta, levels, out)

    def row_duals(self, force: Array) -> Array:
        return 2 * row_norms(force)

    def make_feasible(self, force: Array, beta: Array) -> None:
        force += force.swapaxes(1, 2).copy()
        factors = shrinkage(row_norms(force), beta) / 2
        force *= np.minimum(factors[:, :, None], factors[:, None, :])


@kernel
def _shrink_nodes(point: Array, rho: Array, beta: Array, levels: Array, out: Array) -> None:
    """Wᵢⱼ = (cᵢ + cⱼ)uᵢⱼ with uᵢⱼ = ρᵢⱼAᵢⱼ/(β/2 + ρᵢⱼ(cᵢ + cⱼ)); ‖uᵢ‖ ≤ 1, equal where cᵢ > 0."""
    zero, one = point.dtype.type(0), point.dtype.type(1)
    links, p = levels.shape
    for t in range(links):
        radius = beta[t] / (one + one) if beta[t] else one
        for sweep in range(30):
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
            if worst == zero or (sweep > 0 and worst < 0.01):
                break
        for i in range(p):
            level = levels[t, i]
            for j in range(p):
                held = rho[t, i, j] * (level + levels[t, j])
                out[t, i, j] = point[t, i, j] * held / (radius + held)


@kernel
def _overlap_norm(delta: Array, levels: Array, values: Array) -> None:
    """ψ(X) = min over c ≥ 0 of ½ Σ cᵢ + ¼ Σ Xᵢⱼ²/(cᵢ + cⱼ).

    Every c gives an upper bound, so stopping early cannot understate the duality gap.
    """
    links, p = levels.shape
    for t in range(links):
        total = 0.0
        for i in range(p):
            for j in range(p):
                total += delta[t, i, j] * delta[t, i, j]
        if total == 0.0:
            continue
        floor = 1e-14 * np.sqrt(total)
        for i in range(p):
            levels[t, i] = max(levels[t, i], floor)
        for _ in range(2000):
            gained = size = 0.0
            for i in range(p):
                level = levels[t, i]
                squares = slope = 0.0
                for j in range(p):
                    gain = 1.0 / (level + levels[t, j])
                    unit = gain * delta[t, i, j]
                    squares += unit * unit
                    slope += unit * unit * gain
                slope += delta[t, i, i] ** 2 / (2 * level) ** 3
                step = (np.sqrt(squares) - 1.0) * squares / slope if slope else -level
                levels[t, i] = max(level + step, 0.01 * level, floor)
                gained += abs((levels[t, i] - level) * (squares - 1.0))
                size += levels[t, i]
            if gained <= 1e-9 * size:
                break
        for i in range(p):
            squares = 0.0
            for j in range(p):
                unit = delta[t, i, j] / (levels[t, i] + levels[t, j])
                squares += unit * unit
            values[t] += levels[t, i] * np.sqrt(squares)
