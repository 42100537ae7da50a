"""The processes that work on one problem in shared memory. The caller is one of them."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from tvgl.engine.admm.workspace import Layout, Workspace
from tvgl.engine.arrays import aligned_zeros
from tvgl.engine.kernels.smoother import entry_blocks
from tvgl.parallel.job import Job
from tvgl.parallel.process import available_cores, can_fork
from tvgl.parallel.shared_memory import SharedBuffer
from tvgl.parallel.supervisor import Supervisor
from tvgl.parallel.worker import Parent

Step = Callable[..., None]
"""Takes a part of the slices, or the whole and a run of its entries, and writes only to those. It
may read what its neighbours wrote in an earlier run."""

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
        memory = self._buffer.memory if self._buffer else aligned_zeros((layout.bytes,), np.uint8)
        self.workspace = Workspace(layout, memory)
        self._run_share = _sharer(self.workspace, least_blocks)
        self._alone_until = time.monotonic() + automatic * _AUTO_DELAY

    def close(self) -> None:
        if self._helpers and self._buffer:
            self._helpers.close()
            self._buffer.close()

    def run(self, *steps: Step, by_entry: bool = False) -> None:
        """Run the steps on every part, and return when all have finished."""
        helpers, size = self._helpers, self._size
        if not (helpers and time.monotonic() >= self._alone_until and self._joined(helpers)):
            return self._run_share(steps, by_entry, 0, 1)
        # A step that was cut short cannot be run again.
        jobs = [helpers.run(Job((steps, by_entry, rank, size), lives=1)) for rank in range(1, size)]
        self._run_share(steps, by_entry, 0, size)
        helpers.finish(jobs)

    def _joined(self, helpers: Supervisor) -> bool:
        if not self._await_helpers:
            helpers.step(0)
            self._await_helpers = sum(worker.ready for worker in helpers.workers) == helpers.size
        return self._await_helpers


def _join(layout: Layout, buffer: SharedBuffer, blocks: int, parent: Parent) -> Callable[..., None]:
    np.seterr(all="ignore")
    return _sharer(Workspace(layout, buffer.memory), blocks)


def _sharer(whole: Workspace, least_blocks: int) -> Callable[..., None]:
    """The parts do not depend on who works on them, so neither does the answer."""
    times = [(part,) for part in whole.by_time(least_blocks)]
    entries = [(whole, run) for run in entry_blocks(len(whole.S), whole.S[0].size, least_blocks)]

    def run_share(steps: tuple[Step, ...], by_entry: bool, rank: int, size: int) -> None:
        # Entries in turns, because the upper triangle's early rows are its long ones.
        first, last = rank * len(times) // size, (rank + 1) * len(times) // size
        for part in entries[rank::size] if by_entry else times[first:last]:
            for step in steps:
                step(*part)

    return run_share
