"""Background work by name: shared between tabs, cached, and stopped once no page waits for it."""

import hashlib
import pickle
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

from tvgl.dashboard.jobs.pool import Pool
from tvgl.dashboard.store.cache import ByteCache, memory_share
from tvgl.parallel.job import Job

# How long after it was last heard from a tab is still taken to wait. Browsers slow a hidden tab's
# timers to one a minute, and a tab that has gone may come back from a reload.
PATIENCE_SECONDS = {"shown": 15.0, "hidden": 180.0, "gone": 4.0}
# Polls already on their way still see how a job ended; a later request tries afresh.
LINGER_SECONDS = 2.0
_TABS_REMEMBERED = 1000
_ABSENT = object()


@dataclass
class _Entry:
    job: Job
    owners: dict[str | None, float] = field(default_factory=dict)  # Until when each last waited.
    reported: float | None = None


class Jobs:
    """An owner, "TAB:QUESTION", wants one job at a time."""

    def __init__(self, pool: Pool, cache_bytes: int | None = None) -> None:
        self.results = ByteCache(cache_bytes or memory_share(1 / 8))
        self._entries: dict[Hashable, _Entry] = {}
        self._tabs: dict[str, str] = {}
        self._lock = threading.RLock()
        self.pool = pool
        pool.on_tick = self._sweep  # Last, since the pool's thread is running already.

    def submit(
        self,
        owner: str | None,
        function: Callable[..., Any],
        *args: Any,
        cache_key: Hashable | None = None,
        wait: float = 0.0,
        keep: Callable[[Any], Any] = lambda result: result,
    ) -> Job:
        """Run `function(*args, progress=, cancel=)` in a worker, or poll it if it is running.

        A function with a `client` parameter also gets the scheduler's address, if there is one,
        and one with `preview` a function that sets the job's.
        `cache_key` names the call, and keeps its result. Without one, the call is recognised by
        its pickled arguments and the result is forgotten once it has been collected. A job begun
        with no `owner` belongs to whoever asks for it next.
        """
        key = cache_key
        if key is None:
            key = hashlib.sha256(pickle.dumps((owner, function, args))).digest()

        def keep_result(result: Any) -> Any:
            result = keep(result)
            if cache_key is not None:
                self.results.put(cache_key, result)
            return result

        with self._lock:
            self.cancel(owner, keeping=key)
            if (result := self.results.get(key, _ABSENT)) is not _ABSENT:
                return Job.done(result)
            if key not in self._entries:
                self._entries[key] = _Entry(self.pool.run(Job((function, args), keep_result)))
            job = self._entries[key].job
            self.poll(owner, job, 0.0)
        return self.poll(owner, job, wait)

    def poll(self, owner: str | None, job: Job, wait: float) -> Job:
        """Wait a while for a job, and so show that it is still wanted."""
        with self._lock:
            entry = next((each for each in self._entries.values() if each.job is job), _Entry(job))
            entry.owners.pop(None, None)
            entry.owners[owner] = time.monotonic() + wait
        if job.wait(wait).state != "running" and entry.reported is None:
            entry.reported = time.monotonic()
        return job

    def cancel(self, owner: str | None, keeping: Hashable = _ABSENT) -> None:
        with self._lock:
            for key, entry in self._entries.items():
                if key != keeping:
                    entry.owners.pop(owner, None)
            self._sweep()

    def hear(self, tab: str, state: str) -> None:
        """The tab says that it is "shown", "hidden" or "gone"."""
        with self._lock:
            # A closing tab says that it is hidden too, and the two may arrive in either order.
            if (self._tabs.get(tab), state) != ("gone", "hidden"):
                self._tabs[tab] = state
            if len(self._tabs) > _TABS_REMEMBERED:
                del self._tabs[next(iter(self._tabs))]

    def _sweep(self) -> None:
        now = time.monotonic()
        with self._lock:
            for key, entry in list(self._entries.items()):
                job = entry.job
                if (
                    all(now > seen + self._patience(owner) for owner, seen in entry.owners.items())
                    or (job.state == "done" and self.results.get(key, _ABSENT) is not _ABSENT)
                    or (entry.reported is not None and now - entry.reported > LINGER_SECONDS)
                ):
                    self._entries.pop(key).job.end("cancelled")

    def _patience(self, owner: str | None) -> float:
        state = self._tabs.get(owner.partition(":")[0], "shown") if owner else "hidden"
        return PATIENCE_SECONDS[state]
