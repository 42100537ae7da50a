"""The steps of the method by name, each over one worker's share of the problem.

A step writes only to its own blocks. It may read what its neighbours wrote in an earlier step.
"""

from typing import TypeVar

from tvgl.engine.admm import certificate, splitting, step_sizes
from tvgl.engine.admm.consensus import entry_blocks, smooth
from tvgl.engine.admm.exact_structure import exact_structure
from tvgl.engine.admm.workspace import Workspace
from tvgl.engine.arrays import time_blocks

Item = TypeVar("Item")


class Steps:
    """The blocks do not depend on who works on them, so neither does the answer."""

    def __init__(self, whole: Workspace, least_blocks: int) -> None:
        T, p, _ = whole.S.shape
        self._whole = whole
        self._times = [(whole.during(block), block) for block in time_blocks(T, p, least_blocks)]
        self._entries = entry_blocks(T, p, least_blocks)
        self._chains = [a.reshape(T, -1) for a in (whole.X, whole.X_give, whole.DX, whole.DX_give)]
        self._rank, self._workers = 0, 1

    def run(self, step: str, rank: int, workers: int) -> None:
        self._rank, self._workers = rank, workers
        getattr(self, step)()

    def _mine(self, blocks: list[Item]) -> list[Item]:
        count = len(blocks)
        return blocks[
            self._rank * count // self._workers : (self._rank + 1) * count // self._workers
        ]

    def advance(self) -> None:
        for part, _ in self._mine(self._times):
            splitting.proximal_steps(part)
            splitting.set_targets(part)

    def advance_and_measure(self) -> None:
        for part, _ in self._mine(self._times):
            splitting.proximal_steps(part)
            step_sizes.measure_spread(part)

    def retune(self) -> None:
        for part, block in self._mine(self._times):
            step_sizes.retune(self._whole, part, block)
            splitting.set_targets(part)

    def agree(self) -> None:
        anchor = self._whole.work_anchor.reshape(-1)
        for block in self._mine(self._entries):
            smooth(*self._chains, anchor, block.start, block.stop)

    def read_answer(self) -> None:
        w = self._whole
        # Interleaved, because the upper triangle's early rows are its long ones.
        for block in self._entries[self._rank :: self._workers]:
            exact_structure(
                w.X,
                w.Z,
                w.W,
                w.work_beta,
                w.anchor,
                w.component,
                block.start,
                block.stop,
                w.precision,
            )

    def make_definite(self) -> None:
        for part, _ in self._mine(self._times):
            certificate.make_definite(part)

    def certify(self) -> None:
        for part, block in self._mine(self._times):
            certificate.certify(self._whole, part, block)
