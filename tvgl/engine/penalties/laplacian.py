"""ψ(X) = Σᵢⱼ Xᵢⱼ²: the network drifts smoothly."""

import numpy as np

from tvgl.engine.arrays import Array, inner
from tvgl.engine.kernels.split import Stiffness
from tvgl.engine.penalties.base import Penalty


class Laplacian(Penalty):
    name = "laplacian"
    title = "Smooth drift"
    hint = "Laplacian: gradual, no jumps."
    sparse_stiffness = Stiffness()
    degree = 2
    curvature = 2.0

    def value(self, delta: Array, levels: Array | None = None) -> Array:
        return inner(delta, delta)

    def prox(self, point: Array, rho: Array, beta: Array, levels: Array, out: Array) -> None:
        np.add(rho, 2 * beta[:, None, None], out=out)
        np.divide(rho, out, out=out)
        out *= point

    def row_duals(self, force: Array) -> Array:
        return np.where(force.any(axis=2), np.inf, 0.0)

    def make_feasible(self, force: Array, beta: Array) -> None:
        force[beta == 0] = 0

    def conjugate(self, force: Array, beta: Array) -> Array:
        return np.divide(inner(force, force), 4 * beta, out=np.zeros(len(beta)), where=beta > 0)
