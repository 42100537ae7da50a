"""Kernels: loops that Numba compiles when they are first called, and not before.

A literal such as 2.0 would turn float32 arithmetic into float64, so kernels cast theirs.
"""

import time
from collections.abc import Callable
from functools import cached_property, update_wrapper
from types import FunctionType
from typing import Any

import numpy as np

# About what the general solver takes to compile, so that waiting can at worst double the cost.
_PATIENCE_SECONDS = 5.0
_seconds_left = 0.0


def put_off_compiling() -> None:
    """Let NumPy run each `vectorised` kernel until some process has cached it, or for some seconds.

    That rounds differently, so it is for a process that owes somebody a first picture.
    """
    global _seconds_left
    _seconds_left = _PATIENCE_SECONDS


class Kernel:
    """A function that is compiled on first use, and cached on disk where that is possible."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        update_wrapper(self, function)

    @cached_property
    def compiled(self) -> Any:
        from tvgl.engine.kernels.compiler import dispatcher  # Numba is slow to import.

        return dispatcher(self.function)

    @property
    def is_ready(self) -> bool:
        """Whether a call will take a moment, rather than the time that compiling takes."""
        return bool(self.compiled.signatures) or self.compiled.is_on_disk()

    @property
    def _numba_type_(self) -> Any:
        """So that one kernel can call another."""
        return self.compiled._numba_type_

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.compiled(*arguments, **keywords)


class Vectorised(Kernel):
    """A kernel whose inner loops run over `lanes`, so that NumPy can run it too."""

    @cached_property
    def uncompiled(self) -> Callable[..., Any]:
        entrywise = {"min": np.minimum, "max": np.maximum}
        return FunctionType(self.function.__code__, self.function.__globals__ | entrywise)

    def __call__(self, *arguments: Any) -> Any:  # type: ignore[override]
        global _seconds_left
        if _seconds_left <= 0 or self.is_ready:
            return self.compiled(*arguments)
        began = time.thread_time()
        result = self.uncompiled(*arguments)
        _seconds_left -= time.thread_time() - began
        return result


kernel, vectorised = Kernel, Vectorised
