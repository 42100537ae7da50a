"""How the engine's kernels are compiled."""

import contextlib
from collections.abc import Callable
from typing import Any

from numba import njit
from numba.core.caching import FunctionCache

# Sums may be reordered so that they vectorise, but NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "nsz"}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, and cache on disk if any of Numba's cache folders is writable.

    A literal such as 2.0 would turn float32 arithmetic into float64, so kernels cast theirs.
    """
    compiled: Any = njit(nogil=True, error_model="numpy", fastmath=_FAST_MATH)(function)
    with contextlib.suppress(RuntimeError):
        compiled._cache = _ForgivingCache(function)
    return compiled


class _ForgivingCache(FunctionCache):
    """A damaged entry or a full disk costs a compilation; Numba's own cache would raise."""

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
