"""Smaller pickles for the (T, p, p) stacks that make up nearly all of a large result."""

from dataclasses import replace
from typing import Any

import numpy as np

from tvgl.data.backdrop import Backdrop, raise_to_floor
from tvgl.data.prepare.missing import complete
from tvgl.data.slices import Slices
from tvgl.engine.solution import Solution

_WORTH_PACKING = 1 << 22  # bytes


class _Recipe:
    """Unpickles as `function(*arguments)`."""

    def __init__(self, function: Any, *arguments: Any) -> None:
        self.call = function, arguments

    def __reduce__(self) -> tuple[Any, tuple[Any, ...]]:
        return self.call


def packed(value: Any) -> Any:
    """Something that unpickles as `value`, from fewer bytes where that is possible."""
    if isinstance(value, Solution) and value.precision.nbytes > _WORTH_PACKING:
        present = value.precision != 0
        sparse: Any = _Recipe(_dense, present.shape, np.packbits(present), value.precision[present])
        return replace(value, precision=sparse)
    if isinstance(value, Slices) and value.missing is None:
        implied: Any = _Recipe(_covariances, value.rows, value.bounds, value.backdrop)
        return (
            replace(value, covariances=implied)
            if value.covariances.nbytes > _WORTH_PACKING
            else value
        )
    return value


def _dense(shape: tuple[int, ...], bits: np.ndarray, values: np.ndarray) -> np.ndarray:
    stack = np.zeros(shape)
    stack[np.unpackbits(bits, count=stack.size).reshape(shape).view(bool)] = values
    return stack


def _covariances(rows: np.ndarray, bounds: np.ndarray, backdrop: Backdrop | None) -> np.ndarray:
    covariances = complete(rows, bounds)[0]
    return raise_to_floor(covariances, backdrop.floor) if backdrop else covariances
