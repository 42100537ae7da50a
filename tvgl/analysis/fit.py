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
    start: Estimate | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    workers: int | str = "auto",
    client: Any = None,
    preview: Callable[[Estimate], None] | None = None,
) -> Estimate:
    """Solve for `slices`, starting from the earlier result `start` if it has their shape.

    `preview` may be called early with a rough estimate, which is fit only to be shown meanwhile.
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
        start=_warm_start(start, slices),
        names=slices.names,
        preview=preview
        and (lambda rough: preview(Estimate(table, slices, settings, rough, notes))),
        **work.part(0.0, 0.5 if settings.refine else 1.0).keywords,
    )
    if settings.refine:
        first_stage = solution
        solution, note = second_stage(slices, solution.precision, settings, work.part(0.5, 1.0))
        notes.append(note)
    seconds = time.perf_counter() - began
    slices = slices.lightened()
    return Estimate(table, slices, settings, solution, notes, seconds, selection, first_stage)


def _warm_start(start: Estimate | None, slices: Slices) -> Solution | None:
    if start is None or start.matrices.shape != slices.covariances.shape:
        return None
    return start.first_stage or start.solution
