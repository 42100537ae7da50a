"""ADMM's iterate on a working set, in float32.

The splitting is Θ = X (likelihood and sparsity together) and W = DX (links). As in the general
solver, each keeps a point, its prox there and a ρ for every entry. Only Θ is held symmetric.
"""

import numpy as np

from tvgl.engine.arrays import Array, aligned_zeros
from tvgl.engine.jit import kernel
from tvgl.engine.kernels.secant import secant
from tvgl.engine.kernels.smoother import entry_blocks, smooth
from tvgl.engine.penalties.base import Stiffness
from tvgl.engine.problem import Problem
from tvgl.engine.sparse.sweep import padded, sweep
from tvgl.engine.sparse.working_set import WorkingSet, screen
from tvgl.parallel.threads import Spread

# These minimise the gap and the largest step after 20 iterations, on stocks and simulated signals.
_RELAXATION = 1.65
# Θ's ρ is gain·λ/|Θ|, between low and high times the likelihood's curvature.
_GAIN, _LOW, _HIGH = 2.7, 0.55, 9.0
# Without multipliers there is no secant yet.
_FIRST_LINKS = Stiffness(gain=0.0, low=40.0, high=40.0, growth=0.0)
_UNTIED = 1e-20


class Iterate:
    """Variances are measured in `unit` and weights in `weight`, which leaves the answer as is."""

    def __init__(self, problem: Problem, spread: Spread) -> None:
        self.problem, self._spread, (T, p, _) = problem, spread, problem.S.shape
        self.unit, self.weight = problem.units
        self._weights = problem.weights / self.weight
        self.beta = (problem.beta / self.unit**problem.penalty.degree / self.weight).astype("f")
        variances = problem.variances / self.unit
        # Rows of whole vectors, whose length is no power of two: a column would thrash the cache.
        self.C = aligned_zeros((T, p, padded(p)), np.float32)
        self.C[:, np.arange(p), np.arange(p)] = variances
        self.set = WorkingSet.of(np.eye(p, dtype=bool))
        self.theta = np.tile((1 / variances[:, None]).astype("f"), (T, 1, 1))
        self.point, self.W, self.W_point = self.theta.copy(), 0 * self.theta, 0 * self.theta
        self.rho, self.W_rho = np.ones_like(self.theta), np.ones_like(self.theta)
        self._levels = np.zeros((T, p), np.float32)
        self._informed = False

    def screen(self, margin: float = 1.0, N: Array | None = None) -> Array:
        """The pairs that want an edge if λ and β are `margin` times as large. See `screen`."""
        problem = self.problem
        if self.set.pairs.all():
            return self.set.pairs
        slack = margin * problem.penalty.entry_slack * np.append(problem.beta, 0.0)
        N = np.empty((0, 0, 0), np.float32) if N is None else N
        return screen(self.C, problem.S, self.unit, problem.weights, margin * problem.lam, slack, N)

    def admit(self, wanted: Array) -> bool:
        """Add these pairs to the working set. False if it has them all."""
        pairs = self.set.pairs | wanted | wanted.T
        if self._informed and np.array_equal(pairs, self.set.pairs):
            return False
        # So large a set saves little, and would have to grow again.
        wider = WorkingSet.of(pairs | (pairs.mean() > 0.5))
        for name in ("theta", "point", "W", "W_point", "rho", "W_rho"):
            setattr(self, name, self.set.widened(getattr(self, name), wider, name.endswith("rho")))
        self.set = wider
        self._S = wider.gather(self.problem.S, 1 / self.unit)
        self._lam = wider.gather(self.problem.lam, 1 / (self.unit * self.weight))
        self._free = None if self.problem.free is None else wider.gather(self.problem.free, 1.0)
        self._spread(self._retune, range(len(self.C)))
        self._informed = True
        return True

    def step(self, retune: bool) -> tuple[float, float]:
        """One iteration. Returns the mean for a signal, and the largest, of ρ·(the step)²."""
        T, p, k = self.theta.shape
        arrays = self.theta, self.point, self.rho, self.W, self.W_point, self.W_rho
        flat = [array.reshape(T, -1) for array in arrays]
        steps = self._spread(
            lambda block: _agree(*flat, self.beta, block.start, block.stop), entry_blocks(T, p * k)
        )
        self._spread(self._proximal_steps, range(T))
        if retune:
            self._spread(self._retune, range(T))
        return float(np.sum(steps, axis=0)[0]) / (T * p), float(np.max(steps, axis=0)[1])

    def _proximal_steps(self, t: int) -> None:
        own = self.C[t], self.theta[t], self.point[t], self.rho[t], self._S[t]
        sweep(*own, self._lam[min(t, len(self._lam) - 1)], self._weights[t], self.set)
        if self.beta[t]:
            point = self.W_point[t] if self._free is None else self.W_point[t] * self._free[t]
            link = self.W_rho, self.beta, self._levels, self.W
            self.problem.penalty.prox(point[None], *(array[t : t + 1] for array in link))

    def _retune(self, t: int) -> None:
        """Choose new ρ, and move each point so that its prox and multiplier stay as they are."""
        pairs, penalty = self.set, self.problem.penalty
        spread = 1 / self.theta[t, np.arange(len(pairs.diagonal)), pairs.diagonal]
        base = np.empty_like(self.theta[t])
        lam = self._lam[min(t, len(self._lam) - 1)]
        own = self.theta[t], self.point[t], self.rho[t]
        _stiffen(*own, lam, spread, self._weights[t], pairs.columns, base)
        links = (self._informed and penalty.sparse_stiffness) or _FIRST_LINKS
        if penalty.curvature or not self.beta[t]:
            links = Stiffness(0.0, 1.0, 1.0, 0.0)
            base[:] = penalty.curvature * self.beta[t] or _UNTIED
        link = self.W[t], self.W_point[t], self.W_rho[t]
        secant(*link, base, np.empty_like(base), False, *links)


@kernel
def _stiffen(
    theta: Array,
    point: Array,
    rho: Array,
    lam: Array,
    spread: Array,
    weight: float,
    columns: Array,
    base: Array,
) -> None:
    """Θ's new ρ, which is symmetric as Θ is. `base` gets the likelihood's curvature."""
    real = np.float32
    for i in range(theta.shape[0]):
        for a in range(theta.shape[1]):
            base[i, a] = spread[i] * spread[columns[i, a]] * real(weight)
        for a in range(theta.shape[1]):
            # Near twins scale together at almost no cost, and a stiff edge would hold them back.
            weak = real(1) - abs(theta[i, a]) * np.sqrt(base[i, a] / real(weight))
            fresh = (
                real(_GAIN)
                * (weak * weak)
                * (weak * weak)
                * lam[i, a]
                / (abs(theta[i, a]) + real(1e-20))
            )
            fresh = max(min(fresh, real(_HIGH) * base[i, a]), real(_LOW) * base[i, a])
            point[i, a] = theta[i, a] + (point[i, a] - theta[i, a]) * rho[i, a] / fresh
            rho[i, a] = fresh


@kernel
def _agree(
    theta: Array,
    point: Array,
    rho: Array,
    W: Array,
    W_point: Array,
    W_rho: Array,
    beta: Array,
    start: int,
    stop: int,
) -> tuple[float, float]:
    """The consensus of the reflected points, and each point's step towards it."""
    real = np.float32
    T, width, first = theta.shape[0], np.uintp(stop - start), np.uintp(start)
    X, give = np.empty((T, stop - start), real), np.empty((T, stop - start), real)
    DX, link_give = np.empty_like(X), np.empty_like(X)
    for t in range(T):
        for k in range(width):
            X[t, k] = theta[t, first + k] + theta[t, first + k] - point[t, first + k]
            give[t, k] = real(1) / rho[t, first + k]
        for k in range(width):
            DX[t, k] = W[t, first + k] + W[t, first + k] - W_point[t, first + k]
            link_give[t, k] = real(1) / W_rho[t, first + k]
    sizes = np.zeros(stop - start, real)
    smooth(X, give, DX, link_give, sizes, 0, stop - start)
    alpha, total = real(_RELAXATION), real(0)
    for t in range(T):
        pace = alpha if beta[t] else real(0)
        for k in range(width):
            X[t, k] -= theta[t, first + k]
            point[t, first + k] += alpha * X[t, k]
        for k in range(width):
            DX[t, k] -= W[t, first + k]
            W_point[t, first + k] += pace * DX[t, k]
        for k in range(width):
            size = X[t, k] * X[t, k] / give[t, k] + DX[t, k] * DX[t, k] / link_give[t, k]
            total += size
            sizes[k] = max(sizes[k], size)
    return float(total), float(sizes.max())
