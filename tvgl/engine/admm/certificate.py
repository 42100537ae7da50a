"""The duality gap, in float64, whatever shortcuts the iteration took.

For any Λ with |Λ| ≤ λ and any N at which the conjugate of βψ is finite, with Y = Λ + Dᵀ sym N,

    Σₜ wₜ(log det(Sₜ + Yₜ/wₜ) + p) − Σₜ (βₜψ)*(Nₜ) − ⟨N₀, anchor⟩

is a lower bound on the optimum.
"""

import numpy as np

from tvgl.engine.admm.workspace import Workspace
from tvgl.engine.arrays import Array, diagonal, inner, log_determinants
from tvgl.engine.jit import kernel


def certify(part: Workspace) -> None:
    """Fill each slice's share of the objective and of the lower bound."""
    part.primal[:] = _objective(part)
    part.dual[:] = _lower_bound(part)


def make_definite(part: Workspace) -> None:
    """Raise the diagonal of any unfinished answer that is not yet a precision matrix."""
    np.clip(np.nan_to_num(part.precision, copy=False), -1e100, 1e100, out=part.precision)
    part.levels[:] = 1
    for matrix in part.precision[:, None]:
        extra = 1e-3 * np.abs(diagonal(matrix)) + 1e-30
        while not np.isfinite(log_determinants(matrix)[0]):
            diagonal(matrix)[:] += extra
            extra *= 2


def _objective(part: Workspace) -> Array:
    whole, block, theta = part.whole, part.block, part.precision
    delta = np.empty_like(theta)
    delta[0] = theta[0] - (whole.precision[block.start - 1] if block.start else whole.anchor[0])
    np.subtract(theta[1:], theta[:-1], out=delta[1:])
    delta[part.beta == 0] = 0
    temporal = part.beta * part.penalty.value(delta, part.levels)
    sparsity = inner(np.broadcast_to(part.lam, theta.shape), np.abs(theta, out=delta))
    return part.weights * (inner(part.S, theta) - log_determinants(theta)) + sparsity + temporal


def _lower_bound(part: Workspace) -> Array:
    whole, block, (n, p, _) = part.whole, part.block, part.S.shape
    links = slice(block.start, block.stop + 1)
    beta = whole.beta[links]
    N = np.zeros((n + 1, p, p))
    np.subtract(whole.W_point[links], whole.W[links], out=N[: len(beta)])
    N[: len(beta)] *= whole.W_rho[links]
    part.penalty.make_feasible(N[: len(beta)], beta)
    covariance = np.empty((n, p, p))
    _dual_covariance(part.S, part.Z_point, part.Z_rho, part.lam, N, part.weights, covariance)
    bound = part.weights * (log_determinants(covariance) + p)
    bound -= part.penalty.conjugate(N[:n], part.beta)
    if block.start == 0:
        bound[0] -= np.vdot(N[0], whole.anchor)
    return bound


@kernel
def _dual_covariance(
    S: Array, Z_point: Array, Z_rho: Array, lam: Array, N: Array, weights: Array, out: Array
) -> None:
    """out = S + sym(Λ + DᵀN)/w, where the soft threshold's multiplier Λ is ρ·point, clipped."""
    n, p = S.shape[0], S.shape[1]
    for t in range(n):
        lam_t, half = lam[min(t, lam.shape[0] - 1)], 0.5 / weights[t]
        for i in range(p):
            for j in range(p):
                force = np.float64(Z_rho[t, i, j]) * Z_point[t, i, j]
                force = min(max(force, -lam_t[i, j]), lam_t[i, j])
                out[t, i, j] = force + N[t, i, j] - N[t + 1, i, j]
        for i in range(p):
            for j in range(i + 1):
                out[t, i, j] = out[t, j, i] = S[t, i, j] + half * (out[t, i, j] + out[t, j, i])
