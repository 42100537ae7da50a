"""A feed as a source of slices: transformed as it comes, and cut by rows or by period."""

from collections import deque
from dataclasses import replace
from time import monotonic

import numpy as np
import pandas as pd

from tvgl.analysis.settings import Settings
from tvgl.data.follow.feed import Feed
from tvgl.data.limits import check_cells
from tvgl.data.prepare.breaks import after_long_gap
from tvgl.data.prepare.transforms import across, changes, plan_transform
from tvgl.data.runs import one_run
from tvgl.data.table import seconds_of, typical_step
from tvgl.data.windows import parse_window, period_seconds, slice_bounds
from tvgl.data.wording import counted
from tvgl.models import MODELS
from tvgl.streaming.alerts import STRUCTURE, Alert
from tvgl.streaming.replay import Outline, SliceRows, row_seconds, without_ranks
from tvgl.streaming.silence import Silence

FEED_WINDOW = 10
# The transform is guessed from this many rows, or from fewer once the feed pauses.
_OPENING_ROWS, _FEWEST_OPENING_ROWS = 200, 10
_CELLS_KEPT, _NOTES_KEPT = 1_000_000, 40


class Followed:
    """A feed, cut into slices. A slice by period is complete once a later row has come.

    `reading_notes` are those on the file alone, which hold for any analysis of `table`.
    """

    def __init__(self, feed: Feed, settings: Settings, notes: list[str]) -> None:
        one_run(pd.DataFrame(), settings.run)  # refuses one, as a feed has no runs
        window, transform = parse_window(settings.window), without_ranks(settings.transform, notes)
        if transform == "auto" and settings.model in MODELS:
            transform = MODELS[settings.model].transform
        window = FEED_WINDOW if window == "auto" else window
        self.feed, self._settings = feed, replace(settings, window=window, transform=transform)
        self._recorded: list[pd.DataFrame] = []
        self._cutter: _Cutter | None = None
        self._ready: deque[SliceRows] = deque()
        self.outline: Outline | None = None
        self.ended = False
        self.reading_notes: list[str] = []
        self.silence = Silence(monotonic())
        self._outages: list[tuple[str, bool]] = []

    @property
    def behind(self) -> bool:
        """Whether more has been written than has been taken."""
        return bool(self._ready) or not (self.feed.waiting or self.feed.ended)

    @property
    def table(self) -> pd.DataFrame:
        """The rows as they were recorded, as far back as they are kept."""
        return pd.concat(self._recorded).iloc[-_CELLS_KEPT // self._recorded[0].shape[1] :]

    def take(self, most: int, notes: list[str]) -> list[SliceRows]:
        # A bounded number of reads, so that a flood of bad lines cannot hold the caller.
        for _ in range(16):
            if len(self._ready) >= most or self.feed.ended:
                break
            self._read(notes)
            if self.feed.waiting:
                break
        self.ended = self.feed.ended and len(self._ready) <= most
        return [self._ready.popleft() for _ in range(min(most, len(self._ready)))]

    def outages(self, number: int) -> list[Alert]:
        """Those that began or ended since the last call. `number` is the latest slice's."""
        told, self._outages = self._outages, []
        latest = self._recorded[-1] if self._recorded else pd.DataFrame(index=[None])
        time, names = latest.index[-1], tuple(latest.columns)
        return [
            Alert(number, time, STRUCTURE, None, "level", names, text, time, "silence", is_over)
            for text, is_over in told
        ]

    def _read(self, notes: list[str]) -> None:
        found: list[str] = []
        if (rows := self.feed.read(found)) is not None:
            self._recorded.append(rows)
        notes += found
        self.reading_notes = list(dict.fromkeys(self.reading_notes + found))[-_NOTES_KEPT:]
        step = self.outline.row_seconds if self.outline else None
        if text := self.silence.look(monotonic(), rows is not None, self.feed.is_gone, step):
            self._outages.append((text, not self.silence.trouble))
        if self._cutter is None:
            if not self._can_open():
                return
            rows = pd.concat(self._recorded)
            self._cutter = _Cutter(rows.iloc[:_OPENING_ROWS], self._settings, notes)
            self.outline = self._cutter.outline
        if rows is not None:
            self._cutter.add(rows, notes)
        self._ready += self._cutter.cut(self.feed.ended)
        # A table for each row would cost more than its cells.
        if len(self._recorded) > 200 or sum(t.size for t in self._recorded) > 1.5 * _CELLS_KEPT:
            self._recorded = [self.table.copy()]

    def _can_open(self) -> bool:
        rows = sum(map(len, self._recorded))
        if self.feed.ended or self._settings.transform != "auto":
            return rows >= 2
        return rows >= (_FEWEST_OPENING_ROWS if self.feed.waiting else _OPENING_ROWS)


class _Cutter:
    """Transforms rows as they come, and gathers them into slices."""

    def __init__(self, opening: pd.DataFrame, settings: Settings, notes: list[str]) -> None:
        self._origin, self._window = opening.index[:1], settings.window
        self._steps = steps = _steps(opening, settings.transform, notes)
        self._first_steps = np.empty(0)
        self._last, self._recorded = opening.iloc[:1] * np.nan, opening.iloc[:0]
        self._open = SliceRows(opening.index[:0], np.empty((0, len(steps))), np.empty(0, bool))
        if len(set(steps)) == 1:
            settings = replace(settings, transform=str(steps[0]))
        slice_bounds(opening.index, rows := self._window)  # refuses a period where there is no time
        if isinstance(rows, str):
            rows = max(1, round(period_seconds(rows) / typical_step(seconds_of(opening.index))))
        self.outline = Outline(
            list(opening.columns), steps.tolist(), settings, rows, row_seconds(opening.index)
        )

    def add(self, rows: pd.DataFrame, notes: list[str]) -> None:
        self._recorded = pd.concat([self._recorded, rows]) if len(self._recorded) else rows
        seconds = seconds_of(self._last.index.append(rows.index))
        # Gaps are judged by the feed's first steps, of which there may be only one when it opens.
        steps = np.diff(seconds)
        self._first_steps = np.append(self._first_steps, steps[steps > 0])[:_OPENING_ROWS]
        breaks = after_long_gap(seconds, self._first_steps)
        levels = np.vstack([self._last, rows])
        values = changes(levels, self.outline.names, self._steps, breaks, notes)
        notes += across(breaks & (self._steps != "none").any(), [])
        self._last = rows.iloc[-1:].mask((levels[-1:] <= 0) & (self._steps == "log-return"))
        kept = np.isfinite(values).any(axis=1)
        self._open = self._open.then(SliceRows(rows.index[kept], values[kept], breaks[1:][kept]))
        check_cells(*self._open.values.shape)

    def cut(self, ended: bool) -> list[SliceRows]:
        if not (count := len(self._open.times)):
            return []
        bounds, positions = slice_bounds(self._open.times, self._window, self._origin)
        if not ended and count - bounds[-2] != self._window:
            bounds = bounds[:-1]
        cut = list(self._open.slices(bounds, positions, self._recorded, ended))
        self._open = self._open.rows(slice(bounds[-1], None))
        self._recorded = self._recorded.iloc[sum(len(each.recorded) for each in cut) :]
        return cut


def _steps(opening: pd.DataFrame, transform: str, notes: list[str]) -> np.ndarray:
    """What is done to each signal. One that has not moved yet goes with the majority."""
    moving = opening.loc[:, opening.max() > opening.min()]
    if transform != "auto":
        plan_transform(opening, transform)  # refuses what cannot be done
        return np.full(opening.shape[1], transform)
    chosen: dict[str, str] = {}
    reason = "Nothing varies yet, so the values are used as they are."
    if moving.shape[1]:
        chosen, reason = plan_transform(moving, transform)
    notes.append(f"{reason} That is judged from the first {counted(len(opening), 'row')}.")
    usual = max(("none", "diff", "log-return"), key=list(chosen.values()).count)
    return np.array([chosen.get(name, usual) for name in opening.columns])
