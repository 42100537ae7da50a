"""Results for the dashboard: sliced once, solved in a worker, warm-started and cached."""

from typing import Any

import pandas as pd

from tvgl.analysis.fit import fit_slices, slice_table
from tvgl.analysis.result import Result
from tvgl.analysis.settings import Settings
from tvgl.dashboard.cache import ByteCache, memory_share
from tvgl.dashboard.datasets import Datasets
from tvgl.dashboard.job import Job
from tvgl.dashboard.jobs import Jobs
from tvgl.data.slices import Slices
from tvgl.errors import InputError

# Up to this many covariance entries, a solve is short enough to go ahead of other work.
_QUICK_ENTRIES = 500_000


class Analyses:
    def __init__(self, datasets: Datasets, jobs: Jobs) -> None:
        self._datasets = datasets
        self._jobs = jobs
        self._slices = ByteCache(memory_share(1 / 32), max_entries=32)
        self._starts = ByteCache(memory_share(1 / 16), max_entries=32)

    def slices(self, key: str, settings: Settings) -> Slices:
        """The data set cut up as `settings` say; λ, β and the penalty do not matter."""
        name = _slicing(key, settings)
        if (slices := self._slices.get(name)) is None:
            slices = slice_table(self._datasets.get(key), settings)
            self._slices.put(name, slices)
        return slices

    def request(self, owner: str, key: str, settings: Settings, wait: float = 0.0) -> Job:
        """Solve, or poll the solve. The owner's older request is cancelled."""
        try:
            table, slices = self._datasets.get(key), self.slices(key, settings)
        except InputError as error:
            self._jobs.cancel(owner)
            return Job.failed(str(error))
        problem = (_slicing(key, settings), settings.penalty)

        def keep(result: Result) -> Result:
            self._starts.put(problem, result)
            return result

        return self._jobs.submit(
            owner,
            _solve,
            table,
            slices,
            settings,
            self._starts.get(problem),
            cache_key=("analysis", key, settings),
            wait=wait,
            quick=slices.covariances.size <= _QUICK_ENTRIES,
            keep=keep,
        )


def _slicing(key: str, settings: Settings) -> tuple:
    return key, settings.window, settings.transform, settings.detrend, settings.lags


def _solve(
    table: pd.DataFrame,
    slices: Slices,
    settings: Settings,
    start: Result | None,
    client: Any = None,
    **hooks: Any,
) -> Result:
    return fit_slices(table, slices, settings, start=start, client=client, **hooks)
