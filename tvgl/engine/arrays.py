"""The array type and the few stack operations that the whole engine shares."""

import math
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

# From this size, the copies that NumPy makes around LAPACK cost more than a call for each matrix.
_LAPACK_FROM = 100

Array = NDArray[Any]


def diagonal(stack: Array) -> Array:
    """A writable (n, p) view of the diagonals of an (n, p, p) stack."""
    return np.einsum("tii->ti", stack)


def flattened(stack: Array) -> Array:
    """A view with each matrix as one row."""
    return stack.reshape(len(stack), -1)


def inner(left: Array, right: Array) -> Array:
    """tr(AᵀB) for each pair of matrices of two (n, p, p) stacks."""
    return np.einsum("tij,tij->t", left, right)


def row_norms(stack: Array) -> Array:
    return np.sqrt(np.einsum("tij,tij->ti", stack, stack))


def log_determinants(stack: Array) -> Array:
    """log det of each matrix. If any is not positive definite, their sum is −∞."""
    if stack.shape[1] >= _LAPACK_FROM:
        dpotrf = scipy.linalg.lapack.dpotrf  # Loaded on first use.
        factors = (dpotrf(matrix.T, lower=True, clean=False) for matrix in stack)
        return np.array([-np.inf if bad else 2 * np.log(L.diagonal()).sum() for L, bad in factors])
    try:
        return 2 * np.log(diagonal(np.linalg.cholesky(stack))).sum(axis=1)
    except np.linalg.LinAlgError:
        return np.full(len(stack), -np.inf)


def time_blocks(slices: int, signals: int, at_least: int = 1) -> list[slice]:
    """Runs of slices small enough for their temporaries to stay in the processor's cache."""
    count = min(slices, max(at_least, -(-slices * signals**2 // 65_536)))
    return [slice(k * slices // count, (k + 1) * slices // count) for k in range(count)]


def aligned_zeros(shape: tuple[int, ...], dtype: Any) -> Array:
    """Zeros that start on a cache line. NumPy's do not, so each wide load would straddle two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.zeros(size + 64, np.uint8)
    return np.ndarray(shape, dtype, memory, -memory.ctypes.data % 64)
