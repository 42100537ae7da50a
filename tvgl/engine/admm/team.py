"""The processes that work on one problem in shared memory. The caller is one of them."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from tvgl.engine.admm.steps import Steps
from tvgl.engine.admm.workspace import Layout, Workspace
from tvgl.parallel.job import Job
from tvgl.parallel.process import available_cores, can_fork
from tvgl.parallel.shared_memory import SharedBuffer
from tvgl.parallel.supervisor import Supervisor
from tvgl.parallel.worker import Parent

# With fewer entries a worker, waking the others costs more than they save.
_ENTRIES_A_WORKER = 150_000
# Helpers cost a short solve more than they save, so "auto" starts none for one that ends sooner.
_AUTO_DELAY = 0.3


class Team:
    """Forks join at once. Until other helpers have started, the caller works alone."""

    def __init__(self, layout: Layout, workers: int | str) -> None:
        entries, automatic = layout.slices * layout.signals**2, workers == "auto"
        if automatic:
            workers = max(1, min(available_cores(), entries // _ENTRIES_A_WORKER))
        self._size = min(int(workers), layout.slices)
        least_blocks = 1 if automatic else self._size
        self._buffer = self._helpers = None
        if self._size > 1:
            self._buffer, fork = SharedBuffer(layout.bytes), can_fork()
            setup = partial(_join, layout, self._buffer, least_blocks)
            self._helpers = Supervisor(self._size - 1, setup, fork, self._buffer.descriptors)
            # A small problem would be over before the helpers that were asked for had joined.
            self._await_helpers = fork or entries < _ENTRIES_A_WORKER
        memory = self._buffer.memory if self._buffer else np.zeros(layout.bytes, np.uint8)
        self.workspace = Workspace(layout, memory)
        self._steps = Steps(self.workspace, least_blocks)
        self._alone_until = time.monotonic() + automatic * _AUTO_DELAY

    def close(self) -> None:
        if self._helpers and self._buffer:
            self._helpers.close()
            self._buffer.close()

    def run(self, step: str) -> None:
        """Run one of `Steps` everywhere, and return when all have finished it."""
        helpers, size = self._helpers, self._size
        if not (helpers and time.monotonic() >= self._alone_until and self._joined(helpers)):
            return self._steps.run(step, 0, 1)
        # A step that was cut short cannot be run again.
        jobs = [helpers.run(Job((step, rank, size), lives=1)) for rank in range(1, size)]
        self._steps.run(step, 0, size)
        helpers.finish(jobs)

    def _joined(self, helpers: Supervisor) -> bool:
        if not self._await_helpers:
            helpers.step(0)
            self._await_helpers = sum(worker.ready for worker in helpers.workers) == helpers.size
        return self._await_helpers


def _join(layout: Layout, buffer: SharedBuffer, blocks: int, parent: Parent) -> Callable[..., None]:
    np.seterr(all="ignore")
    return Steps(Workspace(layout, buffer.memory), blocks).run
