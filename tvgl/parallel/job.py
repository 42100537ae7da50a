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
    preview: Any = None
    """Something to show until there is a result."""
    result: Any = None
    error: Exception | None = None
    _news: threading.Condition = field(default_factory=threading.Condition)

    @classmethod
    def done(cls, result: Any) -> "Job":
        return cls().end("done", result=result)

    def end(self, state: State, result: Any = None, error: Exception | None = None) -> "Job":
        """Only the first ending counts."""
        with self._news:
            if self.state == "running":
                self.result, self.error, self.request = result, error, ()
                self.state, self.preview = state, None
                self._news.notify_all()
        return self

    def update(self, fields: dict[str, Any]) -> None:
        with self._news:
            vars(self).update(fields)
            self._news.notify_all()

    def wait(self, seconds: float) -> "Job":
        """Return when the job ends or gets a preview, or after `seconds`."""
        with self._news:
            seen = self.preview
            self._news.wait_for(
                lambda: self.state != "running" or self.preview is not seen, seconds
            )
        return self
