"""The slices that a stream has shown, as far back as they are kept."""

import time
from collections import deque
from typing import Any, NamedTuple

import numpy as np

from tvgl.figures import elements
from tvgl.streaming.alerts import Alert
from tvgl.streaming.live_fit import LiveFit, changes_into
from tvgl.streaming.replay import SliceRows

# The page moves on this often, however many slices are waiting.
_SECONDS_A_BATCH = 0.25
_MOST_SLICES, _FEWEST_SLICES, _EDGES_KEPT = 2_000, 200, 200_000


class Record(NamedTuple):
    frame: elements.Frame
    deviation: float
    shares: np.ndarray


class Batch(NamedTuple):
    """What a worker made of the first slices that it was given."""

    fit: LiveFit
    taken: int
    records: list[Record]  # of those that it solved again, and then of those `taken`
    alerts: list[tuple[int, Alert]]  # with the slice that raised each
    notes: list[str]
    seconds_a_slice: float


def observe_batch(fit: LiveFit, slices: list[SliceRows], **hooks: Any) -> Batch:
    """A job. It gets a copy of the fit, so one that is lost can simply be run again."""
    latest, notes = dict[int, np.ndarray](), list[str]()
    alerts, taken, began = [], 0, time.perf_counter()
    for rows in slices:
        step, taken = fit.observe(rows, notes, hooks.get("cancel")), taken + 1
        latest.update(enumerate(step.networks, step.number + 1 - len(step.networks)))
        alerts += [(step.number, alert) for alert in step.alerts]
        if (seconds := time.perf_counter() - began) > _SECONDS_A_BATCH:
            break
    # The first matrix is only there to be compared with. Slice 0 is compared with itself.
    networks = ([latest[0]] if 0 in latest else []) + list(latest.values())
    frames = [elements.frame(precision, len(fit.names)) for precision in networks[1:]]
    records = map(Record, frames, *changes_into(np.stack(networks), len(fit.names)))
    return Batch(fit, taken, list(records), alerts, notes, seconds / taken)


class History:
    """`records[0]` is slice `first`, and `count` slices have been seen, up to the time `end`."""

    def __init__(self, signals: int, lags: int) -> None:
        edges = min(signals * (signals - 1) // 2 + lags * signals**2, elements.MOVING_EDGES)
        self.capacity = int(np.clip(_EDGES_KEPT // edges, _FEWEST_SLICES, _MOST_SLICES))
        self.most_bytes = self.capacity * (16 * edges + 8 * signals + 1_000)
        self.records: deque[Record] = deque(maxlen=self.capacity)
        self.times: deque[Any] = deque(maxlen=self.capacity)  # at which each begins
        self.count, self.end = 0, None

    @property
    def first(self) -> int:
        return self.count - len(self.records)

    def add(self, batch: Batch, slices: list[SliceRows]) -> None:
        """Slices that were solved again replace their earlier selves."""
        for _ in batch.records[batch.taken :]:
            self.records.pop()
        self.records += batch.records
        self.times += [rows.times[0] for rows in slices]
        self.end = slices[-1].times[-1]
        self.count += len(slices)
