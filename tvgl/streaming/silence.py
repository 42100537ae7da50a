"""Whether a feed has stopped, judged by the clock on the wall and the feed's own pace."""

from collections import deque

import numpy as np

_USUAL_PAUSES = 10
_LEAST_SECONDS, _UNKNOWN_PACE_SECONDS = 10.0, 60.0
_ROTATION_SECONDS = 2.0  # between a log's rename and its successor
_PAUSES_KEPT, _FEWEST_PAUSES = 100, 3
SILENT, GONE = "Silent", "File gone"


class Silence:
    """`trouble` is SILENT, GONE or "". All times are in seconds."""

    def __init__(self, now: float) -> None:
        self.trouble = ""
        self._last_rows = self._last_look = now
        self._gone_since: float | None = None
        self._pauses: deque[float] = deque(maxlen=_PAUSES_KEPT)

    def look(self, now: float, has_rows: bool, is_gone: bool, row_step: float | None) -> str:
        """What to tell after one read, if `trouble` has changed."""
        quiet, before = now - self._last_rows, self.trouble
        if has_rows:
            # Time in which nobody looked says nothing of the writer.
            if self._last_look > self._last_rows:
                self._pauses.append(self._last_look - self._last_rows)
            self._last_rows = now
        self._last_look = now
        if not is_gone:
            self._gone_since = None
        elif self._gone_since is None:
            self._gone_since = now
        if self._gone_since is not None and now - self._gone_since >= _ROTATION_SECONDS:
            self.trouble = GONE
        elif has_rows:
            self.trouble = ""
        elif not is_gone and quiet > self._patience(row_step):
            self.trouble = SILENT
        if self.trouble == before:
            return ""
        return {
            GONE: "The file is gone: it was deleted or moved, or can no longer be read.",
            SILENT: f"The feed is silent: no row has come for {_in_words(quiet)}.",
            "": f"Rows are coming again, after {_in_words(quiet)}.",
        }[self.trouble]

    def _patience(self, row_step: float | None) -> float:
        pauses = sorted(self._pauses)
        if len(pauses) < _FEWEST_PAUSES:
            usual = _USUAL_PAUSES * row_step if row_step else _UNKNOWN_PACE_SECONDS
        else:
            usual = _USUAL_PAUSES * float(np.median(pauses))
        # A pause that has come twice is the writer's habit, as when it fills a buffer first.
        habit = 2 * pauses[-2] if len(pauses) > 1 else 0.0
        return max(usual, habit, _LEAST_SECONDS)


def _in_words(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} minutes" if seconds < 7_200 else f"{seconds / 3_600:,.0f} hours"
