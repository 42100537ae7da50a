"""ψ(X) = Σᵢⱼ |Xᵢⱼ|: a few edges change at a time."""

import numpy as np

from tvgl.engine.arrays import Array, flattened
from tvgl.engine.jit import vectorised
from tvgl.engine.kernels.primitives import lanes
from tvgl.engine.kernels.split import Stiffness
from tvgl.engine.penalties.base import Penalty


class L1(Penalty):
    name = "l1"
    title = "A few edges change"
    hint = "ℓ1: edges switch one by one."
    sparse_stiffness = Stiffness(gain=0.045, low=0.01, high=10.0, growth=2.7)
    entry_slack = 1.0
    stiffness = Stiffness(gain=0.05, low=0.04, high=8.0, growth=2.8)

    def beta_scale(self, signals: int) -> float:
        return 1.5

    def value(self, delta: Array, levels: Array | None = None) -> Array:
        return np.abs(delta).sum(axis=(1, 2))

    def prox(self, point: Array, rho: Array, beta: Array, levels: Array, out: Array) -> None:
        _soft_threshold(flattened(point), flattened(rho), beta, flattened(out))

    def row_duals(self, force: Array) -> Array:
        return np.abs(force).max(axis=2)

    def make_feasible(self, force: Array, beta: Array) -> None:
        np.clip(force, -beta[:, None, None], beta[:, None, None], out=force)


@vectorised
def _soft_threshold(point: Array, rho: Array, beta: Array, out: Array) -> None:
    for t in range(point.shape[0]):
        strength = beta[t]
        for k in lanes(0, point.shape[1]):
            threshold = strength / rho[t, k]
            out[t, k] = point[t, k] - min(max(point[t, k], -threshold), threshold)
