"""What the solver returns, and what it starts from."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from tvgl.engine.arrays import Array
from tvgl.engine.sparse.stack import SparseStack, Stack
from tvgl.parallel.long_work import LongWork

_WORTH_PACKING = 1 << 22  # bytes


@dataclass(frozen=True)
class Multipliers:
    """The dual variables as fractions of λ and of β, so that they suit a nearby problem too."""

    sparsity: Array
    """(T, p, p)"""
    links: Array
    """(T, p, p)"""
    boost: Array
    """(T, p): what the step sizes had learnt."""
    penalty: str
    strengths: tuple[float, float]
    """The largest λ and β that they belong to."""


@dataclass(frozen=True, eq=False)
class Solution:
    """What `tvgl.solve` returns. The answer itself is `precision`.

    Attributes:
        objective: the objective of `precision`.
        gap: a proven bound on how far `objective` lies above the optimum, over p·Σw.
        converged: whether `gap` reached the tolerance.
        iterations: how many the solver took.
    """

    matrices: Stack = field(repr=False)
    """Internal: `precision` as it is kept. Index it to get a few slices without making them all."""
    objective: float
    gap: float
    converged: bool
    iterations: int
    state: Multipliers | None = field(default=None, repr=False)
    """Internal: makes this solution a better `start` than its `precision` alone."""

    @cached_property
    def precision(self) -> Array:
        """(T, p, p): symmetric, positive definite, with exact zeros and exactly constant runs."""
        return self.matrices[:]

    def __getstate__(self) -> dict[str, Any]:
        state = {name: value for name, value in vars(self).items() if name != "precision"}
        if isinstance(self.matrices, np.ndarray) and self.matrices.nbytes > _WORTH_PACKING:
            state["matrices"] = SparseStack.of(self.matrices)
        return state

    def mapped(self, change: Callable[[Array], Array]) -> "Solution":
        """Internal: with `change` applied to each array that has an entry a slice."""
        if state := self.state:
            sparsity, links, boost = map(change, (state.sparsity, state.links, state.boost))
            state = replace(state, sparsity=sparsity, links=links, boost=boost)
        return replace(self, matrices=change(self.matrices[:]), state=state)


@dataclass(frozen=True)
class RunOptions:
    tol: float
    max_iterations: int
    work: LongWork
    preview: Callable[[Solution], None] | None = None


def advance(solution: Solution, drop: int) -> Solution:
    """A start for the window that has lost `drop` old slices and gained one new slice."""
    return solution.mapped(lambda stack: np.concatenate([stack[drop:], stack[-1:]]))
