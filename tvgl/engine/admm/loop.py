"""The ADMM loop: when to retune, when to certify, and what to try when progress stops."""

import math
from contextlib import closing
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tvgl.engine.admm.certify import certify, make_definite, read_answer
from tvgl.engine.admm.likelihood_prox import DEFLATE_FROM
from tvgl.engine.admm.splitting import agree, proximal_steps, set_targets
from tvgl.engine.admm.start import load_problem, load_start, multipliers
from tvgl.engine.admm.step_sizes import measure_spread, retune
from tvgl.engine.admm.stopping import StoppingRule
from tvgl.engine.admm.team import Team
from tvgl.engine.admm.workspace import Layout
from tvgl.engine.problem import Problem
from tvgl.engine.solution import RunOptions, Solution
from tvgl.parallel.threads import one_thread


@dataclass(frozen=True)
class _Gear:
    dtype: Any
    least_gap: float
    """The smallest gap that this precision is trusted to reach."""
    pace: int
    """Iterations between two choices of ρ."""
    patience: float
    """Iterations that it gets to halve the gap, or `_FIRST_PATIENCE` to find one."""


_FAST = _Gear(np.float32, least_gap=1e-5, pace=4, patience=30)
_FINE = _Gear(np.float64, least_gap=0.0, pace=4, patience=400)
# On a nearly singular problem ρ can run away from the multipliers unless they get time to settle.
_CAREFUL = _Gear(np.float64, least_gap=0.0, pace=40, patience=math.inf)
_FIRST_PATIENCE = 200
_PREVIEW_AFTER = 4


def minimise(problem: Problem, start: Solution | None, options: RunOptions) -> Solution:
    def finished(solution: Solution) -> bool:
        return solution.converged or solution.iterations >= options.max_iterations

    gear = _FAST if problem.suits_float32 else _FINE
    # An attempt that overflows is recognised by its gap.
    with one_thread(), np.errstate(all="ignore"):
        best = _iterate(problem, start, options, gear, 0)
        if not finished(best) and gear is _FAST and math.isfinite(best.gap):
            best = _better(best, _iterate(problem, best, options, _FINE, best.iterations))
        if finished(best):
            return best
        return _better(best, _iterate(problem, None, options, _CAREFUL, best.iterations))


def _better(earlier: Solution, later: Solution) -> Solution:
    return later if later.gap <= earlier.gap else replace(earlier, iterations=later.iterations)


def _iterate(
    problem: Problem, start: Solution | None, options: RunOptions, gear: _Gear, done: int
) -> Solution:
    p = problem.S.shape[1]
    unit, weight = problem.units
    goal = max(options.tol, gear.least_gap)
    rule = StoppingRule(problem.size / weight, goal, start is not None, p >= DEFLATE_FROM)
    with closing(Team(Layout(problem, gear.dtype), options.work.workers)) as team:
        whole = team.workspace
        load_problem(whole, problem, unit, weight)
        load_start(whole, problem, start, unit)
        next_retune, allowed = gear.pace - 1, options.max_iterations - done
        for count in range(1, allowed + 1):
            if count >= next_retune:
                # Ever more rarely, because ADMM is only sure to converge while ρ is fixed.
                next_retune = count + max(gear.pace, count // 10)
                team.run(proximal_steps, measure_spread)
                team.run(retune, set_targets)
            else:
                team.run(proximal_steps, set_targets)
            team.run(agree, by_entry=True)
            if count >= rule.next_check or count == allowed:
                team.run(read_answer, by_entry=True)
                team.run(certify)
                rule.record(count, whole.primal.sum(), whole.dual.sum())
                patience = gear.patience if rule.has_gap else max(gear.patience, _FIRST_PATIENCE)
                if rule.reached or count - rule.last_halved > patience:
                    break
            if options.preview and done + count == _PREVIEW_AFTER:
                team.run(read_answer, by_entry=True)
                team.run(make_definite)
                options.preview(Solution(whole.precision / unit, math.inf, math.inf, False, count))
            options.work.report(rule.fraction(count), f"Solving: iteration {done + count}")
        if rule.objective == math.inf:
            team.run(make_definite)
            team.run(certify)
            rule.record(count, whole.primal.sum(), whole.dual.sum())
        return Solution(
            matrices=whole.precision / unit,
            objective=weight * rule.objective + problem.size * math.log(unit),
            gap=rule.gap,
            converged=rule.gap <= options.tol,
            iterations=done + count,
            state=multipliers(whole, problem) if rule.gap < 1 else None,
        )
