"""One call in a worker process, as those who wait for it see it."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

State = Literal["running", "done", "failed", "cancelled"]


@dataclass(eq=False)
class Job:
    """`result` is set when `state` is "done", and `error` when it is "failed"."""

    request: tuple = ()
    keep: Callable[[Any], Any] = lambda result: result
    """Turns what the worker returned into the result, before anybody sees it."""
    lives: int = 2
    """How many processes may die under it. One that kills two must not kill them all."""
    runs: int = 0
    state: State = "running"
    fraction: float = 0.0
    message: str = ""
    result: Any = None
    error: Exception | None = None
    _ending: threading.Lock = field(default_factory=threading.Lock)
    _ended: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def done(cls, result: Any) -> "Job":
        return cls().end("done", result=result)

    def end(self, state: State, result: Any = None, error: Exception | None = None) -> "Job":
        """Only the first ending counts."""
        with self._ending:
            if self.state == "running":
                self.result, self.error, self.request = result, error, ()
                self.state = state
                self._ended.set()
        return self

    def wait(self, seconds: float) -> "Job":
        """Return when another thread has ended the job, or after `seconds`."""
        self._ended.wait(seconds)
        return self
