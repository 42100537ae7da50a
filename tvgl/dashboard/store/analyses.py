"""Results for the dashboard: sliced once, solved in a worker, and cached."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from threading import Event
from typing import Any

import pandas as pd

from tvgl.analysis.covariance_series import plain_solution
from tvgl.analysis.fit import fit_slices
from tvgl.analysis.guided.evidence import Evidence, gather_evidence
from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import as_chosen, full_decomposition, slice_table
from tvgl.api.result import Result
from tvgl.dashboard.jobs.registry import Jobs
from tvgl.dashboard.store.cache import ByteCache, memory_share
from tvgl.dashboard.store.datasets import Datasets, base
from tvgl.dashboard.store.searches import Search, search, search_key
from tvgl.data.runs import one_run
from tvgl.data.slices import Slices
from tvgl.engine.solution import Solution
from tvgl.errors import Cancelled, InputError
from tvgl.parallel.job import Job
from tvgl.parallel.long_work import LongWork

# A sketch of a problem with fewer entries would only flicker, unless its solver is still loading.
_LARGE, _SLOW_SECONDS = 1_000_000, 0.15


class Analyses:
    def __init__(self, datasets: Datasets, jobs: Jobs) -> None:
        self._datasets = datasets
        self._jobs = jobs
        self._slices = ByteCache(memory_share(1 / 16), max_entries=32)
        self._evidence = ByteCache(memory_share(1 / 16), max_entries=32)

    def slices(self, key: str, settings: Settings) -> Slices:
        """The data set cut up as `settings` say; λ, β and the penalty do not matter."""
        saved = self._datasets.saved_result(key)
        if saved and saved.settings.slicing == settings.slicing:
            return saved.slices
        return self._slices.get_or_make(
            (base(key), settings.slicing), lambda: slice_table(self._datasets.get(key), settings)
        )

    def evidence(self, key: str, settings: Settings) -> Evidence | None:
        """That of a guided fit of these slices, if there has been one."""
        saved = self._datasets.saved_result(key)
        if saved and "evidence" in vars(saved) and saved.settings.slicing == settings.slicing:
            return saved.evidence
        return self._evidence.get((base(key), settings.slicing))

    def request(self, owner: str | None, key: str, settings: Settings, wait: float = 0.0) -> Job:
        """Solve, or poll the solve. The owner's older request is cancelled."""
        try:
            job = self._request(owner, base(key), settings, wait)
        except InputError as error:
            self._jobs.cancel(owner)
            return Job().end("failed", error=error)
        if job.state == "done" and key != base(key):
            return Job.done(Result.of(job.result, table=self._datasets.get(key)))
        return job

    def _request(self, owner: str | None, key: str, settings: Settings, wait: float) -> Job:
        table, slices = self._datasets.get(key), self.slices(key, settings)
        saved = self._datasets.saved_result(key)
        if saved and replace(settings, criterion=saved.settings.criterion) == saved.settings:
            self._jobs.cancel(owner)
            return Job.done(saved)
        evidence = self.evidence(key, settings) if settings.refine else None
        is_new = settings.refine and evidence is None
        found = self._jobs.results.get(search_key(key, settings))

        def keep(solved: tuple[Result, Search | None]) -> Result:
            result = Result.of(solved[0], table=table, slices=slices)
            if is_new:
                self._jobs.results.put(search_key(key, settings), solved[1])
                self._evidence.put((key, settings.slicing), result.evidence)
            return Result.of(result, evidence=evidence) if evidence else result

        # A worker makes large covariances sooner than a pipe brings them.
        needs = table, slices.lightened(), settings, evidence
        to_guide = (slices.decomposition, found) if is_new else (None, None)
        name = "analysis", key, settings
        return self._jobs.submit(
            owner, _solve, *needs, *to_guide, cache_key=name, wait=wait, keep=keep
        )


def _solve(
    table: pd.DataFrame,
    slices: Slices,
    settings: Settings,
    evidence: Evidence | None,
    known_parts: object,
    found: Search | None,
    preview: Callable[[Solution], None],
    client: Any = None,
    **hooks: Any,
) -> tuple[Result, Search | None]:
    """With the search, if a guided fit needed one. The plain optimum is sketched meanwhile."""
    began, work = time.perf_counter(), LongWork(client=client, **hooks)
    known = dict.fromkeys(["table", "slices", *["evidence"] * bool(evidence)])  # to the server
    is_large, sketched = len(slices.counts) * len(slices.names) ** 2 >= _LARGE, Event()

    def sketch(rough: Solution) -> None:
        if is_large or time.perf_counter() - began > _SLOW_SECONDS:
            preview(rough)
            sketched.set()

    if settings.refine and evidence is None:
        chosen = as_chosen(settings, slices)
        # A page shows one sketch, so the rest of this solve would be for nobody.
        first = replace(work.part(0.0, 0.1), cancel=lambda: sketched.is_set() or hooks["cancel"]())
        with suppress(Cancelled):
            preview(plain_solution(slices, chosen, first, sketch))
        parts = full_decomposition(one_run(table, settings.run), chosen, known_parts)
        found = found or search(parts, **work.part(0.1, 0.7).keywords)
        evidence = gather_evidence(found.changes, parts, slices, work.part(0.7, 0.8))
        work = work.part(0.8, 1.0)
    early = sketch if is_large else None
    result = fit_slices(table, slices, settings, evidence=evidence, preview=early, **work.keywords)
    seconds = time.perf_counter() - began
    # Every view needs these. Here they hold up nobody else, and spare the server the kernels.
    for summary in ("node_change", "edge_counts", "_shifts"):
        getattr(result, summary)
    return Result.of(result, seconds=seconds, **known), found
