"""Choose λ, β and the penalty from the data."""

import math
from collections.abc import Container
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.settings import CRITERIA, Settings
from tvgl.analysis.slicing import slice_table
from tvgl.analysis.tuning.grid_row import Point, Row, score_row
from tvgl.analysis.tuning.reduced_problem import ReducedProblem, reduce_problem
from tvgl.analysis.tuning.rule_of_thumb import flattening_beta, rounded, rule_of_thumb
from tvgl.data.slices import Slices
from tvgl.engine.penalties import PENALTIES
from tvgl.models import MODELS
from tvgl.parallel.long_work import Cancel, LongWork, Progress
from tvgl.parallel.process import available_cores

# The grid, as multiples of the rule of thumb, and the places on it where a search begins.
_LAMS, _FIRST_LAMS = 2.0 ** (np.arange(-6, 7) / 2), (4, 5, 6)
_NORM_BETAS, _QUADRATIC_BETAS, _FIRST_BETA = 2.0 ** np.arange(-3, 5), 4.0 ** np.arange(-3, 5), 4
_FEWEST_LAMS, _STRONG_LAM = 10, 0.6  # the grid goes on until it holds a λ this strong
# The same near a model's own rule. A larger β would flatten a change in a few of many signals.
_NEAR_LAM_STEP, _NEAR_STEPS_UP = 2**0.25, 2
_NEAR_BETAS, _FIRST_NEAR_BETA = 2.0 ** (np.arange(-1, 3) / 2), 2
_FEWEST_ROWS = 12
_MESSAGE = "Choosing λ and β"
_EDGE_WORDS = {
    "lam low": "the smallest λ",
    "lam high": "the largest λ",
    "beta low": "the smallest β",
    "beta high": "the largest β",
}


@dataclass(frozen=True, eq=False)
class Selection:
    """The search behind an automatic penalty, λ or β, as `result.selection` holds it.

    Attributes:
        penalty, lam, beta, criterion: the best point, and what judged it.
        grid: a row for each point scored: penalty, lam, beta, score (lower is better), edges (the
            mean a slice), shifts and converged. Under "heldout" the counts are of fits to two
            thirds of the rows. A guided fit scores nothing, and has its one point here.
        on_edge: any of "lam low", "lam high", "beta low" and "beta high"; empty if the best point
            is inside the grid.
        notes: what the search assumed, in words.
    """

    penalty: str
    lam: float
    beta: float
    criterion: str
    grid: pd.DataFrame
    on_edge: tuple[str, ...]
    notes: list[str]


@dataclass(frozen=True)
class Axes:
    lams: tuple[float, ...]
    betas: tuple[float, ...]
    first_lams: tuple[int, ...]  # places
    first_beta: int
    is_bounded: bool  # whether values beyond it are not wanted, and not merely untried


def select(
    table: pd.DataFrame,
    settings: Settings,
    fine: bool = False,
    *,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    workers: int | str = "auto",
    client: Any = None,
) -> Selection:
    """Search whatever is "auto" in `settings`; with `fine`, score the whole grid for a map."""
    work = LongWork(progress, cancel, workers, client)
    return select_for(slice_table(table, settings), settings, work, fine)


def select_for(slices: Slices, settings: Settings, work: LongWork, fine: bool = False) -> Selection:
    work.report(0.0, _MESSAGE)
    if settings.refine:
        return _by_rule(slices, settings)
    penalties = list(PENALTIES) if settings.penalty == "auto" else [settings.penalty]
    axes = {penalty: grid_axes(slices, settings, penalty, fine) for penalty in penalties}
    criterion, notes = settings.criterion, []
    if criterion == "heldout" and len(slices.rows) < _FEWEST_ROWS:
        criterion = "ebic"
        notes.append(f"{len(slices.rows)} rows are too few to hold any out, so EBIC was used.")
    problem = reduce_problem(slices, criterion)

    points: list[Point] = []
    done = 0.0
    while rows := [
        row
        for penalty in penalties
        for row in _next_rows(problem, penalty, axes[penalty], points, fine, work)
    ]:
        share = 1.0 if fine else 0.6 * (1 - done)
        for scored in work.part(done, done + share).run(score_row, rows, _MESSAGE):
            points += scored
        done += share
    work.report(1.0, _MESSAGE)

    best = _best(points)
    on_edge = () if axes[best.penalty].is_bounded else _edges_touched(best, axes[best.penalty])
    notes += [_summary(best, settings, criterion, len(points)), *problem.notes]
    if on_edge:
        sides = " and ".join(_EDGE_WORDS[side] for side in on_edge)
        notes.append(
            f"The best point is on the edge of the grid, at {sides} tried; "
            "a value beyond it may be better still."
        )
    grid = pd.DataFrame(points).sort_values(["penalty", "lam", "beta"], ignore_index=True)
    return Selection(best.penalty, best.lam, best.beta, criterion, grid, on_edge, notes)


def _by_rule(slices: Slices, settings: Settings) -> Selection:
    """A guided fit needs no search: the rule of thumb stands for just what is confirmed."""
    penalty = MODELS[slices.model].penalty if settings.penalty == "auto" else settings.penalty
    given = settings.lam, settings.beta
    lam, beta = (
        usual if value == "auto" else float(value)
        for value, usual in zip(given, rule_of_thumb(slices, penalty), strict=True)
    )
    grid = pd.DataFrame([Point(penalty, lam, beta, math.inf, 0.0, 0, True)])
    note = f"Took λ = {lam:g} and β = {beta:g}: a guided fit needs no search."
    return Selection(penalty, lam, beta, settings.criterion, grid, (), [note])


def grid_axes(slices: Slices, settings: Settings, penalty: str, fine: bool = False) -> Axes:
    lam, beta = rule_of_thumb(slices, penalty)
    lams = lam * _LAMS[: max(_FEWEST_LAMS, int(np.searchsorted(lam * _LAMS, _STRONG_LAM)) + 1)]
    betas = beta * (_NORM_BETAS if PENALTIES[penalty].is_norm else _QUADRATIC_BETAS)
    first_lams: tuple[int, ...] = _FIRST_LAMS
    first_beta = _FIRST_BETA
    if own := None if fine else MODELS[slices.model].strengths:
        lams = lam * _NEAR_LAM_STEP ** np.arange(-own.steps_down, _NEAR_STEPS_UP + 1)
        betas = beta * _NEAR_BETAS ** (1 if PENALTIES[penalty].is_norm else 2)
        first_lams, first_beta = (own.steps_down - 1, own.steps_down), _FIRST_NEAR_BETA
    if not fine:
        keeping = np.count_nonzero(betas <= flattening_beta(slices, penalty) / 2)
        betas = betas[: max(keeping, 1)]
    if len(slices.counts) == 1:  # β has nothing to act on
        betas = np.array([beta])
    return Axes(
        tuple(map(rounded, lams)) if settings.lam == "auto" else (float(settings.lam),),
        tuple(map(rounded, betas)) if settings.beta == "auto" else (float(settings.beta),),
        first_lams,
        first_beta,
        own is not None,
    )


def _next_rows(
    problem: ReducedProblem,
    penalty: str,
    axes: Axes,
    points: list[Point],
    fine: bool,
    work: LongWork,
) -> list[Row]:
    """Two middle values of λ at first; after that, any neighbour of the best not yet tried."""
    own = [point for point in points if point.penalty == penalty]
    places: Container[int] = range(len(axes.lams))
    if not fine and len(axes.lams) > 1:
        places = axes.first_lams[-2:]
        if own:
            middle = axes.lams.index(_best(own).lam)
            places = range(max(middle - 1, 0), middle + 1 + (_best(own).edges > 0))
    cores = available_cores() if work.workers == "auto" else 1
    rows, tried = [], {point.lam for point in own}
    for place, lam in enumerate(axes.lams):
        if place in places and lam not in tried:
            first, hopeless = min(axes.first_beta, len(axes.betas) - 1), math.inf
            if own and place not in axes.first_lams:
                first = axes.betas.index(_best(own).beta)
                hopeless = math.inf if axes.is_bounded else max(point.score for point in own)
            rows.append(
                Row(problem, penalty, lam, axes.betas, first, fine, hopeless, work.cancel, cores)
            )
    return rows


def _best(points: list[Point]) -> Point:
    return min(points, key=lambda point: point.score)


def _edges_touched(best: Point, axes: Axes) -> tuple[str, ...]:
    """The ends of the grid at `best`. Nothing lies beyond an empty or a constant network."""
    touched = []
    for name, value, values, can_simplify in (
        ("lam", best.lam, axes.lams, best.edges > 0),
        ("beta", best.beta, axes.betas, best.shifts > 0),
    ):
        if len(values) > 1 and value == values[0]:
            touched.append(f"{name} low")
        if len(values) > 1 and value == values[-1] and can_simplify:
            touched.append(f"{name} high")
    return tuple(touched)


def _summary(best: Point, settings: Settings, criterion: str, count: int) -> str:
    words = f"the {best.penalty} penalty", f"λ = {best.lam:g}", f"β = {best.beta:g}"
    automatic = (given == "auto" for given in (settings.penalty, settings.lam, settings.beta))
    chosen = ", ".join(compress(words, automatic)) or "nothing"
    return f"Chose {chosen} by {CRITERIA[criterion]}, from {count} candidates."
