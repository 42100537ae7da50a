"""What runs inside a worker process.

Its setup returns a handler. Each request is a tuple of arguments for that, or `CANCEL`. The worker
answers the setup, and then each request, with any number of ("progress", fields of the job) and
one ("done", result) or ("failed", exception).
"""

import contextlib
import os
import pickle
import queue
import threading
import traceback
from collections.abc import Callable
from typing import Any, NoReturn

from tvgl.errors import InputError

CANCEL = "cancel"


class Parent:
    """The worker's end of its link."""

    def __init__(self, link: Any) -> None:
        self.send = link.send
        self._inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=self._listen, args=(link,), daemon=True).start()

    def _listen(self, link: Any) -> None:
        with contextlib.suppress(EOFError, OSError):
            while True:
                self._inbox.put(link.recv_bytes())
        os._exit(0)  # The link closes however the parent dies, SIGKILL included.

    def receive(self) -> Any:
        return pickle.loads(self._inbox.get())

    def report(self, **fields: Any) -> None:
        self.send(("progress", fields))

    def has_cancelled(self) -> bool:
        return not self._inbox.empty()


Setup = Callable[[Parent], Callable[..., Any]]


def serve(link: Any, setup: Setup | None = None) -> NoReturn:
    try:
        parent = Parent(link)
        handler = (setup or parent.receive())(parent)
        parent.send(("done", None))
        while True:
            _answer(parent, handler)
    except Exception as error:
        if not isinstance(error, ConnectionError):
            traceback.print_exc()
    finally:
        os._exit(1)


def _answer(parent: Parent, handler: Callable[..., Any]) -> None:
    try:
        if (request := parent.receive()) != CANCEL:  # It can arrive just after its job has ended.
            parent.send(("done", handler(*request)))
    except Exception as error:
        if not isinstance(error, InputError):
            error.add_note(f"In a worker process:\n{traceback.format_exc()}")
        parent.send(("failed", error))
