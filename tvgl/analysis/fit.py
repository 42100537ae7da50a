"""From slices to an estimate: choose λ and β, and solve plainly or guided by the evidence."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from tvgl.analysis.covariance_series import plain_solution
from tvgl.analysis.estimate import Estimate
from tvgl.analysis.guided.evidence import Evidence, gather_evidence
from tvgl.analysis.guided.weights import guided_solution
from tvgl.analysis.pair_weights import weights_note
from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import as_chosen, full_decomposition
from tvgl.analysis.tuning.choose import select_for
from tvgl.changes.events import merged_changes
from tvgl.data.runs import one_run
from tvgl.data.slices import Slices
from tvgl.engine.solution import Solution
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
    evidence: Evidence | None = None,
) -> Estimate:
    """Solve for `slices`, always afresh, so that the answer depends on the settings alone.

    A plain fit may call `preview` early with a rough solution, fit only to be shown meanwhile.
    `evidence` is that of an earlier guided fit of these slices.
    """
    began = time.perf_counter()
    work = LongWork(progress, cancel, workers, client)
    table, settings = one_run(table, settings.run), as_chosen(settings, slices)
    notes, selection = list(slices.notes), None
    if settings.pair_weights:
        notes.append(weights_note(table, settings.pair_weights))
    if settings.is_automatic:
        share = 0.0 if settings.refine else 0.7
        selection = select_for(slices, settings, work.part(0.0, share))
        work = work.part(share, 1.0)
        settings = replace(
            settings, penalty=selection.penalty, lam=selection.lam, beta=selection.beta
        )
        notes += selection.notes

    if not settings.refine:
        solution = plain_solution(slices, settings, work, preview)
    else:
        if evidence is None:
            parts = full_decomposition(table, settings, slices.decomposition)
            events = merged_changes(parts, work.part(0.0, 0.7))
            evidence = gather_evidence(events, parts, slices, work.part(0.7, 0.8))
            work = work.part(0.8, 1.0)
        solution, note = guided_solution(slices, evidence, settings, work)
        notes.append(note)
    seconds, slices = time.perf_counter() - began, slices.lightened()
    estimate = Estimate(table, slices, settings, solution, notes, seconds, selection)
    return Estimate.of(estimate, evidence=evidence) if evidence else estimate
