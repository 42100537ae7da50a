"""From slices to an estimate: choose λ and β, solve, refine."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from tvgl.analysis.covariance_series import CovarianceSeries
from tvgl.analysis.estimate import Estimate
from tvgl.analysis.pair_weights import weight_matrix, weights_note
from tvgl.analysis.refinement import second_stage
from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import as_chosen
from tvgl.analysis.tuning.choose import select_for
from tvgl.data.runs import one_run
from tvgl.data.slices import Slices
from tvgl.engine.solution import Solution
from tvgl.engine.solve import solve
from tvgl.parallel.long_work import Cancel, LongWork, Progress


def fit_slices(
    table: pd.DataFrame,
    slices: Slices,
    settings: Settings,
    *,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    workers: int | str = "auto",
    client: Any = None,
    preview: Callable[[Solution], None] | None = None,
) -> Estimate:
    """Solve for `slices`, always afresh, so that the answer depends on the settings alone.

    `preview` may be called early with a rough solution, which is fit only to be shown meanwhile.
    """
    began = time.perf_counter()
    work = LongWork(progress, cancel, workers, client)
    table, settings = one_run(table, settings.run), as_chosen(settings, slices)
    notes, selection, first_stage = list(slices.notes), None, None
    if settings.pair_weights:
        notes.append(weights_note(table, settings.pair_weights))
    if settings.is_automatic:
        selection = select_for(slices, settings, work.part(0.0, 0.7))
        work = work.part(0.7, 1.0)
        settings = replace(
            settings, penalty=selection.penalty, lam=selection.lam, beta=selection.beta
        )
        notes += selection.notes

    series = CovarianceSeries.of(slices, weight_matrix(slices, settings))
    solution = solve(
        slices.covariances,
        series.lam_by_entry(settings.lam, float(settings.beta)),
        settings.beta,
        settings.penalty,
        slices.weights,
        slices.gaps,
        names=slices.names,
        preview=preview,
        **work.part(0.0, 0.5 if settings.refine else 1.0).keywords,
    )
    solution = replace(solution, state=None)  # Most of its bytes, and of use only as a start.
    if settings.refine:
        first_stage = solution
        solution, note = second_stage(slices, solution.precision, settings, work.part(0.5, 1.0))
        notes.append(note)
    seconds = time.perf_counter() - began
    slices = slices.lightened()
    return Estimate(table, slices, settings, solution, notes, seconds, selection, first_stage)
