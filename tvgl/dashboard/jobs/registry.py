"""Background work by name: shared between tabs, cached, and cancelled once nobody wants it."""

import hashlib
import pickle
import threading
import time
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any

from tvgl.dashboard.jobs.job import Job
from tvgl.dashboard.jobs.pool import ABANDONED_SECONDS, Pool
from tvgl.dashboard.store.cache import ByteCache, memory_share

# Polls already on their way still see how a job ended; a later request tries afresh.
LINGER_SECONDS = 2.0
# An owner this quiet, such as a tab from before a reload, does not keep a job from being replaced.
SILENT_SECONDS = 3.0
_ABSENT = object()


@dataclass
class _Entry:
    job: Job
    owners: dict[str, float] = field(default_factory=dict)  # Until when each last waited.
    reported: float | None = None


class Jobs:
    """An owner (a tab, or a tab and a purpose) wants one job at a time."""

    def __init__(self, pool: Pool, cache_bytes: int | None = None) -> None:
        self.pool = pool
        self.results = ByteCache(cache_bytes or memory_share(1 / 8))
        self._entries: dict[Hashable, _Entry] = {}
        self._lock = threading.Lock()

    def submit(
        self,
        owner: str | None,
        function: Callable[..., Any],
        *args: Any,
        cache_key: Hashable | None = None,
        wait: float = 0.0,
        quick: bool = False,
        keep: Callable[[Any], Any] | None = None,
    ) -> Job:
        """Run `function(*args, progress=, cancel=)` in a worker, or poll it if it is running.

        A function with a `client` parameter also gets the Dask client, if there is a scheduler.
        `cache_key` names the call, and keeps its result. Without one, the call is recognised by
        its pickled arguments and the result is forgotten once it has been collected. A job begun
        with no `owner` belongs to whoever asks for it next.
        """
        key = _fingerprint(owner, function, args) if cache_key is None else cache_key

        def keep_result(result: Any) -> Any:
            result = keep(result) if keep else result
            if cache_key is not None:
                self.results.put(cache_key, result)
            return result

        with self._lock:
            self._release(owner, keeping=key)
            self._forget_old()
            if (result := self.results.get(key, _ABSENT)) is not _ABSENT:
                return Job.done(result)
            if key not in self._entries:
                self._entries[key] = _Entry(Job((function, args), quick, keep_result))
                self.pool.run(self._entries[key].job)
            entry = self._entries[key]
            if owner is not None:
                entry.owners[owner] = time.monotonic() + wait
        if entry.job.wait(wait).state != "running" and entry.reported is None:
            entry.reported = time.monotonic()
        return entry.job

    def cancel(self, owner: str | None) -> None:
        with self._lock:
            self._release(owner, keeping=_ABSENT)

    def _release(self, owner: str | None, keeping: Hashable) -> None:
        for key, entry in list(self._entries.items()):
            if key != keeping and owner in entry.owners:
                del entry.owners[owner]
                if all(time.monotonic() - seen > SILENT_SECONDS for seen in entry.owners.values()):
                    entry.job.end("cancelled")
                    del self._entries[key]

    def _forget_old(self) -> None:
        now = time.monotonic()
        for key, entry in list(self._entries.items()):
            job = entry.job
            if job.state != "running" and (
                job.state == "cancelled"
                or self.results.get(key, _ABSENT) is not _ABSENT
                or now - job.last_wanted > ABANDONED_SECONDS
                or (entry.reported is not None and now - entry.reported > LINGER_SECONDS)
            ):
                del self._entries[key]


def _fingerprint(*parts: Any) -> bytes:
    return hashlib.sha256(pickle.dumps(parts)).digest()
