"""BLAS from inside kernels, and its thread limit.

Numba's `np.dot` has no symmetric product, which takes half the work. The routines are bound by
name, not by address, so that kernels that call them can still be cached on disk.
"""

import ctypes
import sys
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


def integer_type(ddot: int) -> type[np.integer] | None:
    """What the BLAS with its dot product at this address takes for an integer; None if neither.

    ILP64 builds take 64 bits. A dot product whose length reads as negative gives 0, harmlessly.
    """
    dot = ctypes.CFUNCTYPE(ctypes.c_double, *[ctypes.c_void_p] * 5)(ddot)
    three, step = ctypes.byref(ctypes.c_double(3)), ctypes.byref(ctypes.c_int64(1))
    for kind, length in ((np.int32, (ctypes.c_int32 * 2)(1, -1)), (np.int64, ctypes.c_int64(1))):
        if sys.byteorder == "little" and dot(ctypes.byref(length), three, step, three, step) == 9:
            return kind
    return None


_INTEGER = integer_type(get_cython_function_address("scipy.linalg.cython_blas", "ddot"))


@cache
def square_arguments(p: int, dtype: Any) -> tuple[Array, Array, Array]:
    """What Fortran wants by reference: the letters N and U, the size, and the factors 1 and 0.

    With no letters, `square` does without BLAS.
    """
    letters = np.array([78, 85] if _INTEGER else [], np.uint8)
    return letters, np.array([p], _INTEGER or np.int32), np.array([1, 0], dtype)


@register_jitable
def square(matrix: Array, out: Array, letters: Array, size: Array, factors: Array) -> None:
    """out = matrix², for one symmetric matrix laid out flat."""
    p, single = size[0], matrix.itemsize == 4
    if not len(letters):
        for i in range(p):
            for j in range(p):
                total = factors[1]
                for k in range(p):
                    total += matrix[i * p + k] * matrix[j * p + k]
                out[i * p + j] = total
        return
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
