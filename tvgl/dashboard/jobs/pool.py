"""Long-lived worker processes, and the order in which jobs get them.

This module imports nothing heavy, so that a worker can start while the server is still loading.
"""

import threading
import time
from dataclasses import dataclass

from tvgl.dashboard.jobs import worker
from tvgl.dashboard.jobs.job import Job
from tvgl.errors import WorkerError
from tvgl.parallel.process import Child, available_cores

# A job that has run this long no longer holds up the queue: the next gets another process.
LONG_SECONDS = 1.0
# A cancelled job that has not stopped by then is killed with its process.
GRACE_SECONDS = 3.0
IDLE_SECONDS = 120.0
# Browsers slow a hidden tab's timers to one a minute, so a longer silence means it was closed.
ABANDONED_SECONDS = 180.0
_TICK = 0.05
_PAUSE_AFTER_FAILED_START = 10.0
_STARTING = "Starting the solver…"
_QUEUED = "Waiting for other work to finish…"
_CANNOT_START = "The solver's process could not start. The terminal that runs TVGL has the details."


@dataclass(eq=False)
class _Slot:
    child: Child
    ready: bool = False
    retired: bool = False
    job: Job | None = None
    since: float = 0.0

    @property
    def is_idle(self) -> bool:
        is_free = self.ready and not self.retired and self.job is None
        return is_free and self.child.is_alive()


class Pool:
    """Keeps a process a core, and adds more while long jobs would starve short ones."""

    def __init__(
        self, scheduler: str | None = None, size: int | None = None, most_slow_jobs: int = 6
    ) -> None:
        self.scheduler = scheduler
        self._size = size or min(max(available_cores(), 2), 4)
        self._most_slow_jobs = most_slow_jobs
        self._slots: list[_Slot] = []
        self._queue: list[Job] = []
        self._retried: set[Job] = set()
        self._changed = threading.Condition()
        self._start_message = _STARTING
        self._failed_starts = 0
        self._next_start = 0.0
        self._closed = False

    def start(self) -> None:
        """Get a process ready before the first job needs it."""
        with self._changed:
            if not self._slots and not self._closed:
                self._add_slot()

    def run(self, job: Job) -> None:
        with self._changed:
            if self._closed:
                job.end("cancelled")
            else:
                self._queue.append(job)
                self._dispatch()

    def process_ids(self, busy_only: bool = False) -> list[int]:
        with self._changed:
            return [s.child.pid for s in self._slots if s.job or not busy_only]

    def close(self) -> None:
        with self._changed:
            self._closed = True
            for job in [*self._queue, *(slot.job for slot in self._slots if slot.job)]:
                job.end("cancelled")
            children = [slot.child for slot in self._slots]
            self._changed.notify_all()
        for child in children:
            child.close()
        with self._changed:
            self._changed.wait_for(lambda: not self._slots, GRACE_SECONDS)

    def _add_slot(self) -> None:
        try:
            slot = _Slot(Child(worker.work, self.scheduler, not self._slots))
        except (OSError, WorkerError) as error:
            worker.explain(error)
            self._note_failed_start()
            return
        self._slots.append(slot)
        threading.Thread(target=self._supervise, args=(slot,), daemon=True).start()

    def _note_failed_start(self) -> None:
        """Once may be a stray kill. Twice running, more tries would only burn the processor."""
        self._failed_starts += 1
        if self._failed_starts > 1:
            self._next_start = time.monotonic() + _PAUSE_AFTER_FAILED_START
            if not self._slots:
                for job in self._queue:
                    job.end("failed", error=_CANNOT_START)
                return
        self._dispatch()

    def _dispatch(self) -> None:
        """Hand out waiting jobs, and start a process if one is missing. Needs the lock."""
        if self._closed:
            return
        now = time.monotonic()
        self._queue = [job for job in self._queue if job.state == "running"]
        for job in sorted(self._queue, key=lambda job: not job.quick):
            idle = [slot for slot in self._slots if slot.is_idle]
            if idle and self._may_start(job):
                self._queue.remove(job)
                job.message = ""
                idle[0].job, idle[0].since = job, now
                self._changed.notify_all()
            else:
                job.message = _QUEUED if any(s.ready for s in self._slots) else self._start_message
        # One at a time, so that only the first compiles the kernels and the others load them.
        starting = any(not slot.ready for slot in self._slots)
        if not starting and self._is_short_of_workers(now):
            self._add_slot()

    def _may_start(self, job: Job) -> bool:
        return job.quick or self._count_slow_jobs() < self._most_slow_jobs

    def _count_slow_jobs(self) -> int:
        return sum(1 for slot in self._slots if slot.job and not slot.job.quick)

    def _is_short_of_workers(self, now: float) -> bool:
        if self._slots and now < self._next_start:
            return False
        tied_up = sum(1 for s in self._slots if s.job and now - s.since > LONG_SECONDS)
        waiting = any(map(self._may_start, self._queue))
        wanted = max(self._size, tied_up + (self._size if waiting else 1))
        return len(self._slots) < min(wanted, self._most_slow_jobs + self._size)

    def _supervise(self, slot: _Slot) -> None:
        """The life of one process."""
        try:
            self._await_ready(slot)
            while self._await_job(slot):
                self._follow(slot)
        except WorkerError as error:
            self._retry_or_fail(slot.job, error)
        finally:
            slot.child.close()
            with self._changed:
                self._slots.remove(slot)
                self._changed.notify_all()
                if slot.ready:
                    self._dispatch()
                else:
                    self._note_failed_start()

    def _await_ready(self, slot: _Slot) -> None:
        while not slot.ready:
            kind, value = slot.child.receive()
            with self._changed:
                slot.ready = kind == "ready"
                if slot.ready:
                    slot.since, self._failed_starts = time.monotonic(), 0
                self._start_message = _STARTING if slot.ready else value[1]
                self._dispatch()

    def _await_job(self, slot: _Slot) -> bool:
        with self._changed:
            while slot.job is None:
                spare = self._slots.index(slot) >= self._size
                unused = time.monotonic() - slot.since > IDLE_SECONDS
                if self._closed or not slot.child.is_alive() or (spare and unused):
                    slot.retired = True
                    return False
                self._changed.wait(1.0)
        return True

    def _follow(self, slot: _Slot) -> None:
        job = slot.job
        assert job is not None
        with self._changed:
            alone = not job.quick and self._count_slow_jobs() == 1
        try:
            if (call := job.call) is not None:
                slot.child.send((*call, alone))
                del call
                self._relay(job, slot.child)
        except WorkerError:
            raise
        except Exception as error:
            job.end("failed", error=worker.explain(error))
        with self._changed:
            self._retried.discard(job)
            slot.job, slot.since = None, time.monotonic()
            self._dispatch()

    def _relay(self, job: Job, child: Child) -> None:
        deadline = None
        while True:
            now = time.monotonic()
            if now - job.last_wanted > ABANDONED_SECONDS:
                job.end("cancelled")
            if job.state != "running" and deadline is None:
                child.send(worker.CANCEL)
                deadline = now + GRACE_SECONDS
            if deadline is not None and now > deadline:
                raise WorkerError("The job did not stop when asked.")
            with self._changed:
                self._dispatch()
            try:
                kind, value = child.receive(_TICK)
            except TimeoutError:
                continue
            if kind == "progress":
                job.fraction, job.message = value
            elif kind == "done":
                job.end("done", result=job.keep(value))
                return
            else:
                job.end(kind, error=value)
                return

    def _retry_or_fail(self, job: Job | None, error: WorkerError) -> None:
        """A job gets a second process, but one that kills two must not kill them all."""
        if job is None:
            return
        with self._changed:
            if job in self._retried or job.state != "running":
                self._retried.discard(job)
                job.end("failed", error=str(error))
            else:
                self._retried.add(job)
                self._queue.insert(0, job)
