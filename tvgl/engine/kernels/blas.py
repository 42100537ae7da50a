"""BLAS from inside kernels, and its thread limit.

Numba's `np.dot` has no symmetric product, which takes half the work. The routines are bound by
name, not by address, so that kernels that call them can still be cached on disk.
"""

from contextlib import AbstractContextManager, nullcontext
from functools import cache
from typing import Any

import numpy as np
from llvmlite import binding
from numba import types
from numba.extending import get_cython_function_address, register_jitable
from threadpoolctl import ThreadpoolController

from tvgl.engine.arrays import Array

# Below this size the general product is faster than the symmetric one and its mirroring.
_SYMMETRIC_FROM = 96


def _routine(name: str, arguments: int) -> Any:
    address = get_cython_function_address("scipy.linalg.cython_blas", name)
    binding.add_symbol(f"tvgl_{name}", address)
    return types.ExternalFunction(f"tvgl_{name}", types.void(*[types.uintp] * arguments))


_sgemm, _dgemm = _routine("sgemm", 13), _routine("dgemm", 13)
_ssyrk, _dsyrk = _routine("ssyrk", 10), _routine("dsyrk", 10)


@cache
def square_arguments(p: int, dtype: Any) -> tuple[Array, Array, Array]:
    """What Fortran wants by reference: the letters N and U, the size, and the factors 1 and 0."""
    return np.array([78, 85], np.uint8), np.array([p], np.int32), np.array([1, 0], dtype)


@register_jitable
def square(matrix: Array, out: Array, letters: Array, size: Array, factors: Array) -> None:
    """out = matrix², for one symmetric matrix laid out flat."""
    p, single = size[0], matrix.itemsize == 4
    plain, upper, n = letters.ctypes.data, letters[1:].ctypes.data, size.ctypes.data
    one, zero = factors.ctypes.data, factors[1:].ctypes.data
    a, c = matrix.ctypes.data, out.ctypes.data
    if p < _SYMMETRIC_FROM:
        if single:
            _sgemm(plain, plain, n, n, n, one, a, n, a, n, zero, c, n)
        else:
            _dgemm(plain, plain, n, n, n, one, a, n, a, n, zero, c, n)
        return
    if single:
        _ssyrk(upper, plain, n, n, one, a, n, zero, c, n)
    else:
        _dsyrk(upper, plain, n, n, one, a, n, zero, c, n)
    for band in range(0, p, 16):
        for i in range(band, p):
            for j in range(band, min(band + 16, i)):
                out[np.uintp(j * p + i)] = out[np.uintp(i * p + j)]


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


def one_thread() -> AbstractContextManager[Any]:
    """Threads slow small products down, and would make the rounding depend on the machine."""
    # After a fork, setting any limit makes OpenBLAS start its threads again, and they spin.
    if all(library.num_threads == 1 for library in _controller().lib_controllers):
        return nullcontext()
    return _controller().limit(limits=1)
