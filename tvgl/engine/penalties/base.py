"""What the solver asks of a temporal penalty ψ."""

from abc import ABC, abstractmethod

import numpy as np

from tvgl.engine.arrays import Array
from tvgl.engine.kernels.split import Stiffness


class Penalty(ABC):
    """Matrices come as (n, p, p) stacks, one for each link between two slices; β is (n,).

    The paper sums over columns. A change is symmetric, so the kernels take rows, which are
    contiguous.
    """

    name: str
    title: str
    """The kind of change that it finds, in an analyst's words."""
    hint: str
    """Its usual name and one line about it."""
    degree = 1
    """ψ(cX) = c^degree ψ(X)."""
    keeps_symmetry = True
    """Whether the prox of a symmetric matrix is symmetric."""
    curvature = 0.0
    """The second derivative of ψ, if it is quadratic."""
    entry_slack = 0.0
    """The share of β that any one entry's multiplier may have, whatever the others have."""
    stiffness = Stiffness(gain=0.17, low=0.12, high=25.0, growth=2.6)
    """Affects the number of iterations, never the answer."""
    sparse_stiffness: Stiffness | None = None
    """The same on the sparse route, which hands over (n, p, k) parts of rows. Without it, or if ψ
    is not a sum over rows, the penalty keeps to the general solver."""
    most_crowding = 0.09
    """For each signal, the crowding past which the general solver is the faster route.
    `python -m benchmarks.speed --only routes` times both on either side."""

    @property
    def is_norm(self) -> bool:
        return self.degree == 1

    def beta_scale(self, signals: int) -> float:
        """The β that holds noise of unit size in every entry still, roughly."""
        return signals**0.5

    @abstractmethod
    def value(self, delta: Array, levels: Array | None = None) -> Array:
        """ψ of each symmetric change, (n,). `levels` from the last prox may speed this up."""

    @abstractmethod
    def prox(self, point: Array, rho: Array, beta: Array, levels: Array, out: Array) -> None:
        """out = argmin βψ(W) + ½ Σᵢⱼ ρᵢⱼ(Wᵢⱼ − pointᵢⱼ)².

        `levels` (n, p) is the penalty's own, kept between calls to warm-start an inner search.
        """

    @abstractmethod
    def row_duals(self, force: Array) -> Array:
        """(n, p): the least β at which each row is part of a subgradient of βψ at zero."""

    def make_feasible(self, force: Array, beta: Array) -> None:
        """Shrink the multipliers, in place, to where the conjugate of βψ is finite."""
        force *= shrinkage(self.row_duals(force), beta)[:, :, None]

    def conjugate(self, force: Array, beta: Array) -> Array:
        """The convex conjugate of βψ at feasible multipliers, (n,)."""
        return np.zeros(len(force))


def shrinkage(norms: Array, beta: Array) -> Array:
    """The factors (n, p) that bring row norms down to at most β."""
    limit = beta[:, None]
    return np.divide(limit, norms, out=np.ones_like(norms), where=norms > limit)
