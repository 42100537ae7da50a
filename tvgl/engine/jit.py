"""How the engine's kernels are compiled."""

import ast
import contextlib
import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba import njit
from numba.core.caching import FunctionCache, IndexDataCacheFile

# Sums may be reordered so that they vectorise, but NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "nsz"}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, and cache on disk if any of Numba's cache folders is writable.

    A literal such as 2.0 would turn float32 arithmetic into float64, so kernels cast theirs.
    """
    compiled: Any = njit(nogil=True, error_model="numpy", fastmath=_FAST_MATH)(function)
    with contextlib.suppress(RuntimeError, OSError):
        compiled._cache = _Cache(function)
    return compiled


def is_cached(compiled: Any) -> bool:
    return isinstance(disk := compiled._cache, _Cache) and bool(disk.entries(disk._stamp))


class _Cache(FunctionCache):
    """Numba's own misses a change in a file that the kernel's imports, and raises on damage."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        digests = _digests(function.__code__.co_filename, function.__module__.partition(".")[0])
        # In the files' names, so that no half-written entry can pair a new index with old code.
        self._stamp = hashlib.sha256(b"".join(sorted(digests))).hexdigest()[:16]
        name = f"{self._impl.filename_base}.{self._stamp}"
        self._cache_file = IndexDataCacheFile(self.cache_path, name, self._stamp)

    def entries(self, stamp: str = "*") -> set[Path]:
        return set(Path(self.cache_path).glob(f"{self._impl.filename_base}.{stamp}.*"))

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(sig, data)
            for stale in self.entries() - self.entries(self._stamp):
                stale.unlink()


def _digests(file: str, package: str) -> list[bytes]:
    """Of this file, and of all in its package that it imports, directly or not."""
    files = [file]
    for file in files:
        for name in _read(file)[1]:
            found = getattr(sys.modules.get(name), "__file__", None)
            if found and name.partition(".")[0] == package and found not in files:
                files.append(found)
    return [_read(file)[0] for file in files]


@cache
def _read(file: str) -> tuple[bytes, list[str]]:
    """A file's digest, and what it imports. Read once, since that is the code that runs."""
    source, names = Path(file).read_bytes(), []
    for node in ast.parse(source).body:
        if isinstance(node, ast.ImportFrom):
            names += [str(node.module), *(f"{node.module}.{name.name}" for name in node.names)]
        elif isinstance(node, ast.Import):
            names += [name.name for name in node.names]
    return hashlib.sha256(source).digest(), names
