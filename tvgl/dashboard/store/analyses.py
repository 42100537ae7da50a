"""Results for the dashboard: sliced once, solved in a worker, and cached."""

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
from tvgl.data.slices import Slices
from tvgl.engine.solution import Solution
from tvgl.errors import InputError
from tvgl.parallel.job import Job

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
        subject = key, settings.slicing
        evidence = self._evidence.get(subject) if settings.refine else None

        def keep(result: Result) -> Result:
            if not settings.refine:
                return Result.of(result, table=table, slices=slices)
            self._evidence.put(subject, found := evidence or result.evidence)
            return Result.of(result, table=table, slices=slices, evidence=found)

        return self._jobs.submit(
            owner,
            _solve,
            table,
            slices.lightened(),  # A worker makes large covariances sooner than a pipe brings them.
            settings,
            evidence,
            cache_key=("analysis", key, settings),
            wait=wait,
            keep=keep,
        )


def _solve(
    table: pd.DataFrame,
    slices: Slices,
    settings: Settings,
    evidence: Evidence | None,
    client: Any = None,
    preview: Callable[[Solution], None] | None = None,
    **hooks: Any,
) -> Result:
    is_slow = slices.covariances.size >= _PREVIEW_FROM or (settings.refine and evidence is None)
    hooks |= {"client": client, "preview": preview if is_slow else None}
    result = fit_slices(table, slices, settings, evidence=evidence, **hooks)
    # Every view needs these. Here they hold up nobody else, and spare the server the kernels.
    for summary in ("deviation", "structure_deviation", "node_change", "edge_counts"):
        getattr(result, summary)
    result.shifts()
    known = {"evidence": None} if evidence else {}
    return Result.of(result, table=None, slices=None, **known)  # The server has them.
