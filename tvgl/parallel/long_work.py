"""How long work is run, watched and stopped."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from tvgl.errors import Cancelled
from tvgl.parallel.tasks import Cancel, Progress, run_tasks


@dataclass(frozen=True)
class LongWork:
    """The four keywords that every long function takes, kept together to be passed down."""

    progress: Progress | None = None
    cancel: Cancel | None = None
    workers: int | str = "auto"
    client: Any = None

    def part(self, start: float, stop: float) -> "LongWork":
        """The same, with its progress mapped into one stretch of the whole."""
        if (report := self.progress) is None:
            return self
        return replace(
            self, progress=lambda done, message: report(start + done * (stop - start), message)
        )

    def report(self, fraction: float, message: str) -> None:
        """Give the progress, and stop here if that was asked for."""
        if self.cancel is not None and self.cancel():
            raise Cancelled
        if self.progress is not None:
            self.progress(fraction, message)

    @property
    def keywords(self) -> dict[str, Any]:
        return dict(vars(self))

    def run(self, function: Callable[[Any], Any], items: Sequence[Any], message: str) -> list[Any]:
        return run_tasks(function, items, message=message, **self.keywords)
