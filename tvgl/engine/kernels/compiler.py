"""All that needs Numba: its options, its cache on disk, and the primitives as it runs them."""

import contextlib
import hashlib
import marshal
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from llvmlite import binding
from numba import njit, types
from numba.core import cgutils
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys
from numba.cpython import hashing  # noqa: F401 (cached code that uses a set needs its symbols)
from numba.extending import get_cython_function_address, intrinsic, overload

from tvgl.engine.kernels import primitives

# Sums may be reordered so that they vectorise, but NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "nsz"}
# Below this size the general product is faster than the symmetric one and its mirroring.
_SYMMETRIC_FROM = 96
_OWN_SOURCE = Path(__file__).read_bytes()

before_compiling: Callable[[], None] = lambda: None  # noqa: E731
"""For a process to say why it is about to be slow."""


def dispatcher(function: Callable[..., Any]) -> Any:
    """It caches on disk if any of Numba's cache folders is writable."""
    compiled: Any = njit(nogil=True, error_model="numpy", fastmath=_FAST_MATH)(function)
    compiled.is_on_disk = lambda: False
    with contextlib.suppress(RuntimeError, OSError):
        compiled._cache = _Cache(function)
        compiled.is_on_disk = compiled._cache.has_code
    return compiled


class _Cache(FunctionCache):
    """Numba's own misses a change in what a kernel takes from other files, and raises on damage."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        stamp = hashlib.sha256(b"".join([_OWN_SOURCE, *_meaning(function)])).hexdigest()[:16]
        # In the files' names, so that no half-written entry can pair a new index with old code.
        self._base = self._impl.filename_base.replace(f"-{function.__code__.co_firstlineno}.", ".")
        self._name = f"{self._base}.{stamp}"
        self._cache_file = IndexDataCacheFile(self.cache_path, self._name, stamp)

    def has_code(self) -> bool:
        return Path(self.cache_path, f"{self._name}.1.nbc").exists()

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba would first import all that it can compile, which takes longer than the loading.
        rtsys.initialize(target_context)
        try:
            if found := self._load_overload(sig, target_context):
                return found
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
        return before_compiling()

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(sig, data)
            for entry in Path(self.cache_path).glob(f"{self._base}.*"):
                if not entry.name.startswith(self._name):
                    entry.unlink()


def _meaning(function: Any) -> Iterator[bytes]:
    """Its code, and the constants and kernels that it names, also as a module's attributes."""
    code = function.__code__
    yield marshal.dumps(code.replace(co_filename="", co_firstlineno=1), 2)
    inner = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    names = [name for each in (code, *inner) for name in each.co_names if name != code.co_name]
    values = [function.__globals__.get(name) for name in names]
    for module in [value for value in values if isinstance(value, ModuleType)]:
        values += [vars(module).get(name) for name in code.co_names]
    for value in [*values, function.__defaults__]:
        if isinstance(callee := getattr(value, "function", None), FunctionType):
            yield from _meaning(callee)
        elif isinstance(value, int | float | str | tuple | np.generic | np.ndarray):
            yield repr(value.tolist() if isinstance(value, np.ndarray) else value).encode()


@overload(primitives.lanes, strict=False)
def _lanes(start: Any, stop: Any) -> Any:
    """An unsigned index needs no wrap-around test, so the loop vectorises."""
    return lambda start, stop: range(np.uintp(start), np.uintp(stop))


@overload(primitives.total, strict=False)
def _total(terms: Any) -> Any:
    return lambda terms: terms


@overload(primitives.where, strict=False)
def _where(condition: Any, first: Any, second: Any) -> Any:
    return lambda condition, first, second: first if condition else second


def _routine(name: str, arguments: int) -> Any:
    """Bound by name, not by address, so that a kernel that calls it can be cached on disk."""
    address = get_cython_function_address("scipy.linalg.cython_blas", name)
    binding.add_symbol(f"tvgl_{name}", address)
    return types.ExternalFunction(f"tvgl_{name}", types.void(*[types.uintp] * arguments))


_PRODUCTS = {
    types.float32: (_routine("sgemm", 13), _routine("ssyrk", 10)),
    types.float64: (_routine("dgemm", 13), _routine("dsyrk", 10)),
}


@intrinsic
def _address(typing: Any, value: Any) -> Any:
    """Fortran takes every argument by reference."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.ptrtoint(cgutils.alloca_once_value(builder, arguments[0]), cgutils.intp_t)

    return types.uintp(value), generate


@overload(primitives.square, strict=False)
def _square(matrix: Any, out: Any, p: Any) -> Any:
    """Numba's `np.dot` has no symmetric product, which takes half the work."""
    (gemm, syrk), real = _PRODUCTS[matrix.dtype], matrix.dtype
    at: Any = _address

    def square(matrix: Any, out: Any, p: Any) -> Any:
        # The low bytes come first, so 64 bits serve as a letter and as any BLAS's integer.
        plain, upper, n = at(78), at(85), at(np.int64(p))
        one, zero, a, c = at(real(1)), at(real(0)), matrix.ctypes.data, out.ctypes.data
        if p < _SYMMETRIC_FROM:
            gemm(plain, plain, n, n, n, one, a, n, a, n, zero, c, n)
            return
        syrk(upper, plain, n, n, one, a, n, zero, c, n)
        for band in range(0, p, 16):
            for i in range(band, p):
                for j in range(band, min(band + 16, i)):
                    out[np.uintp(j * p + i)] = out[np.uintp(i * p + j)]

    return square
