"""The processes that work on one problem in shared memory. The caller is one of them."""

import time
from types import TracebackType
from typing import Literal

import numpy as np

from tvgl.engine.admm.steps import Steps
from tvgl.engine.admm.workspace import Layout, Workspace
from tvgl.engine.blas import one_thread
from tvgl.parallel.forking import Fork, Link, can_fork
from tvgl.parallel.process import Channel, Child, available_cores, is_child
from tvgl.parallel.shared_memory import SharedBuffer

Workers = int | Literal["auto"]

# With fewer entries a worker, waking the others costs more than they save.
_ENTRIES_A_WORKER = 150_000
# Helpers cost a short solve more than they save, so "auto" starts none for one that ends sooner.
_AUTO_DELAY = 0.3


class Team:
    """Forks join at once. Until other helpers have started, the caller works alone."""

    def __init__(self, layout: Layout, workers: Workers) -> None:
        slices, signals = layout.slices, layout.signals
        self._automatic = workers == "auto"
        if workers == "auto":
            cores = 1 if is_child() else available_cores()
            workers = max(1, min(cores, slices * signals**2 // _ENTRIES_A_WORKER))
        self._size = min(workers, slices)
        self._least_blocks = 1 if self._automatic else self._size
        self._buffer = SharedBuffer(layout.bytes) if self._size > 1 else None
        memory = self._buffer.memory if self._buffer else np.zeros(layout.bytes, np.uint8)
        self.workspace = Workspace(layout, memory)
        self._steps = Steps(self.workspace, self._least_blocks)
        self._helpers: list[Child | Fork] = []
        self._ready = False
        self._began = time.monotonic()

    def __enter__(self) -> "Team":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        for helper in self._helpers:
            helper.close()
        if self._buffer:
            self._buffer.close()

    def run(self, step: str) -> None:
        """Run one of `Steps` everywhere, and return when all have finished it."""
        if self._buffer and not self._ready:
            self._recruit(self._buffer)
        helpers = self._helpers if self._ready else []
        for rank, helper in enumerate(helpers, start=1):
            helper.send((step, rank, self._size))
        self._steps.run(step, 0, len(helpers) + 1)
        for helper in helpers:
            _await(helper)

    def _recruit(self, buffer: SharedBuffer) -> None:
        if self._automatic and time.monotonic() - self._began < _AUTO_DELAY:
            return
        while len(self._helpers) < self._size - 1:
            job = (_help, self.workspace.layout, buffer, self._least_blocks)
            self._helpers.append(
                Fork(*job) if can_fork() else Child(*job, descriptors=buffer.descriptors)
            )
        small = self.workspace.S.size < _ENTRIES_A_WORKER
        # A small problem would be over before the helpers that were asked for had joined.
        if small or all(isinstance(h, Fork) or h.has_message() for h in self._helpers):
            for helper in self._helpers:
                _await(helper)
            self._ready = True


def _await(helper: Child | Fork) -> None:
    if (error := helper.receive()) is not None:
        raise error


def _help(channel: Channel | Link, layout: Layout, buffer: SharedBuffer, least_blocks: int) -> None:
    steps = Steps(Workspace(layout, buffer.memory), least_blocks)
    with one_thread(), np.errstate(all="ignore"):
        channel.send(None)
        while True:
            order = channel.receive()
            try:
                steps.run(*order)
            except Exception as error:
                channel.send(error)
            else:
                channel.send(None)
