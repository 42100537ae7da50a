"""Helpers that are forks of the caller: ready in milliseconds, where a fresh one takes a second."""

import contextlib
import gc
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from tvgl.errors import WorkerError
from tvgl.parallel.process import LOST


def can_fork() -> bool:
    """Another thread might hold a lock at the fork, and outside Linux so might the system."""
    method = multiprocessing.get_start_method(allow_none=True)
    return sys.platform == "linux" and threading.active_count() == 1 and method in (None, "fork")


class Link:
    """One end of a two-way link to or from a fork. It needs no thread."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def send(self, message: Any) -> None:
        try:
            self._connection.send(message)
        except OSError as error:
            raise WorkerError(LOST) from error

    def receive(self) -> Any:
        try:
            return self._connection.recv()
        except (OSError, EOFError) as error:
            raise WorkerError(LOST) from error


class Fork(Link):
    """Runs `target(link, *args)` in a copy of this process, which ends when its link does."""

    def __init__(self, target: Callable[..., None], *args: Any) -> None:
        ours, theirs = multiprocessing.Pipe()
        super().__init__(ours)
        # The fork keeps every signal blocked, so that it never runs the caller's handlers.
        unblocked = signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        try:
            # Python warns of BLAS's idle threads, which BLAS itself stops before a fork.
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                self.pid = os.fork()
            if self.pid == 0:
                try:
                    gc.disable()  # The caller's garbage may have finalisers.
                    ours.close()
                    target(Link(theirs), *args)
                finally:
                    os._exit(0)
        finally:
            theirs.close()
            signal.pthread_sigmask(signal.SIG_SETMASK, unblocked)

    def close(self) -> None:
        """End the process now, whatever it is doing."""
        self._connection.close()
        # A caller that ignores SIGCHLD has its children reaped for it.
        with contextlib.suppress(ProcessLookupError, ChildProcessError):
            os.kill(self.pid, signal.SIGKILL)
            os.waitpid(self.pid, 0)
