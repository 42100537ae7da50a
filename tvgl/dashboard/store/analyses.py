"""Results for the dashboard: sliced once, solved in a worker, warm-started and cached."""

from dataclasses import replace
from typing import Any

import pandas as pd

from tvgl.analysis.fit import fit_slices
from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import slice_table
from tvgl.api.result import Result
from tvgl.dashboard.jobs.registry import Jobs
from tvgl.dashboard.store.cache import ByteCache, memory_share
from tvgl.dashboard.store.datasets import Datasets, base
from tvgl.data.slices import Slices
from tvgl.errors import InputError
from tvgl.parallel.job import Job


class Analyses:
    def __init__(self, datasets: Datasets, jobs: Jobs) -> None:
        self._datasets = datasets
        self._jobs = jobs
        self._slices = ByteCache(memory_share(1 / 16), max_entries=32)
        self._starts = ByteCache(memory_share(1 / 16), max_entries=32)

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
        problem = (key, replace(settings, lam="auto", beta="auto"))

        def keep(result: Result) -> Result:
            # The multipliers are most of a result's bytes, and only the next solve needs them.
            result = Result.of(result, table=table, slices=slices)
            self._starts.put(problem, result)
            return Result.of(
                result, solution=replace(result.solution, state=None), first_stage=None
            )

        return self._jobs.submit(
            owner,
            _solve,
            table,
            slices,
            settings,
            self._starts.get(problem),
            cache_key=("analysis", key, settings),
            wait=wait,
            keep=keep,
        )


def _solve(
    table: pd.DataFrame,
    slices: Slices,
    settings: Settings,
    start: Result | None,
    client: Any = None,
    **hooks: Any,
) -> Result:
    result = fit_slices(table, slices, settings, start=start, client=client, **hooks)
    # Every view needs these. Here they hold up nobody else, and spare the server the kernels.
    for summary in ("deviation", "structure_deviation", "node_change", "edge_counts"):
        getattr(result, summary)
    result.shifts()
    return Result.of(result, table=None, slices=None)  # The server has them.
