"""The array type and the few stack operations that the whole engine shares."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def diagonal(stack: Array) -> Array:
    """A writable (n, p) view of the diagonals of an (n, p, p) stack."""
    return np.einsum("tii->ti", stack)


def inner(left: Array, right: Array) -> Array:
    """tr(AᵀB) for each pair of matrices of two (n, p, p) stacks."""
    return np.einsum("tij,tij->t", left, right)


def row_norms(stack: Array) -> Array:
    return np.sqrt(np.einsum("tij,tij->ti", stack, stack))


def log_determinants(stack: Array) -> Array:
    """log det of each matrix; all −∞ if any is not positive definite."""
    try:
        return 2 * np.log(diagonal(np.linalg.cholesky(stack))).sum(axis=1)
    except np.linalg.LinAlgError:
        return np.full(len(stack), -np.inf)


def time_blocks(slices: int, signals: int, at_least: int = 1) -> list[slice]:
    """Runs of slices small enough for their temporaries to stay in the processor's cache."""
    count = min(slices, max(at_least, -(-slices * signals**2 // 32_768)))
    return [slice(k * slices // count, (k + 1) * slices // count) for k in range(count)]
