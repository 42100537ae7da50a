"""One stream. The rows are read here, and solved in a worker."""

import secrets
import threading
from collections import Counter, deque
from typing import Any

import pandas as pd

from tvgl.dashboard.live.history import Batch, History, observe_batch
from tvgl.dashboard.live.request import Request
from tvgl.dashboard.questions import WAIT_SECONDS, outcome
from tvgl.dashboard.services import Services
from tvgl.data.follow.feed import Feed
from tvgl.data.follow.tail import FileTail
from tvgl.figures.charts import marks_of
from tvgl.figures.scene import nodes, places
from tvgl.figures.time_labels import as_read
from tvgl.parallel.job import Job
from tvgl.streaming.alerts import Alert
from tvgl.streaming.followed import Followed
from tvgl.streaming.incident_alerts import IncidentWatch
from tvgl.streaming.live_fit import LiveFit
from tvgl.streaming.replay import Replay, SliceRows

_BACKLOG_BYTES = 1_000_000
_FEED_BYTES, _ALERTING_BYTES = 20_000_000, 1_000_000
_NOTES_KEPT, _ALERTS_KEPT = 40, 200


class Session:
    """Hold `lock` while using it. `fit` and `history` come with the first slice."""

    def __init__(self, request: Request, services: Services) -> None:
        self.request, self.id = request, secrets.token_hex(8)
        self.lock = threading.Lock()
        self.notes: Counter[str] = Counter()
        self.fit: LiveFit | None = None
        self.history = History(2, 0)
        # Each with its number, and that of the slice that raised it. They outlast their slices.
        self.alerts: deque[tuple[int, int, Alert]] = deque(maxlen=_ALERTS_KEPT)
        self.latest: Batch | None = None
        self.nodes: list[dict[str, Any]] = []
        self.marks: list[dict[str, Any]] = []
        self._services = services
        self._waiting: list[SliceRows] = []
        self._job: Job | None = None
        notes: list[str] = []
        self.source: Replay | Followed
        if request.key is None:
            assert services.follow is not None
            feed = Feed(FileTail(services.follow, _BACKLOG_BYTES), services.reading)
            self.source, self._source_bytes = Followed(feed, request.settings, notes), _FEED_BYTES
            self._labels: dict[str, str] = {}
        else:
            table = services.datasets.get(request.key)
            self.source = Replay(table, request.settings, notes)
            self.marks = marks_of(self.source.table, self.source.times)
            self._source_bytes, self._labels = 16 * table.size, table.attrs.get("labels", {})
        self._incidents = None
        if request.reference:
            whole = self.source.recorded if isinstance(self.source, Replay) else None
            self._incidents = IncidentWatch(services.datasets.entry(request.reference), whole)
        self._note(notes)

    @property
    def most_bytes(self) -> int:
        columns = len(self.fit.names) * (self.request.settings.lags + 1) if self.fit else 0
        fit_bytes = 64 * self.request.memory * columns**2 + _ALERTING_BYTES
        return self._source_bytes + self.history.most_bytes + fit_bytes

    @property
    def ended(self) -> bool:
        return self.source.ended and not self._waiting

    @property
    def behind(self) -> bool:
        """Whether a followed file holds slices that have not been shown yet."""
        return isinstance(self.source, Followed) and (bool(self._waiting) or self.source.behind)

    def worded(self, times: pd.Index) -> pd.Index:
        """As `time_labels.worded` gives them."""
        if isinstance(self.source, Replay):
            return as_read(times, self.source.table.attrs, self.request.settings.run)
        return as_read(times, {"reading": {"time_as": self.source.feed.time_as}}, None)

    def advance(self, owner: str, most: int) -> None:
        """Solve up to `most` more slices. While that runs, this raises its progress."""
        if self._job is None or self._job.state == "cancelled":
            self._job = self._start(owner, most)
        if (job := self._job) is None:
            return
        if self._services.jobs.poll(owner, job, WAIT_SECONDS).state == "failed":
            self._job = None
        self._absorb(outcome(job))
        self._job = None

    def _start(self, owner: str, most: int) -> Job | None:
        notes: list[str] = []
        self._waiting += self.source.take(max(most - len(self._waiting), 0), notes)
        if isinstance(self.source, Followed):
            latest = max(self.history.count - 1, 0)
            self._raise([(latest, alert) for alert in self.source.outages(latest)])
        if self.fit is None and (outline := self.source.outline):
            self.fit = LiveFit(outline, self.request.memory, notes, incidents=self._incidents)
            self.history = History(len(outline.names), outline.settings.lags)
        self._note(notes)
        if not (slices := self._waiting[:most]):
            return None
        return self._services.jobs.submit(owner, observe_batch, self.fit, slices)

    def _absorb(self, batch: Batch) -> None:
        self.fit, self.latest = batch.fit, batch
        self.history.add(batch, self._waiting[: batch.taken])
        del self._waiting[: batch.taken]
        self._note(batch.notes)
        self._raise(batch.alerts)
        if not self.nodes:
            # A replay's nodes sit where the main page has them. That is all it takes from ahead.
            known = self.source if isinstance(self.source, Replay) else batch.fit
            self.nodes = nodes(batch.fit.names, places(known.covariance()), self._labels)

    def _raise(self, alerts: list[tuple[int, Alert]]) -> None:
        first = self.alerts[-1][0] + 1 if self.alerts else 0
        self.alerts += [(number, *each) for number, each in enumerate(alerts, first)]

    def _note(self, notes: list[str]) -> None:
        """The latest note comes last, with how often it has come."""
        for note in notes:
            self.notes[note] = self.notes.pop(note, 0) + 1
        for note in list(self.notes)[:-_NOTES_KEPT]:
            del self.notes[note]
