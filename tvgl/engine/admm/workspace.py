"""Every array of one ADMM run, laid out in a single buffer that processes can share.

The splitting is Θ = X (likelihood), Z = X (sparsity), W = DX (links), with D the difference over
time. Each of the three keeps a point, its prox there, and its own ρ for every entry.
"""

import math
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from tvgl.engine.arrays import Array, flattened, time_blocks
from tvgl.engine.kernels.split import Split
from tvgl.engine.problem import Problem


class Stacks(NamedTuple):
    """The iterate in the working precision, with each matrix as one row: (n, p²)."""

    scaled_S: Array
    scale: Array
    """√(ρ/w) of the likelihood."""
    theta_point: Array
    theta: Array
    Z_point: Array
    Z: Array
    Z_rho: Array
    W_point: Array
    W: Array
    W_rho: Array
    X: Array
    """Before the consensus step, its target; after, its answer."""
    DX: Array
    X_give: Array
    """1/(ρ of Θ + ρ of Z)"""
    DX_give: Array

    @property
    def sparsity(self) -> Split:
        return Split(self.Z, self.Z_point, self.Z_rho)

    @property
    def links(self) -> Split:
        return Split(self.W, self.W_point, self.W_rho)


class Layout:
    """Where each array lies in the buffer."""

    def __init__(self, problem: Problem, dtype: Any) -> None:
        T, p, _ = stack = problem.S.shape
        self.slices, self.signals, self.penalty = T, p, problem.penalty
        self.freezes = problem.free is not None
        given = {"lam": problem.lam.shape, "beta": (T,), "weights": (T,), "anchor": (1, p, p)}
        self.arrays: list[tuple[str, tuple[int, ...], Any, int]] = []
        self.bytes = 0
        self._add(dtype, **dict.fromkeys(Stacks._fields, stack))
        self._add(dtype, **{f"work_{name}": shape for name, shape in given.items()})
        self._add(dtype, levels=(T, p))  # the penalty's own
        self._add(np.float64, S=stack, component=(1, p), **given)
        self._add(np.bool_, free=stack if self.freezes else (1,))
        self._add(np.float64, spread=(T, p), boost=(T, p))  # see `step_sizes`
        # The answer, and each slice's part of the certificate.
        self._add(np.float64, precision=stack, primal=(T,), dual=(T,))

    def _add(self, dtype: Any, **shapes: tuple[int, ...]) -> None:
        for name, shape in shapes.items():
            self.arrays.append((name, shape, dtype, self.bytes))
            # Whole cache lines, and one spare so that equal arrays do not share cache sets.
            self.bytes += (math.prod(shape) * np.dtype(dtype).itemsize // 64 + 2) * 64


class Workspace:
    """The layout's arrays as attributes: whole, or for one `block` of the slices of a `whole`."""

    def __init__(
        self, layout: Layout, buffer: Any, whole: Self | None = None, block: slice | None = None
    ) -> None:
        self.layout, self.penalty, self._buffer = layout, layout.penalty, buffer
        self._whole, self.block = whole, block or slice(0, layout.slices)
        for name, shape, dtype, offset in layout.arrays:
            array = np.ndarray(shape, dtype, buffer, offset)
            setattr(self, name, array[self.block] if len(array) > 1 else array)
        self.flat = Stacks(*(flattened(getattr(self, name)) for name in Stacks._fields))

    @property
    def whole(self) -> Self:
        """Not stored for the whole itself, whose memory would then wait for the collector."""
        return self._whole or self

    def by_time(self, at_least: int = 1) -> list["Workspace"]:
        """Parts of a few slices each."""
        blocks = time_blocks(self.layout.slices, self.layout.signals, at_least)
        if len(blocks) == 1:
            return [self]
        return [Workspace(self.layout, self._buffer, self, block) for block in blocks]

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Array: ...
