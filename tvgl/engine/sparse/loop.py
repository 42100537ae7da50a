"""Which problems take the sparse route, when its working set grows, and when it is certified."""

import math

import numpy as np

from tvgl.engine.arrays import Array, diagonal
from tvgl.engine.kernels.blas import one_thread
from tvgl.engine.memory import SPARSE_FROM
from tvgl.engine.problem import Problem
from tvgl.engine.solution import RunOptions, Solution
from tvgl.engine.sparse.answer import certify, read_answer
from tvgl.engine.sparse.iterate import Iterate
from tvgl.parallel.process import available_cores
from tvgl.parallel.threads import threads

# The crowding, for each signal and in all, past which one pass a row falls too far short and the
# general solver is faster. A penalty that lets pairs be screened out can bear more.
_MOST_CROWDING, _MOST_SCREENED_CROWDING = (0.02, 7.5), (0.05, 13.0)
# Without screening the gain is small at best, and one crowded slice can keep it from settling.
_MOST_UNEVEN = 200.25  # times the mean crowding
_LEAST_GAP = 1e-6
"""What float32 is trusted to reach."""
_PATIENCE = 20
"""Iterations that it gets to halve its step."""
_FIRST_STEPS = 3
"""Those before the first retuning, whose size means nothing."""
_PREVIEW_AFTER = 4
# Early screens admit pairs that nearly want an edge, since each growth has a cost.
_SCREENS, _MARGIN = (2, 6), 0.95
# A certificate costs ten iterations, so it waits for these squared steps, as shares of `tol`.
_MEAN_STEP, _LARGEST_STEP = 0.1, 4.0


def suits(problem: Problem) -> bool:
    """Many signals, and few or weak rivals for each edge: then one pass a row is enough."""
    p = problem.S.shape[1]
    if p < SPARSE_FROM or problem.penalty.sparse_stiffness is None or problem.beta[0]:
        return False
    each, most = _MOST_SCREENED_CROWDING if problem.penalty.entry_slack else _MOST_CROWDING
    crowds = crowding(problem)
    even = problem.penalty.entry_slack or crowds.max() <= _MOST_UNEVEN * max(crowds.mean(), 2.0)
    return bool(problem.suits_float32 and even and crowds.mean() <= min(each * p, most))


def crowding(problem: Problem) -> Array:
    """(T,) the squared correlations that outlast λ, summed along a row, on average."""
    p = problem.S.shape[1]
    rows = np.arange(0, p, p // 32)
    sizes = np.abs(problem.S[:, rows]) - problem.lam[:, rows] / problem.weights[:, None, None]
    sizes[:, np.arange(len(rows)), rows] = 0
    variances = np.maximum(diagonal(problem.S), problem.variances / 4)
    squares = np.maximum(sizes, 0) ** 2 / variances[:, None]
    return (squares.sum(axis=2) / variances[:, rows]).mean(axis=1)


def minimise_sparse(problem: Problem, options: RunOptions) -> Solution:
    """An answer that has not converged leaves the rest to the general solver."""
    tol, work = max(options.tol, _LEAST_GAP), options.work
    cores = available_cores() if work.workers == "auto" else int(work.workers)
    with one_thread(), np.errstate(all="ignore"), threads(cores) as spread:
        iterate = Iterate(problem, spread)
        iterate.admit(iterate.screen(_MARGIN))
        goal, to_halve, last_halved, next_retune = _MEAN_STEP * tol, math.inf, 0, 3
        for count in range(1, options.max_iterations + 1):
            mean, largest = iterate.step(retune=count >= next_retune)
            if count >= next_retune:
                next_retune = count + max(3, count // 10)
            if mean < to_halve / 2 and count > _FIRST_STEPS:
                to_halve, last_halved = mean, count
            spent = count == options.max_iterations or count - last_halved > _PATIENCE
            if not math.isfinite(mean):
                return Solution(iterate.theta[:0], math.inf, math.inf, False, count)
            if count in _SCREENS:
                iterate.admit(iterate.screen(_MARGIN))
            if count == _PREVIEW_AFTER and options.preview:
                options.preview(Solution(read_answer(iterate), math.inf, math.inf, False, count))
            settled = count > _FIRST_STEPS and mean <= goal and largest <= _LARGEST_STEP * tol
            if settled and not spent and iterate.admit(iterate.screen()):
                to_halve = math.inf
            elif settled or spent:
                answer = read_answer(iterate)
                objective, bound = certify(iterate, answer, spread)
                gap = max((objective - bound) / problem.size, 0.0)
                if gap <= tol or spent:
                    break
                goal = mean * max(0.5 * tol / gap, 0.1)
            done = math.log(max(to_halve, goal)) / math.log(goal) if to_halve < 1 else 0.0
            work.report(min(done, 0.95), f"Solving: iteration {count}")
    gap = gap if gap >= 0 else math.inf
    return Solution(answer, objective, gap, gap <= options.tol, count)
