"""Read an answer with exact structure off the iterate, and hand it to the dense certificate."""

import math

import numpy as np

from tvgl.engine import certificate
from tvgl.engine.arrays import Array
from tvgl.engine.jit import kernel
from tvgl.engine.kernels.runs import over_runs
from tvgl.engine.sparse.iterate import Iterate
from tvgl.engine.sparse.stack import SparseStack
from tvgl.parallel.threads import Spread


def read_answer(iterate: Iterate) -> SparseStack:
    """Θ, averaged over each run of slices on which W is zero; zero where it is mostly zero."""
    pairs, (T, p, _) = iterate.set, iterate.theta.shape
    rows, places = np.nonzero(pairs.used & (pairs.columns >= np.arange(p)[:, None]))
    own, mirror = rows * pairs.used.shape[1] + places, pairs.mirror[rows, places]
    theta, W = iterate.theta.reshape(T, -1), iterate.W.reshape(T, -1)
    values = np.empty((T, len(own)), np.float32)
    over_runs(theta, theta, W, iterate.beta, own, mirror, np.zeros(len(own)), values)
    values /= iterate.unit
    return SparseStack.of_entries(p, rows * p + pairs.columns[rows, places], values)


def certify(iterate: Iterate, answer: SparseStack, spread: Spread) -> tuple[float, float]:
    """The objective of `answer`, and a lower bound on the optimum."""
    problem, pairs, (T, p, _) = iterate.problem, iterate.set, iterate.problem.S.shape
    outside = None
    if problem.penalty.entry_slack and not pairs.pairs.all():
        iterate.screen(N=(outside := np.empty((T, p, p), np.float32)))
    unit = iterate.unit * iterate.weight

    def shares(t: int) -> tuple[float, float]:
        N = np.zeros((2, p, p))
        for link, force in enumerate(N[: T - t], start=t):
            if outside is not None:
                force[:] = outside[link]
            own = iterate.W[link], iterate.W_point[link], iterate.W_rho[link]
            _link_multipliers(*own, unit, pairs.columns, pairs.used, force)
        terms, theta = problem.terms(slice(t, t + 1)), answer[t : t + 1]
        sparsity = np.empty_like(theta)
        given = iterate.unit, terms.S[0], terms.weights[0], terms.lam[0]
        _sparsity_multipliers(iterate.C[t], *given, N, theta[0], sparsity[0])
        before = answer[t - 1] if t else problem.anchor
        free = None if problem.free is None else problem.free[t : t + 2]
        bound = certificate.lower_bound(terms, sparsity, N, problem.beta[t : t + 2], free)
        return certificate.objective(terms, theta, before)[0], bound[0]

    objective, bound = np.sum(spread(shares, range(T)), axis=0)
    return float(objective) if math.isfinite(objective) else math.inf, float(bound)


@kernel
def _link_multipliers(
    W: Array, point: Array, rho: Array, unit: float, columns: Array, used: Array, out: Array
) -> None:
    for i in range(W.shape[0]):
        for a in range(W.shape[1]):
            if used[i, a]:
                out[i, columns[i, a]] = unit * rho[i, a] * (point[i, a] - W[i, a])


@kernel
def _sparsity_multipliers(
    C: Array, unit: float, S: Array, weight: float, lam: Array, N: Array, theta: Array, out: Array
) -> None:
    """±λ on an edge. Elsewhere, what would make the dual covariance C."""
    for i in range(len(S)):
        for j in range(len(S)):
            links = (N[0, i, j] + N[0, j, i] - N[1, i, j] - N[1, j, i]) / 2
            free = weight * (unit * C[i, j] - S[i, j]) - links
            out[i, j] = free + weight * theta[i, j] / (theta[i, i] * theta[j, j])
