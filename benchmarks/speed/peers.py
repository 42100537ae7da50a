"""The time that each peer needs to reach the benchmark's accuracy.

A first run watches a peer's iterates to find the fewest iterations that are accurate enough. A
second run, unwatched, is timed with that count. No peer pays for a stopping rule.
"""

import contextlib
import io
import itertools
import math
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from types import ModuleType
from typing import Any
from unittest.mock import patch

import cvxpy as cp
import numpy as np
from gglasso.solver import admm_solver
from regain.covariance import time_graphical_lasso_

from benchmarks.speed import paper_admm
from benchmarks.speed.problems import ACCURACY, Case, objective
from tvgl.engine.arrays import Array

_FIRST_RHO = 2.0


@dataclass(frozen=True)
class Timing:
    seconds: float
    reached: bool
    """False: the peer ran for this long and was still short of the accuracy."""


def best_time(run: Callable[[], Any], most_runs: int = 7, seconds: float = 2.0) -> float:
    times: list[float] = []
    while len(times) < most_runs and sum(times) < seconds:
        began = time.perf_counter()
        run()
        times.append(time.perf_counter() - began)
    return min(times)


class _Watch:
    """Looks at iterates, and ends the run once one is good enough or time is up."""

    class Stop(Exception):
        pass

    def __init__(self, excess: Callable[[Array], float], budget: float) -> None:
        self._excess_of, self._budget = excess, budget
        self.count, self.spent, self.excess = 0, 0.0, math.inf
        self.run: Callable[[int], Any] | None = None
        self._resumed = time.perf_counter()

    def __call__(self, iterate: Array) -> Array:
        self.spent += time.perf_counter() - self._resumed
        self.count += 1
        self.excess = self._excess_of(iterate)
        if self.reached or self.spent > self._budget:
            raise self.Stop
        self._resumed = time.perf_counter()
        return iterate

    @property
    def reached(self) -> bool:
        return self.excess <= ACCURACY

    def rank(self) -> tuple[float, float]:
        """Lower is better: the nearer to the optimum, and of those that reach it, the sooner."""
        return max(self.excess, ACCURACY), self.count

    def timing(self) -> Timing:
        if not (self.reached and self.run):
            return Timing(self.spent, self.reached)
        with _quietly():
            return Timing(best_time(partial(self.run, self.count)), True)


@contextlib.contextmanager
def _quietly() -> Iterator[None]:
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        yield


def _watched(run: Callable[[int], Any], module: ModuleType, step: str, watch: _Watch) -> _Watch:
    """`step` is the peer's function whose result is its current answer."""
    original, watch.run = getattr(module, step), run
    spy = patch.object(module, step, lambda *a, **k: watch(original(*a, **k)))
    with _quietly(), spy, contextlib.suppress(_Watch.Stop):
        run(10**6)
    return watch


def _excess(case: Case, penalty: str, optimum: float, **how: bool) -> Callable[[Array], float]:
    return lambda theta: (objective(case, theta, penalty, **how) - optimum) / case.size


def _at_best_rho(trial: Callable[[float, float], _Watch], budget: float) -> _Watch:
    """`trial` takes ρ and a budget. ρ is doubled, or else halved, for as long as that gains."""
    first = best = trial(_FIRST_RHO, budget)
    for step in (2.0, 0.5):
        for power in itertools.count(1):
            tried = trial(_FIRST_RHO * step**power, min(budget, 1.2 * best.spent))
            if tried.rank() >= best.rank():
                break
            best = tried
        if best is not first:
            break
    return best


def regain(case: Case, penalty: str, optimum: float, budget: float) -> Timing:
    """At its best fixed ρ, or with its own adaptive ρ if that is faster."""
    fixed = _at_best_rho(partial(_regain, case, penalty, optimum, {"mu": math.inf}), budget)
    adaptive = _regain(case, penalty, optimum, {}, 1.0, fixed.spent)
    return min(fixed, adaptive, key=_Watch.rank).timing()


def _regain(
    case: Case, penalty: str, optimum: float, adapting: dict[str, float], rho: float, budget: float
) -> _Watch:
    def run(iterations: int) -> Any:
        return time_graphical_lasso_.time_graphical_lasso(
            case.S,
            # One number would also shrink the diagonal, which is another problem.
            alpha=case.lam * (1 - np.eye(case.S.shape[1])),
            beta=case.beta,
            psi=penalty,
            rho=rho,
            update_rho_options=adapting,
            max_iter=iterations,
            tol=0,
            rtol=0,
            compute_objective=False,
        )

    watch = _Watch(_excess(case, penalty, optimum), budget)
    return _watched(run, time_graphical_lasso_, "soft_thresholding", watch)


def gglasso(case: Case, budget: float) -> Timing:
    """It leaves the diagonal unfused, so it is judged against the optimum of its own objective."""
    identity = np.tile(np.eye(case.S.shape[1]), (len(case.S), 1, 1))

    def run(iterations: int, tol: float = 1e-30) -> Any:
        options = {"max_iter": iterations, "tol": tol, "rtol": tol}
        return admm_solver.ADMM_MGL(case.S, case.lam, case.beta, "FGL", identity, **options)[0]

    with _quietly():
        optimum = objective(case, run(3000, 1e-8)["Theta"], "l1", fuse_diagonal=False)
    watch = _Watch(_excess(case, "l1", optimum, fuse_diagonal=False), budget)
    return _watched(run, admm_solver, "prox_p", watch).timing()


def paper(case: Case, penalty: str, optimum: float, budget: float) -> Timing:
    def trial(rho: float, budget: float) -> _Watch:
        watch = _Watch(_excess(case, penalty, optimum), budget)
        with contextlib.suppress(_Watch.Stop):
            for iterate in paper_admm.iterates(case, penalty, rho):
                watch(iterate)
        return watch

    return _at_best_rho(trial, budget).timing()


def scs(case: Case, penalty: str, optimum: float, budget: float) -> Timing:
    """CVXPY with SCS at the loosest tolerance that is accurate enough. Only SCS is timed."""
    excess = _excess(case, penalty, optimum)
    thetas = [cp.Variable(S.shape, symmetric=True) for S in case.S]
    off_diagonal = 1 - np.eye(case.S.shape[1])
    psi: Callable[[Any], Any] = {
        "l1": lambda change: cp.sum(cp.abs(change)),
        "l2": lambda change: cp.sum(cp.norm(change, 2, axis=0)),
        "laplacian": lambda change: cp.sum_squares(change),
    }[penalty]
    total = sum(case.beta * psi(b - a) for a, b in itertools.pairwise(thetas))
    for S, theta in zip(case.S, thetas, strict=True):
        total += cp.sum(cp.multiply(S, theta)) - cp.log_det(theta)
        total += case.lam * cp.sum(cp.abs(cp.multiply(off_diagonal, theta)))
    with warnings.catch_warnings(action="ignore"):
        problem = cp.Problem(cp.Minimize(total))
        for eps in (1e-3, 3e-4, 1e-4, 3e-5, 1e-5, 1e-6):
            problem.solve(solver=cp.SCS, eps=eps, time_limit_secs=budget, warm_start=False)
            seconds = problem.solver_stats.solve_time or 0.0
            answer = [theta.value for theta in thetas]
            reached = answer[0] is not None and excess(np.array(answer)) <= ACCURACY
            if reached or seconds > 0.9 * budget:
                break
    return Timing(seconds, reached)
