"""The dashboard's long-lived workers: how many there are, and which job gives way to which.

This module imports nothing heavy, so that a worker can start while the server is still loading.
"""

import threading
import time
import traceback
from collections.abc import Callable
from functools import partial

from tvgl.dashboard.jobs import worker
from tvgl.errors import InputError, OutOfMemory, WorkerError
from tvgl.parallel.job import Job
from tvgl.parallel.process import available_cores
from tvgl.parallel.supervisor import Supervisor

# A job that has run this long no longer holds up the queue: the next gets another process.
LONG_SECONDS = 1.0
LULL_SECONDS, IDLE_SECONDS = 2.0, 120.0
_STARTING = "Starting the solver…"
_QUEUED = "Waiting for other work to finish…"


class Pool(Supervisor):
    """Keeps a process a core, and one more for each long job.

    Nobody knows beforehand how long a job will take. So where no process can be added, the newest
    long job gives way to one that has not been tried, and starts again when a process is free.
    """

    def __init__(
        self, scheduler: str | None = None, size: int | None = None, most_long_jobs: int = 6
    ) -> None:
        size = size or min(max(available_cores(), 2), 4)
        super().__init__(size, partial(worker.set_up, scheduler, True))
        self._later_setup = partial(worker.set_up, scheduler, False)
        self._most_workers = size + most_long_jobs
        self._thread = threading.Thread(target=self._supervise, daemon=True)
        self.on_tick: Callable[[], None] = lambda: None

    def start(self) -> None:
        """Get a process ready before the first job needs it."""
        with self._lock:
            if self._thread.ident is None:
                self._thread.start()

    def run(self, job: Job) -> Job:
        self.start()
        job.message = _STARTING
        return super().run(job)

    def close(self) -> None:
        self._closed = True
        if self._thread.is_alive():
            self._thread.join()
        super().close()

    def _supervise(self) -> None:
        while not self._closed:
            self.step(0.1)
            self.on_tick()
            with self._lock:
                self._tend(time.monotonic())

    def _tend(self, now: float) -> None:
        for spare in self.workers[self._wanted() :]:
            if spare.job is None and now - spare.since > IDLE_SECONDS:
                self._lose(spare)
        starting = [each.job.message for each in self.workers if each.job and not each.ready]
        if len(starting) < len(self.workers):
            self._setup = self._later_setup
        for job in self._queue:
            job.message = _QUEUED if job.runs else next(filter(None, starting), _STARTING)
        is_full = len(self._long(now)) >= self._most_workers
        if is_full and any(not job.runs for job in self._queue):
            max(self.workers, key=lambda each: each.since).stop()

    def _long(self, now: float) -> list[Job]:
        busy = [each for each in self.workers if each.ready and now - each.since > LONG_SECONDS]
        return [each.job for each in busy if each.job]

    def _wanted(self) -> int:
        count = len(self.workers)
        # One at a time, so that only the first compiles the kernels and the others load them.
        if not all(each.ready for each in self.workers):
            return count
        now = time.monotonic()
        # Starting the second takes a core from the first picture, so it waits for need or a lull.
        is_lull = all(not each.job and now - each.since > LULL_SECONDS for each in self.workers)
        if count == 1 and not (self._queue or is_lull):
            return count
        wanted = len(self._long(now)) + (self.size if self._queue else 1)
        return min(max(self.size, wanted), self._most_workers, count + 1)

    def _request(self, job: Job) -> tuple:
        return *job.request, not any(each.ready and each.job for each in self.workers)

    def _fail(self, job: Job, error: Exception) -> None:
        """In words for the user. A fault of the program's own also goes to the terminal."""
        words = str(error)
        if isinstance(error, MemoryError):
            words = str(OutOfMemory())
        elif not isinstance(error, InputError | WorkerError):
            traceback.print_exception(error)
            words = (
                f"Something went wrong inside TVGL ({type(error).__name__}). "
                "The terminal that runs it has the details."
            )
        job.end("failed", error=InputError(words))
