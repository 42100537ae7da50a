"""Every array of one ADMM run, laid out in a single buffer that processes can share.

The splitting is Θ = X (likelihood), Z = X (sparsity), W = DX (links), with D the difference over
time. Each of the three keeps a `point`, its prox there, and its own ρ for every entry; its
multiplier is ρ(point − prox).
"""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from tvgl.engine.arrays import Array, time_blocks
from tvgl.engine.kernels.smoother import entry_blocks
from tvgl.engine.penalties import Penalty


class Workspace:
    # In the working precision, (T, p, p).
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
    # In the working precision, smaller.
    work_lam: Array
    work_beta: Array
    work_weights: Array
    work_anchor: Array
    levels: Array
    """(T, p), the penalty's own."""
    # In float64: the problem, the answer, and each slice's part of the certificate.
    S: Array
    lam: Array
    beta: Array
    weights: Array
    anchor: Array
    spread: Array
    """(T, p): each signal's scale in each slice, as a variance."""
    boost: Array
    component: Array
    precision: Array
    primal: Array
    dual: Array
    free: Array
    """(T, p, p) as in `Problem`, if the layout `freezes`."""
    # In a part: what it is a part of, and which slices or entries it covers.
    whole: "Workspace"
    block: slice
    _view: Callable[[Array], Array]

    def __init__(self, layout: "Layout", buffer: Any) -> None:
        self.layout = layout
        self.penalty = layout.penalty
        for name, shape, dtype, offset in layout.arrays:
            setattr(self, name, np.ndarray(shape, dtype, buffer, offset))

    def by_time(self, at_least: int = 1) -> list["Workspace"]:
        """Parts with views of a few slices each."""
        blocks = time_blocks(self.layout.slices, self.layout.signals, at_least)
        return [self._viewed(partial(_during, block), block) for block in blocks]

    def by_entry(self, at_least: int) -> list["Workspace"]:
        """Parts with views of everything, each in charge of some of the matrices' entries."""
        blocks = entry_blocks(len(self.S), self.S[0].size, at_least)
        return [self._viewed(np.asarray, block) for block in blocks]

    @cached_property
    def flat(self) -> "Workspace":
        """Views with each matrix as one row, for kernels that treat all entries alike."""
        view = self._view
        return self.whole._viewed(lambda array: _flattened(view(array)), self.block)

    @cached_property
    def tied(self) -> Array:
        """Which links have any strength. Read only once the problem is loaded."""
        return self.work_beta > 0

    def _viewed(self, view: Callable[[Array], Array], block: slice) -> "Workspace":
        other = object.__new__(Workspace)
        other.layout, other.penalty, other.block = self.layout, self.penalty, block
        other.whole, other._view = self, view
        return other

    def __getattr__(self, name: str) -> Array:
        """A part makes each view when first asked: making them all is a tenth of a small solve."""
        if "whole" not in vars(self):
            raise AttributeError(name)
        view = vars(self)[name] = self._view(getattr(self.whole, name))
        return view


def _flattened(array: Array) -> Array:
    return array.reshape(len(array), -1)


def _during(block: slice, array: Array) -> Array:
    return array[block] if len(array) > 1 else array


class Layout:
    """Where each array lies in the buffer."""

    def __init__(
        self, T: int, p: int, lam_slices: int, dtype: Any, penalty: Penalty, freezes: bool = False
    ) -> None:
        self.slices, self.signals, self.penalty, self.freezes = T, p, penalty, freezes
        stacks = "scaled_S scale theta_point theta Z_point Z Z_rho W_point W W_rho X DX X_give"
        given = {"lam": (lam_slices, p, p), "beta": (T,), "weights": (T,), "anchor": (1, p, p)}
        working = dict.fromkeys([*stacks.split(), "DX_give"], (T, p, p)) | {"levels": (T, p)}
        exact: dict[str, Any] = dict.fromkeys(("S", "precision"), (T, p, p)) | given
        exact |= dict.fromkeys(("spread", "boost"), (T, p)) | {"primal": (T,), "dual": (T,)}
        exact["component"] = (1, p)
        self.arrays: list[tuple[str, tuple[int, ...], Any, int]] = []
        self.bytes = 0
        self._add(working, dtype)
        self._add({f"work_{name}": shape for name, shape in given.items()}, dtype)
        self._add(exact, np.float64)
        self._add({"free": (T, p, p)} if freezes else {}, np.bool_)

    def _add(self, shapes: dict[str, Any], dtype: Any) -> None:
        for name, shape in shapes.items():
            self.arrays.append((name, shape, dtype, self.bytes))
            # Whole cache lines, and one spare so that equal arrays do not share cache sets.
            self.bytes += (math.prod(shape) * np.dtype(dtype).itemsize // 64 + 2) * 64
