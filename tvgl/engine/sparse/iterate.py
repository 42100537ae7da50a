"""ADMM's iterate on a working set, in float32.

The splitting is Θ = X (likelihood and sparsity together) and W = DX (links). Only Θ is held
symmetric.
"""

from functools import partial

import numpy as np

from tvgl.engine.arrays import Array, aligned_zeros
from tvgl.engine.jit import kernel
from tvgl.engine.kernels.primitives import lanes
from tvgl.engine.kernels.smoother import entry_blocks, smooth
from tvgl.engine.kernels.split import Split, Stiffness, secant
from tvgl.engine.problem import Problem
from tvgl.engine.sparse.sweep import padded, sweep
from tvgl.engine.sparse.working_set import WorkingSet, screen
from tvgl.parallel.threads import Spread

# These minimise the iterations to a certificate, on stocks and simulated signals.
_RELAXATION = 1.65
# Θ's ρ is gain·λ/|Θ|, between low and high times the likelihood's curvature. Soft zeros find the
# edges sooner, and stiff ones settle their multipliers, so `high` follows the iterations.
_GAIN, _LOW, _HIGH, _SOFT_ITERATIONS = 2.7, 0.55, 9, 14
_LOW_AN_EDGE = 0.005  # The more edges a row has, the more they upset each other.
# Without multipliers there is no secant yet.
_FIRST_LINKS = Stiffness(low=40.0, high=40.0)
_UNTIED = 1e-20


class Iterate:
    """Variances are measured in `unit` and weights in `weight`, which leaves the answer as is."""

    def __init__(self, problem: Problem, spread: Spread) -> None:
        self.problem, self.spread, (T, p, _) = problem, spread, problem.S.shape
        self.unit, self.weight = problem.units
        self._weights = problem.weights / self.weight
        self.beta = (problem.beta / self.unit**problem.penalty.degree / self.weight).astype("f")
        variances = problem.variances / self.unit
        # Rows of whole vectors, whose length is no power of two: a column would thrash the cache.
        self.C = aligned_zeros((T, p, padded(p)), np.float32)
        self.C[:, np.arange(p), np.arange(p)] = variances
        self.set = WorkingSet.of(np.eye(p, dtype=bool))
        theta = np.tile((1 / variances[:, None]).astype("f"), (T, 1, 1))
        self.theta = Split(theta, theta.copy(), np.ones_like(theta))
        self.links = Split(0 * theta, 0 * theta, np.ones_like(theta))
        self._levels, self.count = np.zeros((T, p), np.float32), 0

    def widen(self, margin: float = 1.0, N: Array | None = None) -> bool:
        """Admit the pairs that want an edge if λ and β are `margin` times as large. False if none.

        `N` gets multipliers for the links of the others, as `screen` describes.
        """
        problem, old = self.problem, self.set
        if old.pairs.all():
            return False
        slack = margin * problem.penalty.entry_slack * np.append(problem.beta, 0.0)
        N = np.empty((0, 0, 0), np.float32) if N is None else N
        given = problem.S, self.unit, problem.weights, problem.lam
        wanted = screen(self.C, *given, margin, slack, N)
        pairs = old.pairs | wanted | wanted.T
        if self.count and np.array_equal(pairs, old.pairs):
            return False
        # So large a set saves little, and would have to grow again.
        wider = self.set = WorkingSet.of(pairs | (pairs.mean() > 0.5))
        self.theta, self.links = old.widened(self.theta, wider), old.widened(self.links, wider)
        self._S = wider.gather(problem.S, 1 / self.unit)
        lam = wider.gather(problem.lam, 1 / (self.unit * self.weight))
        self._lam = [lam[t % len(lam)] for t in range(len(self.C))]
        self._free = None if problem.free is None else wider.gather(problem.free, 1.0)
        self.retune()
        return True

    def step(self) -> tuple[float, float]:
        """One iteration. Returns the mean for a signal, and the largest, of ρ·(the step)²."""
        T, p, k = self.theta.value.shape
        agree = partial(_agree, self.theta.flat(), self.links.flat(), self.beta)
        steps = np.array(self.spread(lambda at: agree(at.start, at.stop), entry_blocks(T, p * k)))
        self.spread(self._proximal_steps, range(T))
        self.count += 1
        return float(steps[:, 0].sum()) / (T * p), float(steps[:, 1].max())

    def retune(self) -> None:
        """Choose new ρ, and move each point so that its prox and multiplier stay as they are."""
        self.spread(self._retune, range(len(self.C)))

    def _proximal_steps(self, t: int) -> None:
        sweep(self.C[t], self.theta.at(t), self._S[t], self._lam[t], self._weights[t], self.set)
        if self.beta[t]:
            own = slice(t, t + 1)
            W, point, rho = (array[own] for array in self.links)
            point = point if self._free is None else point * self._free[t]
            self.problem.penalty.prox(point, rho, self.beta[own], self._levels[own], W)

    def _retune(self, t: int) -> None:
        theta, penalty = self.theta.at(t), self.problem.penalty
        spread = 1 / theta.value[np.arange(len(theta.value)), self.set.diagonal]
        base = (spread * np.float32(self._weights[t]))[:, None] * spread[self.set.columns]
        low = _LOW + _LOW_AN_EDGE * np.count_nonzero(theta.value) / len(spread)
        high = _HIGH + max(self.count - _SOFT_ITERATIONS, 0)
        _stiffen(theta, self._lam[t], base, self._weights[t], low, high)
        links = (self.count and penalty.sparse_stiffness) or _FIRST_LINKS
        if penalty.curvature or not self.beta[t]:
            links, base[:] = Stiffness(), penalty.curvature * self.beta[t] or _UNTIED
        secant(self.links.at(t), base, links)


@kernel
def _stiffen(split: Split, lam: Array, base: Array, weight: float, low: float, high: int) -> None:
    """Θ's new ρ, which is symmetric as Θ is. `base` is the likelihood's curvature."""
    (theta, point, rho), real = split, np.float32
    for i in range(theta.shape[0]):
        for a in range(theta.shape[1]):
            # Near twins scale together at almost no cost, and a stiff edge would hold them back.
            weak = (real(1) - abs(theta[i, a]) * np.sqrt(base[i, a] / real(weight))) ** 2
            fresh = real(_GAIN) * weak * weak * lam[i, a] / (abs(theta[i, a]) + real(1e-20))
            fresh = max(min(fresh, real(high) * base[i, a]), real(low) * base[i, a])
            point[i, a] = theta[i, a] + (point[i, a] - theta[i, a]) * rho[i, a] / fresh
            rho[i, a] = fresh


@kernel
def _agree(theta: Split, W: Split, beta: Array, start: int, stop: int) -> tuple[float, float]:
    """The consensus of the reflected points, and each point's step towards it."""
    X, give = _reflected(theta, start, stop)
    DX, link_give = _reflected(W, start, stop)
    sizes = np.zeros(stop - start, np.float32)
    smooth(X, give, DX, link_give, sizes, 0, stop - start)
    alpha, total, first = np.float32(_RELAXATION), np.float32(0), np.uintp(start)
    for t in range(len(X)):
        pace = alpha if beta[t] else np.float32(0)
        for k in lanes(0, stop - start):
            X[t, k] -= theta.value[t, first + k]
            theta.point[t, first + k] += alpha * X[t, k]
        for k in lanes(0, stop - start):
            DX[t, k] -= W.value[t, first + k]
            W.point[t, first + k] += pace * DX[t, k]
        for k in lanes(0, stop - start):
            size = X[t, k] * X[t, k] / give[t, k] + DX[t, k] * DX[t, k] / link_give[t, k]
            total += size
            sizes[k] = max(sizes[k], size)
    return float(total), float(sizes.max())


@kernel
def _reflected(split: Split, start: int, stop: int) -> tuple[Array, Array]:
    """In columns start:stop, each point reflected in its value, and 1/ρ."""
    (value, point, rho), first = split, np.uintp(start)
    target = np.empty((len(value), stop - start), np.float32)
    give = np.empty((len(value), stop - start), np.float32)
    for t in range(len(value)):
        for k in lanes(0, stop - start):
            target[t, k] = value[t, first + k] + value[t, first + k] - point[t, first + k]
            give[t, k] = np.float32(1) / rho[t, first + k]
    return target, give
