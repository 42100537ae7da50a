"""One piece of background work, as pages and the worker pool see it."""

import threading
import time
from collections.abc import Callable
from typing import Any, Literal

State = Literal["running", "done", "failed", "cancelled"]


class Job:
    """`result` is set when `state` is "done", and `error` (words for the user) when "failed".

    A `quick` job is one a user is watching a slider for: it goes first and has workers reserved.
    `keep` turns what the worker returned into the result, before anybody sees it.
    """

    def __init__(
        self,
        call: tuple[Callable[..., Any], tuple] | None = None,
        quick: bool = False,
        keep: Callable[[Any], Any] = lambda result: result,
    ) -> None:
        self.state: State = "running"
        self.fraction = 0.0
        self.message = ""
        self.result: Any = None
        self.error: str | None = None
        self.call = call
        self.quick = quick
        self.keep = keep
        self.last_wanted = time.monotonic()
        self._ending = threading.Lock()
        self._ended = threading.Event()

    @classmethod
    def done(cls, result: Any) -> "Job":
        return cls().end("done", result=result)

    @classmethod
    def failed(cls, error: str) -> "Job":
        return cls().end("failed", error=error)

    def end(self, state: State, result: Any = None, error: str | None = None) -> "Job":
        """Only the first ending counts."""
        with self._ending:
            if self.state == "running":
                self.result, self.error, self.call = result, error, None
                if state == "done":
                    self.fraction = 1.0
                self.state = state
                self._ended.set()
        return self

    def wait(self, seconds: float) -> "Job":
        """Return when the job has ended, or after `seconds`."""
        self.last_wanted = max(self.last_wanted, time.monotonic() + seconds)
        self._ended.wait(seconds)
        return self
