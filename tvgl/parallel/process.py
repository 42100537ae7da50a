"""Worker processes that need no `__main__` guard and do not outlive their parent.

`multiprocessing` imports the user's script again in each spawned child. So a worker here is a fresh
interpreter, ready in a second, or where that is safe and asked for, a fork, ready in milliseconds.
"""

import contextlib
import gc
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import psutil

from tvgl.parallel.worker import Setup, serve

ONE_THREAD = dict.fromkeys(
    # The last is the only way to limit Apple's Accelerate.
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
    "1",
)
_CHILD_MARK = "TVGL_WORKER"
# Ctrl-C reaches the whole process group; the parent decides what becomes of its children.
_BOOTSTRAP = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[2:];"
    "from multiprocessing.connection import {0}; from tvgl.parallel.worker import serve;"
    "serve({0}(int(sys.argv[1])))"
)


class Process:
    """Runs `worker.serve` at the other end of `link`. `descriptors` stay open in it (POSIX)."""

    def __init__(self, setup: Setup, fork: bool, descriptors: Sequence[int]) -> None:
        self.link, theirs = multiprocessing.Pipe()
        with theirs:
            self._process = self._fork(theirs, setup) if fork else _spawn(theirs, descriptors)
        self.pid = self._process.pid
        if not fork:
            self.send(setup)

    def send(self, message: Any) -> None:
        with contextlib.suppress(OSError):  # If it has died, reading the link will tell.
            self.link.send(message)

    def close(self) -> None:
        """End the process now, whatever it is doing."""
        self.link.close()
        # A caller that ignores SIGCHLD has its children reaped for it.
        with contextlib.suppress(psutil.NoSuchProcess):
            self._process.kill()
            self._process.wait()

    def _fork(self, theirs: Any, setup: Setup) -> Any:
        # The fork keeps every signal blocked, so that it never runs the caller's handlers.
        with _blocking(signal.valid_signals()):
            # Python warns of BLAS's idle threads, which BLAS itself stops before a fork.
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                pid = os.fork()
            if pid == 0:
                gc.disable()  # The caller's garbage may have finalisers.
                self.link.close()
                serve(theirs, setup)
            return psutil.Process(pid)


@contextlib.contextmanager
def _blocking(signals: Iterable[int]) -> Iterator[None]:
    """A process started here inherits the block. Windows has none."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    earlier = signal.pthread_sigmask(signal.SIG_BLOCK, signals)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, earlier)


@_blocking({signal.SIGINT})  # Or Ctrl-C could hit the worker before it has chosen to ignore it.
def _spawn(theirs: Any, descriptors: Sequence[int]) -> Any:
    handle = theirs.fileno()
    inherit: dict[str, Any] = {"pass_fds": (handle, *descriptors)}
    if sys.platform == "win32":
        os.set_handle_inheritable(handle, True)
        inherit = {"startupinfo": subprocess.STARTUPINFO(lpAttributeList={"handle_list": [handle]})}
    code = _BOOTSTRAP.format(type(theirs).__name__)
    return subprocess.Popen(
        [sys.executable, "-c", code, str(handle), *map(os.path.abspath, sys.path)],
        # On Windows, importing NumPy hangs while another thread reads a piped standard input.
        stdin=subprocess.DEVNULL,
        env={**os.environ, **ONE_THREAD, _CHILD_MARK: "1"},
        **inherit,
    )


def can_fork() -> bool:
    """Another thread might hold a lock at the fork, and outside Linux so might the system."""
    method = multiprocessing.get_start_method(allow_none=True)
    is_offered = sys.platform == "linux" and hasattr(os, "fork")
    return is_offered and threading.active_count() == 1 and method in (None, "fork")


def share_cores(shared: bool) -> None:
    """Lets a worker that is busy alone use every core."""
    os.environ[_CHILD_MARK] = "1" if shared else ""


def available_cores() -> int:
    """How many processes "auto" may use: one, in a worker that has siblings."""
    if os.environ.get(_CHILD_MARK):
        return 1
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
