"""Results for the dashboard: sliced once, solved in a worker, and cached."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from tvgl.analysis.fit import fit_slices
from tvgl.analysis.guided.evidence import Evidence
from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import slice_table
from tvgl.api.result import Result
from tvgl.dashboard.jobs.registry import Jobs
from tvgl.dashboard.store.cache import ByteCache, memory_share
from tvgl.dashboard.store.datasets import Datasets, base
from tvgl.dashboard.store.searches import Search, edge_tests, search, search_key
from tvgl.data.slices import Slices
from tvgl.engine.solution import Solution
from tvgl.errors import InputError
from tvgl.parallel.job import Job
from tvgl.parallel.long_work import LongWork

# Entries. A smaller problem is solved so soon that a provisional picture would only flicker.
_PREVIEW_FROM = 1_000_000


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
        job = self._request(owner, base(key), settings, wait)
        if job.state == "done" and key != base(key):
            return Job.done(Result.of(job.result, table=self._datasets.get(key)))
        return job

    def _request(self, owner: str | None, key: str, settings: Settings, wait: float) -> Job:
        try:
            table, slices = self._datasets.get(key), self.slices(key, settings)
            saved = self._datasets.saved_result(key)
        except InputError as error:
            self._jobs.cancel(owner)
            return Job().end("failed", error=error)
        if saved and replace(settings, criterion=saved.settings.criterion) == saved.settings:
            self._jobs.cancel(owner)
            return Job.done(saved)
        evidence = self.evidence(key, settings) if settings.refine else None
        is_new = settings.refine and evidence is None
        found = self._jobs.results.get(search_key(key, settings)) if is_new else None

        def keep(solved: tuple[Result, Search | None]) -> Result:
            result = Result.of(solved[0], table=table, slices=slices)
            if is_new:
                self._jobs.results.put(search_key(key, settings), solved[1])
                self._evidence.put((key, settings.slicing), result.evidence)
            return Result.of(result, evidence=evidence) if evidence else result

        return self._jobs.submit(
            owner,
            _solve,
            table,
            slices.lightened(),  # A worker makes large covariances sooner than a pipe brings them.
            settings,
            evidence,
            found,
            cache_key=("analysis", key, settings),
            wait=wait,
            keep=keep,
        )


def _solve(
    table: pd.DataFrame,
    slices: Slices,
    settings: Settings,
    evidence: Evidence | None,
    found: Search | None,
    preview: Callable[[Solution], None],
    client: Any = None,
    **hooks: Any,
) -> tuple[Result, Search | None]:
    """With the search, if a guided fit needed one. The plain optimum is shown meanwhile."""
    began, work = time.perf_counter(), LongWork(client=client, **hooks)
    # The server has these.
    known: dict[str, Any] = {"table": None, "slices": None} | (
        {"evidence": None} if evidence else {}
    )
    early = preview if slices.covariances.size >= _PREVIEW_FROM else None
    if settings.refine and evidence is None:
        plain = replace(settings, refine=False)
        first = fit_slices(table, slices, plain, preview=early, **work.part(0.0, 0.1).keywords)
        preview(first.solution)
        found = found or search(first.decomposition, **work.part(0.1, 0.7).keywords)
        evidence = edge_tests(found, first.decomposition, slices, **work.part(0.7, 0.8).keywords)
        work = work.part(0.8, 1.0)
    result = fit_slices(table, slices, settings, evidence=evidence, preview=early, **work.keywords)
    seconds = time.perf_counter() - began
    # Every view needs these. Here they hold up nobody else, and spare the server the kernels.
    for summary in ("deviation", "structure_deviation", "node_change", "edge_counts"):
        getattr(result, summary)
    result.shifts()
    return Result.of(result, seconds=seconds, **known), found
