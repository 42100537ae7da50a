"""Solve each part of signals that no edge can leave as a problem of its own."""

from dataclasses import replace
from functools import partial

import numpy as np

from tvgl.engine.admm.loop import RunOptions, minimise
from tvgl.engine.arrays import Array
from tvgl.engine.problem import Problem, take
from tvgl.engine.solution import Multipliers, Solution
from tvgl.parallel.long_work import LongWork

# Small parts are solved together up to this size, since each solve has a fixed cost.
_PACK = 24


def solve_in_parts(problem: Problem, start: Solution | None, options: RunOptions) -> Solution:
    parts = independent_parts(problem)
    if len(parts) == 1:
        return minimise(problem, start, options)
    pieces = [(problem.restricted(part), _restricted(start, part)) for part in parts]
    work = options.work
    if work.client is not None:
        solutions = work.run(
            partial(_solve_piece, replace(options, work=LongWork(workers=1))), pieces
        )
    else:
        # The largest part is nearly all of the work: it gets the workers and the progress bar.
        quiet = replace(
            options, work=LongWork(None, work.cancel, 1 if work.workers == 1 else "auto")
        )
        solutions = [minimise(*pieces[0], options)]
        solutions += [minimise(*piece, quiet) for piece in pieces[1:]]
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


def _restricted(start: Solution | None, part: Array) -> Solution | None:
    if start is None:
        return None
    if state := start.state:
        sparsity, links = take(state.sparsity, part), take(state.links, part)
        state = replace(state, sparsity=sparsity, links=links, boost=state.boost[:, part])
    return replace(start, precision=take(start.precision, part), state=state)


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
            sparsity[block], links[block], boost[:, part] = (
                state.sparsity,
                state.links,
                state.boost,
            )
        gap += solution.gap * len(part) / len(problem.component)
    return Solution(
        precision,
        sum(solution.objective for solution in solutions),
        gap,
        all(solution.converged for solution in solutions),
        max(solution.iterations for solution in solutions),
        Multipliers(sparsity, links, boost, problem.penalty.name, problem.strengths),
    )
