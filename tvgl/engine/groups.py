"""Solve each group of signals that no edge can leave as a problem of its own."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from tvgl.engine.admm import Control, minimise
from tvgl.engine.arrays import Array
from tvgl.engine.problem import Problem, take
from tvgl.engine.solution import Multipliers, Solution
from tvgl.parallel.tasks import run_tasks

# Small groups are solved together up to this size, since each solve has a fixed cost.
_PACK = 24


def solve_by_groups(
    problem: Problem, start: Solution | None, control: Control, client: Any
) -> Solution:
    groups = independent_groups(problem)
    if len(groups) == 1:
        return minimise(problem, start, control)
    pieces = [(problem.restricted(group), _restricted(start, group)) for group in groups]
    if client is not None:
        alone = partial(_solve_piece, Control(control.tol, control.max_iterations, 1))
        solutions = run_tasks(
            alone, pieces, client=client, progress=control.progress, cancel=control.cancel
        )
    else:
        # The largest group is nearly all of the work: it gets the workers and the progress bar.
        quiet = replace(control, workers=1 if control.workers == 1 else "auto", progress=None)
        solutions = [minimise(*pieces[0], control)]
        solutions += [minimise(*piece, quiet) for piece in pieces[1:]]
    del pieces
    return _joined(problem, groups, solutions)


def independent_groups(problem: Problem) -> list[Array]:
    """The signals of each group, largest group first."""
    if len(problem.component) <= _PACK:
        return [np.arange(len(problem.component))]
    members = [np.flatnonzero(problem.component == k) for k in np.unique(problem.component)]
    groups: list[Array] = []
    for component in sorted(members, key=len, reverse=True):
        if groups and len(groups[-1]) + len(component) <= _PACK:
            groups[-1] = np.concatenate([groups[-1], component])
        else:
            groups.append(component)
    return groups


def _solve_piece(control: Control, piece: tuple[Problem, Solution | None]) -> Solution:
    return minimise(*piece, control)


def _restricted(start: Solution | None, group: Array) -> Solution | None:
    if start is None:
        return None
    if state := start.state:
        sparsity, links = take(state.sparsity, group), take(state.links, group)
        state = replace(state, sparsity=sparsity, links=links, boost=state.boost[:, group])
    return replace(start, precision=take(start.precision, group), state=state)


def _joined(problem: Problem, groups: list[Array], solutions: list[Solution]) -> Solution:
    precision, links = np.zeros(problem.S.shape), np.zeros(problem.S.shape, np.float32)
    sparsity = np.zeros_like(links)
    np.divide(problem.S, problem.lam, out=sparsity, where=problem.lam > 0, casting="same_kind")
    sparsity *= -problem.weights[:, None, None]
    boost, gap = np.ones(problem.S.shape[:2]), 0.0
    for group, solution in zip(groups, solutions, strict=True):
        block = (slice(None), group[:, None], group)
        precision[block] = solution.precision
        if state := solution.state:
            sparsity[block], links[block], boost[:, group] = (
                state.sparsity,
                state.links,
                state.boost,
            )
        gap += solution.gap * len(group) / len(problem.component)
    return Solution(
        precision,
        sum(solution.objective for solution in solutions),
        gap,
        all(solution.converged for solution in solutions),
        max(solution.iterations for solution in solutions),
        Multipliers(sparsity, links, boost, problem.penalty.name, problem.strengths),
    )
