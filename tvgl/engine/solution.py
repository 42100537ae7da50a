"""What the solver returns, and what it starts from."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from tvgl.engine.arrays import Array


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
    precision: Array = field(repr=False)
    """(T, p, p): symmetric, positive definite, with exact zeros and exactly constant stretches."""
    objective: float
    """The objective of `precision`."""
    gap: float
    """A proven bound on how far `objective` lies above the optimum, over p·Σw."""
    converged: bool
    iterations: int
    state: Multipliers | None = field(default=None, repr=False)
    """Internal: makes this solution a better `start` than its `precision` alone."""

    def mapped(self, change: Callable[[Array], Array]) -> "Solution":
        """With `change` applied to each array that has an entry a slice."""
        if state := self.state:
            sparsity, links, boost = map(change, (state.sparsity, state.links, state.boost))
            state = replace(state, sparsity=sparsity, links=links, boost=boost)
        return replace(self, precision=change(self.precision), state=state)


def advance(solution: Solution, drop: int) -> Solution:
    """A start for the window that has lost `drop` old slices and gained one new slice."""
    return solution.mapped(lambda stack: np.concatenate([stack[drop:], stack[-1:]]))
