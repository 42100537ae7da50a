"""The ADMM loop: when to retune, when to certify, and in which precision to iterate."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tvgl.engine.blas import one_thread
from tvgl.engine.problem import Problem
from tvgl.engine.solution import Cancel, Progress, Solution
from tvgl.engine.start import load_problem, load_start, multipliers, typical_variances
from tvgl.engine.team import Team, Workers
from tvgl.engine.workspace import Layout
from tvgl.errors import Cancelled

SCHED = dict(first=5, grow=0.1, every=5, check=0)
# float32 is twice as fast, but cannot be trusted past this gap or this range of variances.
_SINGLE_GAP = 1e-5
_SINGLE_RANGE = 1e6
# Iterations that float32 gets to halve the gap before float64 takes over.
_SINGLE_PATIENCE = 200


@dataclass(frozen=True)
class Control:
    tol: float
    max_iterations: int
    workers: Workers
    progress: Progress | None = None
    cancel: Cancel | None = None


def minimise(problem: Problem, start: Solution | None, control: Control) -> Solution:
    variances = typical_variances(problem)
    done = 0
    with one_thread():
        if variances.max() <= _SINGLE_RANGE * variances.min():
            start = _iterate(problem, start, control, np.float32, 0)
            done = start.iterations
            if start.converged or done >= control.max_iterations:
                return start
        return _iterate(problem, start, control, np.float64, done)


def _iterate(
    problem: Problem, start: Solution | None, control: Control, dtype: Any, done: int
) -> Solution:
    T, p, _ = problem.S.shape
    single = dtype == np.float32
    goal = max(control.tol, _SINGLE_GAP) if single else control.tol
    # Powers of two, so that scaling there and back is exact.
    unit = 2.0 ** round(np.log2(typical_variances(problem)).mean())
    weight = 2.0 ** round(math.log2(problem.weights.mean()))
    layout = Layout(T, p, len(problem.lam), dtype, problem.penalty)
    with Team(layout, T, p, control.workers) as team:
        whole = team.workspace
        load_problem(whole, problem, unit, weight)
        load_start(whole, start, unit)
        gaps = _Gaps(problem.size / weight, goal, first_check=5 if start else 10)
        count, next_retune = 0, SCHED["first"]
        while done + count < control.max_iterations:
            if control.cancel and control.cancel():
                raise Cancelled
            count += 1
            if count >= next_retune:
                next_retune = count + max(SCHED["every"], int(count * SCHED["grow"]))
                team.run("advance_and_measure")
                team.run("retune")
            else:
                team.run("advance")
            team.run("agree")
            if count >= gaps.next_check or done + count == control.max_iterations:
                team.run("read_answer")
                team.run("certify")
                gaps.record(count, whole.primal.sum(), whole.dual.sum())
                if gaps.gap <= goal or (single and count - gaps.last_halved > _SINGLE_PATIENCE):
                    break
            if control.progress:
                control.progress(gaps.fraction, f"Solving: iteration {done + count}")
        if not np.isfinite(gaps.objective):
            team.run("make_definite")
            team.run("certify")
            gaps.record(count, whole.primal.sum(), whole.dual.sum())
        objective = weight * gaps.objective + problem.size * math.log(unit)
        converged = gaps.gap <= control.tol
        solution = Solution(whole.precision / unit, objective, gaps.gap, converged, done + count)
        return replace(solution, state=multipliers(whole))


class _Gaps:
    """The gaps seen so far. A certificate costs a few iterations, so the next one is put where
    their decay says that the goal will be met."""

    def __init__(self, size: float, goal: float, first_check: int) -> None:
        self._size, self._goal = size, goal
        self._bound, self._to_halve, self._count = -math.inf, math.inf, 0
        self.objective = self.gap = math.inf
        self.next_check, self.last_halved, self.fraction = first_check, 0, 0.0

    def record(self, count: int, objective: float, bound: float) -> None:
        earlier = self.gap
        self.objective = float(objective)
        self._bound = max(self._bound, float(bound))
        self.gap = max((self.objective - self._bound) / self._size, 0.0)
        if self.gap < self._to_halve / 2:
            self._to_halve, self.last_halved = self.gap, count
        wait = max(5.0, count / 2)
        if self._goal < self.gap < math.inf:
            remaining = math.log(self.gap / self._goal)
            self.fraction = max(self.fraction, 1 - remaining / math.log1p(1 / self._goal))
            rate = 0.35
            if self.gap < earlier < math.inf and count > self._count:
                rate = math.log(earlier / self.gap) / (count - self._count)
            wait = min(max(3.0, count / 10, remaining / rate + 1), max(count, 10))
        self._count = count
        self.next_check = count + (SCHED["check"] or min(round(wait), 100))
