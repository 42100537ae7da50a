"""The duality gap, in float64, whatever shortcuts the iteration took.

For any Λ with |Λ| ≤ λ and any N at which the conjugate of βψ is finite, with Y = Λ + Dᵀ sym N,

    Σₜ wₜ(log det(Sₜ + Yₜ/wₜ) + p) − Σₜ (βₜψ)*(Nₜ) − ⟨N₀, anchor⟩

is a lower bound on the optimum.
"""

import numpy as np

from tvgl.engine.arrays import Array, inner, log_determinants
from tvgl.engine.jit import vectorised
from tvgl.engine.kernels.primitives import lanes
from tvgl.engine.problem import Terms


def objective(terms: Terms, theta: Array, before: Array, levels: Array | None = None) -> Array:
    """Each slice's share. `before` is the matrix that comes before the first."""
    delta = np.empty_like(theta)
    np.subtract(theta[0], before, out=delta[0])
    np.subtract(theta[1:], theta[:-1], out=delta[1:])
    delta[terms.beta == 0] = 0
    temporal = terms.beta * terms.penalty.value(delta, levels)
    sparsity = inner(np.broadcast_to(terms.lam, theta.shape), np.abs(theta, out=delta))
    return terms.weights * (inner(terms.S, theta) - log_determinants(theta)) + sparsity + temporal


def lower_bound(
    terms: Terms, sparsity: Array, N: Array, beta: Array, free: Array | None = None
) -> Array:
    """Each slice's share, without the anchor's, from any Λ and N. Both are overwritten.

    N has one link more than there are slices; `beta` has too, unless the run ends there. So has
    `free`. The multiplier of an entry that is not free may be anything.
    """
    n, p, _ = terms.S.shape
    links = N[: len(beta)]
    if free is not None:
        held = np.where(free, 0.0, links)
        links -= held
    terms.penalty.make_feasible(links, beta)
    conjugates = terms.penalty.conjugate(N[:n], terms.beta)
    if free is not None:
        links += held
    _dual_covariance(terms.S, terms.lam, N, terms.weights, sparsity)
    return terms.weights * (log_determinants(sparsity) + p) - conjugates


@vectorised
def _dual_covariance(S: Array, lam: Array, N: Array, weights: Array, out: Array) -> None:
    """out = S + sym(Λ + DᵀN)/w, where Λ is what `out` brings, clipped."""
    n, p = S.shape[0], S.shape[1]
    for t in range(n):
        lam_t, half = lam[min(t, lam.shape[0] - 1)], 0.5 / weights[t]
        for i in lanes(0, p):
            for j in lanes(0, p):
                force = min(max(out[t, i, j], -lam_t[i, j]), lam_t[i, j])
                out[t, i, j] = force + N[t, i, j] - N[t + 1, i, j]
        for i in range(p):
            for j in lanes(0, i + 1):
                out[t, i, j] = out[t, j, i] = S[t, i, j] + half * (out[t, i, j] + out[t, j, i])
