"""Solve each part of signals that no edge can leave as a problem of its own."""

from dataclasses import replace
from functools import partial

import numpy as np

from tvgl.engine.admm.loop import minimise
from tvgl.engine.arrays import Array
from tvgl.engine.memory import DENSE_COPIES, require_memory
from tvgl.engine.problem import Problem, take
from tvgl.engine.solution import Multipliers, RunOptions, Solution
from tvgl.parallel.long_work import LongWork

# Small parts are solved together up to this size, since each solve has a fixed cost.
_PACK = 24


def solve_in_parts(problem: Problem, start: Solution | None, options: RunOptions) -> Solution:
    parts = independent_parts(problem)
    require_memory(len(problem.S), len(parts[0]), DENSE_COPIES)
    if len(parts) == 1:
        return minimise(problem, start, options)
    options = replace(options, preview=None)
    pieces = [(problem.restricted(s), start and start.mapped(partial(take, s))) for s in parts]
    if (work := options.work).client is not None:
        alone = replace(options, work=LongWork(workers=1))
        solutions = work.run(partial(_solve_piece, alone), pieces)
    else:
        # The largest part is nearly all of the work: it gets the workers and the progress bar.
        quiet = LongWork(None, work.cancel, 1 if work.workers == 1 else "auto")
        solutions = [minimise(*pieces[0], options)]
        solutions += [minimise(*piece, replace(options, work=quiet)) for piece in pieces[1:]]
    del pieces
    return _joined(problem, parts, solutions)


def independent_parts(problem: Problem) -> list[Array]:
    """The signals of each part, largest part first."""
    if len(problem.component) <= _PACK:
        return [np.arange(len(problem.component))]
    members = [np.flatnonzero(problem.component == k) for k in np.unique(problem.component)]
    parts: list[Array] = []
    for component in sorted(members, key=len, reverse=True):
        if parts and len(parts[-1]) + len(component) <= _PACK:
            parts[-1] = np.concatenate([parts[-1], component])
        else:
            parts.append(component)
    return parts


def _solve_piece(options: RunOptions, piece: tuple[Problem, Solution | None]) -> Solution:
    return minimise(*piece, options)


def _joined(problem: Problem, parts: list[Array], solutions: list[Solution]) -> Solution:
    precision, links = np.zeros(problem.S.shape), np.zeros(problem.S.shape, np.float32)
    sparsity = np.zeros_like(links)
    np.divide(problem.S, problem.lam, out=sparsity, where=problem.lam > 0, casting="same_kind")
    sparsity *= -problem.weights[:, None, None]
    boost, gap = np.ones(problem.S.shape[:2]), 0.0
    for part, solution in zip(parts, solutions, strict=True):
        block = (slice(None), part[:, None], part)
        precision[block] = solution.precision
        if state := solution.state:
            sparsity[block], links[block] = state.sparsity, state.links
            boost[:, part] = state.boost
        gap += solution.gap * len(part) / len(problem.component)
    return Solution(
        precision,
        sum(solution.objective for solution in solutions),
        gap,
        all(solution.converged for solution in solutions),
        max(solution.iterations for solution in solutions),
        Multipliers(sparsity, links, boost, problem.penalty.name, problem.strengths),
    )
