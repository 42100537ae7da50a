"""Child processes that need no `__main__` guard and do not outlive their parent.

`multiprocessing` imports the user's script again in each spawned child, and forking is unsafe
beside threads. So a child here is a fresh interpreter that talks pickles over its standard streams.
"""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from typing import IO, Any

from tvgl.errors import WorkerError

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_CHILD_MARK = "TVGL_WORKER"
# Ctrl-C reaches the whole process group; the parent decides what becomes of its children.
_BOOTSTRAP = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); sys.path[:] = sys.argv[1:];"
    "from tvgl.parallel.process import _run_child; _run_child()"
)
LOST = "A worker process ended unexpectedly, perhaps for lack of memory. Try again."


class Channel:
    """One end of a two-way link. `send` may be called from any thread."""

    def __init__(
        self, incoming: IO[bytes], outgoing: IO[bytes], on_end: Callable[[], None] = lambda: None
    ) -> None:
        self._outgoing = outgoing
        self._sending = threading.Lock()
        self._inbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        threading.Thread(target=self._listen, args=(incoming, on_end), daemon=True).start()

    def _listen(self, incoming: IO[bytes], on_end: Callable[[], None]) -> None:
        with incoming:
            while len(header := incoming.read(8)) == 8:
                size = int.from_bytes(header)
                if len(message := incoming.read(size)) < size:
                    break
                self._inbox.put(message)
                del message
        self._inbox.put(None)
        on_end()

    def send(self, message: Any) -> None:
        data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        try:
            with self._sending:
                self._outgoing.write(len(data).to_bytes(8))
                self._outgoing.write(data)
                self._outgoing.flush()
        except (OSError, ValueError) as error:
            raise WorkerError(LOST) from error

    def receive(self, timeout: float | None = None) -> Any:
        """The next message. Raises TimeoutError, or WorkerError if the other end is gone."""
        try:
            data = self._inbox.get(timeout=timeout)
        except queue.Empty:
            raise TimeoutError from None
        if data is None:
            self._inbox.put(None)
            raise WorkerError(LOST)
        return pickle.loads(data)

    def has_message(self) -> bool:
        return not self._inbox.empty()


class Child(Channel):
    """Runs `target(channel, *args)` in a new process with one BLAS thread.

    `target` must be importable. `descriptors` stay open in the child (POSIX only).
    """

    def __init__(
        self, target: Callable[..., None], *args: Any, descriptors: Sequence[int] = ()
    ) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _BOOTSTRAP, *(os.path.abspath(entry) for entry in sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **_ONE_THREAD, _CHILD_MARK: "1"},
            pass_fds=descriptors,
        )
        assert self._process.stdout is not None and self._process.stdin is not None
        super().__init__(self._process.stdout, self._process.stdin)
        self.pid = self._process.pid
        try:
            self.send((target, args))
        except BaseException:
            self.close()
            raise

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def close(self) -> None:
        """End the process now, whatever it is doing."""
        self._process.kill()
        self._process.wait()
        with contextlib.suppress(OSError):
            self._outgoing.close()


def is_child() -> bool:
    """Whether this process has siblings, so that "auto" should start no more workers."""
    return _CHILD_MARK in os.environ


def share_cores(shared: bool) -> None:
    """Lets a child that is busy alone use every core."""
    if shared:
        os.environ[_CHILD_MARK] = "1"
    else:
        os.environ.pop(_CHILD_MARK, None)


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _run_child() -> None:
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # A stray print must not corrupt the link.
    # The pipe closes however the parent dies, SIGKILL included.
    channel = Channel(incoming, outgoing, on_end=lambda: os._exit(0))
    with contextlib.suppress(WorkerError):
        target, args = channel.receive()
        target(channel, *args)
    os._exit(0)
