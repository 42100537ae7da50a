"""How long work is watched and stopped, and where its tasks run: here, in processes or on Dask."""

import time
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

from tvgl.errors import Cancelled, InputError
from tvgl.parallel.cluster import run_on_cluster
from tvgl.parallel.job import Job
from tvgl.parallel.process import available_cores
from tvgl.parallel.supervisor import Supervisor

Progress = Callable[[float, str], None]
"""Told the fraction done, from 0 to 1, and a few words."""
Cancel = Callable[[], bool]
"""Asked often; the work raises `Cancelled` once it returns True."""

# Starting a process and importing NumPy, Numba and pandas in it takes a second or two.
_WORTH_PROCESSES = 4.0


@dataclass(frozen=True)
class LongWork:
    """The four keywords that every long function takes, kept together to be passed down."""

    progress: Progress | None = None
    cancel: Cancel | None = None
    workers: int | str = "auto"
    client: Any = None

    def __post_init__(self) -> None:
        workers, client = self.workers, self.client
        if not (int(workers) >= 1 if isinstance(workers, Integral) else str(workers) == "auto"):
            raise InputError(f'workers is {workers!r}. Give a whole number, 1 or more, or "auto".')
        if not (client is None or isinstance(client, str) or hasattr(client, "nthreads")):
            raise InputError(
                f"client is {client!r}. Give a Dask client, or an address as tcp://HOST:PORT."
            )

    def part(self, start: float, stop: float) -> "LongWork":
        """The same, with its progress mapped into one stretch of the whole."""
        if (report := self.progress) is None:
            return self
        return replace(
            self, progress=lambda done, message: report(start + done * (stop - start), message)
        )

    def report(self, fraction: float, message: str) -> None:
        """Give the progress, and stop here if that was asked for."""
        if self.cancel is not None and self.cancel():
            raise Cancelled
        if self.progress is not None:
            self.progress(fraction, message)

    @property
    def keywords(self) -> dict[str, Any]:
        return dict(vars(self))

    def run(self, function: Callable[[Any], Any], items: Iterable[Any], message: str = "") -> list:
        """`function` of each item, in order. It must be importable, and safe to run twice."""
        tasks, outcomes = list(items), list[Any]()

        def report(done: int = 0) -> None:
            self.report((len(outcomes) + done) / max(len(tasks), 1), message)

        here = self.workers == "auto"
        count = available_cores() if here else int(self.workers)
        while len(outcomes) < len(tasks) and self.client is None and (here or count == 1):
            report()
            began = time.monotonic()
            outcomes.append(function(tasks[len(outcomes)]))
            left = len(tasks) - len(outcomes)
            here = left < 2 or (time.monotonic() - began) * left < _WORTH_PROCESSES
        if (rest := tasks[len(outcomes) :]) and self.client is not None:
            outcomes += run_on_cluster(self.client, function, rest, report)
        elif rest:
            with closing(Supervisor(min(count, len(rest)))) as supervisor:
                jobs = [supervisor.run(Job((function, item))) for item in rest]
                outcomes += supervisor.finish(jobs, report)
        report()
        return outcomes
