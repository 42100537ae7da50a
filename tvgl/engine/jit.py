"""How the engine's kernels are compiled."""

from collections.abc import Callable
from typing import Any

from numba import njit

# Sums may be reordered so that they vectorise, but NaN and infinity keep their meaning.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract", "nsz"},
}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, and cache on disk if any of Numba's cache folders is writable.

    A literal such as 2.0 would turn float32 arithmetic into float64, so kernels cast theirs.
    """
    try:
        return njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:
        return njit(**_OPTIONS)(function)
