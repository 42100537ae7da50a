"""Ctrl-C stops the work wherever it lands."""

import _thread
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_RETRY_SECONDS = 0.05


@contextmanager
def keeping_interrupts() -> Iterator[None]:
    """Python drops a KeyboardInterrupt that is raised in a finaliser or in a callback from C, as
    Numba and threadpoolctl make. Here it is raised again a moment later."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    earlier = sys.unraisablehook

    def retry(dropped: "sys.UnraisableHookArgs") -> None:
        if issubclass(dropped.exc_type, KeyboardInterrupt):
            # Unlike `Thread.start`, this does not wait here, where it would be dropped again.
            _thread.start_new_thread(_interrupt_soon, ())
        else:
            earlier(dropped)

    sys.unraisablehook = retry
    try:
        yield
    finally:
        sys.unraisablehook = earlier


def _interrupt_soon() -> None:
    time.sleep(_RETRY_SECONDS)
    _thread.interrupt_main()
