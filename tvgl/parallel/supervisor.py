"""Starts worker processes, hands them jobs, and stops and replaces them.

It has no thread of its own, which would rule out forking: whoever waits for a job calls `step`.
"""

import math
import operator
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from multiprocessing.connection import wait
from typing import Any

from tvgl.errors import Cancelled, WorkerError
from tvgl.parallel.job import Job
from tvgl.parallel.process import Process
from tvgl.parallel.worker import CANCEL, Parent, Setup

# A job that has not stopped this long after it was asked to is killed with its process.
GRACE_SECONDS = 3.0
_PAUSE_AFTER_FAILED_STARTS = 10.0
_LOST = (
    "A worker process ended unexpectedly, perhaps for lack of memory. Try again, and if it recurs, "
    "set a longer window or keep fewer signals."
)
_CANNOT_START = "A worker process could not start. The terminal that runs TVGL has the details."


@dataclass(eq=False)
class Worker:
    process: Process
    job: Job | None = field(default_factory=Job)
    """Its first stands for its setup."""
    ready: bool = False
    since: float = field(default_factory=time.monotonic)
    deadline: float = math.inf

    def stop(self) -> None:
        """Give up the job. Unless that has ended, it goes back to the queue."""
        if self.deadline == math.inf:
            self.process.send(CANCEL)
            self.deadline = time.monotonic() + GRACE_SECONDS


def _call_anything(parent: Parent) -> Callable[..., Any]:
    return operator.call


class Supervisor:
    """Keeps `size` workers. Without a `setup`, a request is a function and its arguments."""

    def __init__(
        self,
        size: int,
        setup: Setup = _call_anything,
        fork: bool = False,
        descriptors: Sequence[int] = (),
    ) -> None:
        self.size, self._setup, self._fork, self._descriptors = size, setup, fork, descriptors
        self.workers: list[Worker] = []
        self._queue: list[Job] = []
        self._lock = threading.RLock()
        self._failed_starts, self._next_start, self._closed = 0, 0.0, False

    def run(self, job: Job) -> Job:
        with self._lock:
            self._queue.append(job.end("cancelled") if self._closed else job)
            self._dispatch()
        return job

    def step(self, seconds: float) -> None:
        """Deal with what the workers say within `seconds`."""
        with self._lock:
            self._dispatch()
            workers = list(self.workers)
        readable = wait([worker.process.link for worker in workers], seconds)
        with self._lock:
            for worker in workers:
                if worker.process.link in readable:
                    self._hear(worker)
                elif time.monotonic() > worker.deadline:
                    self._lose(worker)
            self._dispatch()

    def finish(self, jobs: Sequence[Job], report: Callable[[int], None] | None = None) -> list[Any]:
        """The jobs' results, or the first error. `report` hears often how many are done."""
        while (done := sum(job.state == "done" for job in jobs)) < len(jobs):
            for error in filter(None, (job.error for job in jobs)):
                raise error
            if report:
                report(done)
            self.step(0.1)
        return [job.result for job in jobs]

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for job in filter(None, [*self._queue, *(worker.job for worker in self.workers)]):
                job.end("cancelled")
            while self.workers:
                self.workers.pop().process.close()

    def _wanted(self) -> int:
        """How many workers there should be now."""
        return self.size

    def _request(self, job: Job) -> tuple:
        return job.request

    def _fail(self, job: Job, error: Exception) -> None:
        job.end("failed", error=error)

    def _dispatch(self) -> None:
        for worker in self.workers:
            self._queue = [job for job in self._queue if job.state == "running"]
            if worker.job is None and self._queue:
                job = min(self._queue, key=lambda job: job.runs)
                self._queue.remove(job)
                job.runs += 1
                try:
                    worker.process.send(self._request(job))
                    worker.job, worker.since, job.message = job, time.monotonic(), ""
                except Exception as error:
                    self._fail(job, error)
            elif worker.job and worker.job.state != "running":
                worker.stop()
        while not self._closed and len(self.workers) < self._wanted():
            if time.monotonic() < self._next_start and (self.workers or not self._queue):
                break
            try:
                self.workers.append(Worker(Process(self._setup, self._fork, self._descriptors)))
            except OSError as error:
                self._note_failed_start(f"A worker process could not start: {error}.")

    def _hear(self, worker: Worker) -> None:
        job = worker.job or Job()
        try:
            kind, value = worker.process.link.recv()
        except (EOFError, OSError):
            job.lives -= 1
            return self._lose(worker)
        except Exception as error:
            kind, value = "failed", error
        if kind == "progress":
            return job.update(value)
        if kind == "done":
            try:
                job.end("done", result=job.keep(value))
            except Exception as error:
                self._fail(job, error)
        elif isinstance(value, Cancelled) and worker.deadline < math.inf:
            self._queue.append(job)
        else:
            self._fail(job, value)
        if not worker.ready:
            worker.ready, self._failed_starts = True, 0
        worker.job, worker.since, worker.deadline = None, time.monotonic(), math.inf

    def _lose(self, worker: Worker) -> None:
        self.workers.remove(worker)
        worker.process.close()
        if not worker.ready:
            self._note_failed_start(_CANNOT_START)
        elif worker.job and worker.job.lives:
            self._queue.append(worker.job)
        elif worker.job:
            self._fail(worker.job, WorkerError(_LOST))

    def _note_failed_start(self, message: str) -> None:
        """Once may be a stray kill. Twice running, more tries would only burn the processor."""
        self._failed_starts += 1
        if self._failed_starts > 1:
            self._next_start = time.monotonic() + _PAUSE_AFTER_FAILED_STARTS
            while self._queue and not self.workers:
                self._fail(self._queue.pop(), WorkerError(message))
