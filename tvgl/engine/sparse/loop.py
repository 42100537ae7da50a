"""Which problems take the sparse route, when its working set grows, and when it is certified."""

import math

import numpy as np

from tvgl.engine.arrays import diagonal
from tvgl.engine.memory import SPARSE_FROM
from tvgl.engine.problem import Problem
from tvgl.engine.solution import RunOptions, Solution
from tvgl.engine.sparse.answer import duality_gap, read_answer
from tvgl.engine.sparse.iterate import Iterate
from tvgl.parallel.process import available_cores
from tvgl.parallel.threads import one_thread, threads

# The route's fixed costs undo what it gains on this many signals.
_UNPAID_SIGNALS = 70
_LEAST_GAP = 1e-6
"""What float32 is trusted to reach."""
# To halve its step it gets this many iterations, or as many as it has had, up to a limit. The
# general solver often gains little from an unfinished answer, so a slow end is seen through.
_PATIENCE, _MOST_ITERATIONS = 20, 150
_FIRST_STEPS = 3
"""Those before the first retuning, whose size means nothing."""
_PREVIEW_AFTER = 4
# Early screens admit pairs that nearly want an edge, since each growth has a cost.
_SCREENS, _MARGIN = (2, 6), 0.95
# A certificate costs ten iterations, so it waits for these squared steps, as shares of `tol`.
_MEAN_STEP, _LARGEST_STEP = 0.1, 4.0


def suits(problem: Problem) -> bool:
    """Many signals, and few or weak rivals for each edge: then a pass or two a row is enough."""
    p = problem.S.shape[1]
    if p < SPARSE_FROM or problem.penalty.sparse_stiffness is None or problem.beta[0]:
        return False
    most = problem.penalty.most_crowding * (p - _UNPAID_SIGNALS)
    return problem.suits_float32 and crowding(problem) <= most


def crowding(problem: Problem) -> float:
    """The squared correlations that outlast λ, summed along a row, on average."""
    p = problem.S.shape[1]
    rows = np.arange(0, p, p // 32)
    sizes = np.abs(problem.S[:, rows]) - problem.lam[:, rows] / problem.weights[:, None, None]
    sizes[:, np.arange(len(rows)), rows] = 0
    variances = np.maximum(diagonal(problem.S), problem.variances / 4)
    squares = np.maximum(sizes, 0) ** 2 / variances[:, None]
    return float((squares.sum(axis=2) / variances[:, rows]).mean())


def minimise_sparse(problem: Problem, options: RunOptions) -> Solution:
    """An answer that has not converged leaves the rest to the general solver."""
    tol, work = max(options.tol, _LEAST_GAP), options.work
    allowed = min(options.max_iterations, _MOST_ITERATIONS)
    cores = available_cores() if work.workers == "auto" else int(work.workers)
    with one_thread(), np.errstate(all="ignore"), threads(cores) as spread:
        iterate = Iterate(problem, spread)
        iterate.widen(_MARGIN)
        goal, to_halve, last_halved, next_retune = _MEAN_STEP * tol, math.inf, 0, 3
        for count in range(1, allowed + 1):
            done = math.log(max(to_halve, goal)) / math.log(goal) if to_halve < 1 else 0.0
            work.report(min(done, 0.95), f"Solving: iteration {count}")
            mean, largest = iterate.step()
            if count >= next_retune:
                iterate.retune()
                next_retune = count + max(3, count // 10)
            if mean < to_halve / 2 and count > _FIRST_STEPS:
                to_halve, last_halved = mean, count
            spent = count == allowed or count - last_halved > max(_PATIENCE, last_halved)
            if not math.isfinite(mean):
                return Solution(problem.S[:0], math.inf, math.inf, False, count)
            if count in _SCREENS:
                iterate.widen(_MARGIN)
            if count == _PREVIEW_AFTER and options.preview:
                options.preview(Solution(read_answer(iterate), math.inf, math.inf, False, count))
            settled = count > _FIRST_STEPS and mean <= goal and largest <= _LARGEST_STEP * tol
            if settled or spent:
                is_screened = problem.penalty.entry_slack and not iterate.set.pairs.all()
                outside = np.empty(problem.S.shape if is_screened else (0, 0, 0), np.float32)
                if iterate.widen(N=outside) and not spent:
                    to_halve = math.inf
                    continue
                gap, objective = duality_gap(iterate, answer := read_answer(iterate), outside)
                if gap <= tol or spent:
                    break
                goal = mean * max(0.5 * tol / gap, 0.1)
    return Solution(answer, objective, gap, gap <= options.tol, count)
