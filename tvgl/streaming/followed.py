"""A feed as a source of slices: transformed as it comes, and cut by rows or by period."""

from collections import deque
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.settings import Settings
from tvgl.data.follow.feed import Feed
from tvgl.data.limits import check_cells
from tvgl.data.prepare.breaks import LONG_GAP_STEPS
from tvgl.data.prepare.transforms import plan_transform
from tvgl.data.table import seconds_of, typical_step
from tvgl.data.windows import parse_window, period_seconds, slice_numbers
from tvgl.data.wording import counted, listed
from tvgl.streaming.replay import Outline, Piece, row_seconds, without_ranks

FEED_WINDOW = 10
# The transform is guessed from this many rows, or from fewer once the feed pauses.
_OPENING_ROWS, _FEWEST_OPENING_ROWS = 200, 10
_CELLS_KEPT = 1_000_000


class Followed:
    """A feed, cut into slices. A slice by period is complete once a later row has come."""

    def __init__(self, feed: Feed, settings: Settings, notes: list[str]) -> None:
        window = parse_window(settings.window)
        self._feed = feed
        self._settings = replace(
            settings,
            window=FEED_WINDOW if window == "auto" else window,
            transform=without_ranks(settings.transform, notes),
        )
        self._recorded: deque[pd.DataFrame] = deque()
        self._cells = 0
        self._cutter: _Cutter | None = None
        self._ready: deque[Piece] = deque()
        self.outline: Outline | None = None

    @property
    def ended(self) -> bool:
        return self._feed.ended and not self._ready

    @property
    def behind(self) -> bool:
        """Whether more has been written than has been taken."""
        return bool(self._ready) or not (self._feed.waiting or self._feed.ended)

    def take(self, most: int, notes: list[str]) -> list[Piece]:
        # A bounded number of reads, so that a flood of bad lines cannot hold the caller.
        for _ in range(16):
            if len(self._ready) >= most or self._feed.ended:
                break
            self._read(notes)
            if self._feed.waiting:
                break
        return [self._ready.popleft() for _ in range(min(most, len(self._ready)))]

    def rows_until(self, end: Any) -> pd.DataFrame:
        table = pd.concat(self._recorded)
        return table[table.index <= end]

    def _read(self, notes: list[str]) -> None:
        rows = self._feed.read(notes)
        if rows is not None:
            self._record(rows)
        if self._cutter is None:
            if not self._can_open():
                return
            rows = pd.concat(self._recorded)
            self._cutter = _Cutter(rows.iloc[:_OPENING_ROWS], self._settings, notes)
            self.outline = self._cutter.outline
        if rows is not None:
            self._ready += self._cutter.add(rows, notes)
        if self._feed.ended:
            self._ready += self._cutter.finish()

    def _record(self, rows: pd.DataFrame) -> None:
        self._recorded.append(rows)
        self._cells += rows.size
        if len(self._recorded) > 200:  # A table for each row would cost more than its cells.
            self._recorded = deque([pd.concat(self._recorded)])
        while self._cutter and (excess := self._cells - _CELLS_KEPT) > 0:
            oldest = self._recorded.popleft()
            kept = oldest.iloc[-(-excess // oldest.shape[1]) :]
            self._cells -= oldest.size - kept.size
            if len(kept):
                self._recorded.appendleft(kept)

    def _can_open(self) -> bool:
        rows = sum(map(len, self._recorded))
        if self._feed.ended or self._settings.transform != "auto":
            return rows >= 2
        return rows >= (_FEWEST_OPENING_ROWS if self._feed.waiting else _OPENING_ROWS)


class _Cutter:
    """Transforms rows as they come, and gathers them into slices."""

    def __init__(self, opening: pd.DataFrame, settings: Settings, notes: list[str]) -> None:
        self._origin, self._window = opening.index[:1], settings.window
        self._names = list(opening.columns)
        steps = _steps(opening, settings.transform, notes)
        self._changing, self._logged = steps != "none", steps == "log-return"
        self._first_steps = np.empty(0)
        self._previous = np.full(len(steps), np.nan), np.nan
        self._open = opening.index[:0], np.empty((0, len(steps))), np.empty(0, dtype=bool)
        if len(set(steps)) == 1:
            settings = replace(settings, transform=str(steps[0]))
        slice_numbers(opening.index, self._window)  # refuses a period where there is no time
        rows = self._window
        if isinstance(rows, str):
            rows = max(1, round(period_seconds(rows) / typical_step(seconds_of(opening.index))))
        self.outline = Outline(self._names, settings, float(rows), row_seconds(opening.index))

    def add(self, rows: pd.DataFrame, notes: list[str]) -> list[Piece]:
        seconds = seconds_of(self._origin.append(rows.index))[1:]
        after_gap = self._are_long(np.diff(seconds, prepend=self._previous[1]))
        levels = self._levels(rows.to_numpy(), notes)
        changes = np.diff(levels, axis=0, prepend=self._previous[0][None])
        # A change across a long gap would be one huge value, posing as a shift.
        values = np.where(self._changing, np.where(after_gap[:, None], np.nan, changes), levels)
        if self._changing.any() and after_gap.any():
            notes.append(
                f"Left out {counted(after_gap.sum(), 'change')} across a long gap in time."
            )
        self._previous = levels[-1], seconds[-1]
        kept = np.isfinite(values).any(axis=1)
        index, earlier, gaps = self._open
        self._open = (
            index.append(rows.index[kept]) if len(index) else rows.index[kept],
            np.vstack([earlier, values[kept]]),
            np.append(gaps, after_gap[kept]),
        )
        check_cells(*self._open[1].shape)
        return self._cut(keep_last=True)

    def finish(self) -> list[Piece]:
        return self._cut(keep_last=False)

    def _are_long(self, steps: np.ndarray) -> np.ndarray:
        """Against the feed's first steps, of which there may be only one when it opens."""
        usual = self._first_steps = np.append(self._first_steps, steps[steps > 0])[:_OPENING_ROWS]
        longest = LONG_GAP_STEPS * np.median(usual) if len(usual) else np.inf
        # So irregular a clock has no usual step.
        irregular = np.count_nonzero(usual > longest) > len(usual) / 4
        return (steps > longest) & (not irregular)

    def _levels(self, values: np.ndarray, notes: list[str]) -> np.ndarray:
        wrong = (values <= 0) & self._logged
        if wrong.any():
            names = listed(name for name, bad in zip(self._names, wrong.any(0), strict=True) if bad)
            notes.append(f"Prices of zero or less count as missing: {names}.")
        levels = np.where(wrong, np.nan, values)
        return np.log(levels, out=levels, where=self._logged)

    def _cut(self, keep_last: bool) -> list[Piece]:
        index, values, after_gap = self._open
        if not len(index):
            return []
        since_origin = self._origin.append(index)
        if isinstance(self._window, int):
            numbers, positions = np.arange(len(index)) // self._window, seconds_of(since_origin)[1:]
            keep_last &= len(index) % self._window > 0
        else:
            numbers = positions = slice_numbers(since_origin, self._window)[1:]
        bounds = np.append(np.flatnonzero(np.diff(numbers, prepend=-np.inf)), len(index))
        bounds = bounds[: len(bounds) - keep_last]
        self._open = index[bounds[-1] :], values[bounds[-1] :], after_gap[bounds[-1] :]
        return [
            Piece(index[a], index[b - 1], float(positions[a]), values[a:b], after_gap[a:b])
            for a, b in pairwise(bounds)
        ]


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
