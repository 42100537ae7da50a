"""The slices that a stream has shown, as far back as they are kept."""

import time
from collections import deque
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from tvgl.figures import elements
from tvgl.parallel.long_work import Cancel, Progress
from tvgl.streaming.alerts import Alert
from tvgl.streaming.live_fit import LiveFit, changes_into
from tvgl.streaming.replay import SliceRows

# The page moves on this often, however many slices are waiting.
_SECONDS_A_BATCH = 0.25
_MOST_SLICES, _FEWEST_SLICES, _EDGES_KEPT = 2_000, 200, 200_000


@dataclass
class Batch:
    """What a worker made of some slices. `frames` and the changes begin at slice `first`."""

    fit: LiveFit
    taken: int = 0
    first: int = 0
    frames: list[elements.Frame] = field(default_factory=list)
    deviation: np.ndarray = field(default_factory=lambda: np.empty(0))
    shares: np.ndarray = field(default_factory=lambda: np.empty((0, 0)))
    alerts: list[tuple[int, Alert]] = field(default_factory=list)  # with the slice that raised it
    notes: list[str] = field(default_factory=list)
    seconds_a_slice: float = 0.0


def observe_batch(
    fit: LiveFit,
    slices: list[SliceRows],
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Batch:
    """A job. It gets a copy of the fit, so one that is lost can simply be run again."""
    batch, began = Batch(fit), time.perf_counter()
    latest: dict[int, np.ndarray] = {}
    for rows in slices:
        step = fit.observe(rows, batch.notes, cancel)
        latest.update(enumerate(step.networks, step.number + 1 - len(step.networks)))
        batch.alerts += [(step.number, alert) for alert in step.alerts]
        batch.taken += 1
        batch.seconds_a_slice = (time.perf_counter() - began) / batch.taken
        if batch.seconds_a_slice * batch.taken > _SECONDS_A_BATCH:
            break
    # The first matrix is only there to be compared with. Slice 0 is compared with itself.
    networks = ([latest[0]] if 0 in latest else []) + list(latest.values())
    batch.first = max(latest) + 2 - len(networks)
    batch.frames = [elements.frame(precision, len(fit.names)) for precision in networks[1:]]
    batch.deviation, batch.shares = changes_into(np.stack(networks), len(fit.names))
    return batch


@dataclass(frozen=True)
class Record:
    time: Any
    end: Any
    frame: elements.Frame
    deviation: float
    shares: np.ndarray


class History:
    """`records[0]` is slice `first`, and `count` slices have been seen in all."""

    def __init__(self, signals: int, lags: int) -> None:
        edges = min(signals * (signals - 1) // 2 + lags * signals**2, elements.MOVING_EDGES)
        self.capacity = int(np.clip(_EDGES_KEPT // edges, _FEWEST_SLICES, _MOST_SLICES))
        self.most_bytes = self.capacity * (16 * edges + 8 * signals + 1_000)
        self.records: deque[Record] = deque(maxlen=self.capacity)
        self.count = 0

    @property
    def first(self) -> int:
        return self.count - len(self.records)

    def add(self, batch: Batch, slices: list[SliceRows]) -> None:
        """Slices that were solved again replace their earlier selves."""
        revised = [self.records.pop() for _ in range(self.count - batch.first)]
        spans = [(record.time, record.end) for record in reversed(revised)]
        spans += [(rows.times[0], rows.times[-1]) for rows in slices]
        self.records.extend(
            Record(*span, frame, deviation, shares.copy())
            for span, frame, deviation, shares in zip(
                spans, batch.frames, batch.deviation, batch.shares, strict=True
            )
        )
        self.count += len(slices)
