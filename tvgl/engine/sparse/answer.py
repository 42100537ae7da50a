"""Read an answer with exact structure off the iterate, and hand it to the dense certificate."""

import numpy as np

from tvgl.engine import certificate
from tvgl.engine.arrays import Array, flattened
from tvgl.engine.jit import kernel
from tvgl.engine.kernels.runs import over_runs
from tvgl.engine.sparse.iterate import Iterate
from tvgl.engine.sparse.stack import SparseStack


def read_answer(iterate: Iterate) -> SparseStack:
    pairs, (T, p, _) = iterate.set, iterate.problem.S.shape
    rows, places = np.nonzero(pairs.used & (pairs.columns >= np.arange(p)[:, None]))
    own, mirror = rows * pairs.used.shape[1] + places, pairs.mirror[rows, places]
    theta, W = flattened(iterate.theta.value), flattened(iterate.links.value)
    values = np.empty((T, len(own)), np.float32)
    over_runs(theta, theta, W, iterate.beta, own, mirror, np.zeros(len(own)), values)
    values /= iterate.unit
    return SparseStack.of_entries(p, rows * p + pairs.columns[rows, places], values)


def duality_gap(iterate: Iterate, answer: SparseStack, outside: Array) -> tuple[float, float]:
    """And the objective. `outside` has the links' multipliers beyond the working set, if any."""
    problem, pairs, (T, p, _) = iterate.problem, iterate.set, iterate.problem.S.shape
    unit = iterate.unit * iterate.weight

    def shares(t: int) -> tuple[float, float]:
        N = np.zeros((2, p, p))
        for link, force in enumerate(N[: T - t], start=t):
            force[:] = outside[link] if len(outside) else 0
            force[pairs.pairs] = iterate.links.at(link).multiplier()[pairs.used] * np.float64(unit)
        terms, theta = problem.terms(slice(t, t + 1)), answer[t : t + 1]
        sparsity = np.empty_like(theta)
        given = iterate.unit, terms.S[0], terms.weights[0]
        _sparsity_multipliers(iterate.C[t], *given, N, theta[0], sparsity[0])
        before = answer[t - 1] if t else problem.anchor
        free = None if problem.free is None else problem.free[t : t + 2]
        bound = certificate.lower_bound(terms, sparsity, N, problem.beta[t : t + 2], free)
        return certificate.objective(terms, theta, before)[0], bound[0]

    objective, bound = np.sum(iterate.spread(shares, range(T)), axis=0)
    if not np.isfinite(objective - bound):
        return np.inf, float(objective) if np.isfinite(objective) else np.inf
    return max(float(objective - bound) / problem.size, 0.0), float(objective)


@kernel
def _sparsity_multipliers(
    C: Array, unit: float, S: Array, weight: float, N: Array, theta: Array, out: Array
) -> None:
    """What would make the dual covariance C, and on an edge a push towards ±λ."""
    for i in range(len(S)):
        for j in range(len(S)):
            links = (N[0, i, j] + N[0, j, i] - N[1, i, j] - N[1, j, i]) / 2
            free = weight * (unit * C[i, j] - S[i, j]) - links
            out[i, j] = free + weight * theta[i, j] / (theta[i, i] * theta[j, j])
