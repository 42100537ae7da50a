"""What a `vectorised` kernel is written in, as NumPy runs it. `compiler.py` has each for scalars.

Compiled, `for k in lanes(n)` is a loop. Here it is one pass, with k a slice. So such a loop does no
sums on k, and does not use what it has read from an array after writing to that array.
"""

from typing import Any

import numpy as np

from tvgl.engine.arrays import Array


def lanes(start: int, stop: int) -> Any:
    return (slice(start, stop),)


def total(terms: Any) -> Any:
    """For a sum over the lanes: `squares += total(x * x)`."""
    return terms.sum(axis=-1)


def where(condition: Any, first: Any, second: Any) -> Any:
    return np.where(condition, first, second)


def square(matrix: Array, out: Array, p: int) -> None:
    """out = matrix², for one symmetric matrix laid out flat."""
    matrix = matrix.reshape(p, p)
    np.matmul(matrix, matrix, out=out.reshape(p, p))
