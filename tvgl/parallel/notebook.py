"""A progress bar for long work in a notebook. It is plain HTML, so it needs no widgets."""

import functools
import html
import sys
import threading
import time
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypeVar, cast

from tvgl.parallel.interrupts import keeping_interrupts
from tvgl.parallel.threads import one_thread

Function = TypeVar("Function", bound=Callable[..., Any])

_FIRST_SECONDS, _NEXT_SECONDS = 0.5, 0.15
_is_nested = ContextVar("is_nested", default=False)


def in_notebook() -> bool:
    """Whether this is the thread that runs a Jupyter kernel's cells."""
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    return hasattr(shell, "kernel") and threading.current_thread() is threading.main_thread()


def shows_progress(function: Function) -> Function:
    """In a notebook, a call that is given no `progress` gets a bar while it lasts. Anywhere,
    an interrupt stops it, and only its `workers` take more than one core."""

    @functools.wraps(function)
    def watched(*args: Any, **keywords: Any) -> Any:
        bar = _Bar()
        if in_notebook() and not _is_nested.get():
            keywords["progress"] = keywords.get("progress") or bar.report
        outer = _is_nested.set(True)
        try:
            with keeping_interrupts(), one_thread():
                return function(*args, **keywords)
        finally:
            _is_nested.reset(outer)
            bar.close()

    return cast(Function, watched)


class _Bar:
    def __init__(self) -> None:
        self._due = time.monotonic() + _FIRST_SECONDS
        self._handle: Any = None

    def report(self, fraction: float, message: str) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + _NEXT_SECONDS
        bar = f'<progress value="{fraction:.3f}"></progress> {fraction:.0%} {html.escape(message)}'
        if self._handle:
            return self._handle.update({"text/html": bar}, raw=True)
        self._handle = sys.modules["IPython.display"].DisplayHandle()
        self._handle.display({"text/html": bar}, raw=True)

    def close(self) -> None:
        if self._handle:
            self._handle.update({"text/html": ""}, raw=True)
