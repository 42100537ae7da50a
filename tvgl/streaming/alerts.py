"""Alerts: the search for events, run again on the recent rows as new ones come.

It reads the rows, not the fitted networks, so no choice of λ or β makes or hides an alert.
"""

from bisect import bisect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from tvgl.changes.change import STRUCTURAL, Change, Rank
from tvgl.changes.find import SHARES, find_changes
from tvgl.changes.merging import merged
from tvgl.changes.rewiring import describe_rewiring
from tvgl.changes.scores.tie import SHORTEST
from tvgl.changes.sentences import sentence
from tvgl.models.decomposition import FullDecomposition
from tvgl.monitoring.shocks import find_shocks
from tvgl.parallel.long_work import Cancel, LongWork
from tvgl.streaming.long_memory import LongMemory, has_leapt
from tvgl.streaming.past_model import FEWEST_VALUES, ROWS_KEPT, PastModel
from tvgl.streaming.replay import Outline, SliceRows

STRUCTURE, LOUDER, CALMER = "structure", "volatility up", "volatility down"

# The chance of a false alarm at one search; benchmarks/streaming.py measures what that adds up to.
# A crash must not wait, and the null of shared volatility has storms already.
_CHANCE, _STORM_CHANCE = 0.001, 0.05
_QUICK_TESTS = {kind: SHARES[kind] for kind in ("signal", "volatility", "comovement")}
_SMALLEST_SHOCK = 8.0  # deviations, unless most signals join in: one stock often gets to five
_QUICK_EVERY, _ALL_EVERY = 4, 10  # rows
_SAME_HAPPENING = 12  # rows apart
_TIE_SETTLES = 35  # rows. Sooner, a tie or a mild swing may be the first sign of a new network.
_FEWEST_ROWS, _FEWEST_STEPS = 30, 8
_LEAP = 3.0  # deviations of a step, from which it may be a shock and cannot wait
_LOOK_AGAIN = 3  # A change that had a precedent is judged again on so many times the rows.
_LAST_PART = 5  # the last fifth of a slice
_LONG_OVER = 100  # rows since an episode ended, after which it is no news
# An older change that shows only now owes that to the rows that were forgotten.
_OLDEST = ROWS_KEPT // 2
_MOST_SIGNALS = 0.5  # Where a larger share is named, none stands out.

_Past = Callable[[], FullDecomposition | None]  # of the long memory, worked out only if needed


@dataclass(frozen=True)
class Alert:
    """A change that a stream has just found, as `stream.alert` holds it.

    Attributes:
        slice, time: the slice in which it most likely began, and that slice's time.
        onset: the time of the first changed row.
        type, signals, text, shape: as in `Result.events`. The shape may also be "shock",
            "incident" or "silence".
        kind: "volatility up" or "volatility down" for all signals together; else "structure".
        node: the signal most involved, if one stands out.
        is_over: whether it tells of the end of what an earlier alert told of.
    """

    slice: int
    time: Any
    kind: str
    node: str | None
    type: str
    signals: tuple[str, ...]
    text: str
    onset: Any
    shape: str = "step"
    is_over: bool = False


class SliceLog(list[tuple[Any, int, Any]]):
    """The latest slices: where each starts, as a row or a time; its number; and its time."""

    def add(self, start: Any, number: int, time: Any) -> None:
        self[:] = *self[-ROWS_KEPT:], (start, number, time)

    def holding(self, place: Any) -> tuple[int, Any]:
        return self[max(bisect(self, place, key=lambda each: each[0]) - 1, 0)][1:]


class _Known(NamedTuple):
    """A change that was told, or that had a precedent."""

    event: Change
    names: list[str]
    row: int  # of its start; or of its end, where that was told
    noticed: int
    is_end: bool = False

    def is_near(self, later: "_Known") -> bool:
        return abs(later.row - self.row) <= _SAME_HAPPENING + later.event.doubt

    def covers(self, later: "_Known") -> bool:
        """Whether that is this one again: later rows move its date and its names."""
        is_shared, was_in_view = bool({*later.names} & {*self.names}), later.row < self.noticed
        return (is_shared or was_in_view) if self.is_near(later) else (is_shared and was_in_view)

    def began(self, later: "_Known") -> bool:
        """Whether this told of that event's start, and not only of something beside it."""
        is_alike = self.event.type in (STRUCTURAL if later.event.pair else (later.event.type,))
        is_same = self.names[0] == later.names[0]
        if later.event.rank == Rank.SHARED:
            is_same = self.event.rank == Rank.SHARED
        return is_same and is_alike and self.is_near(later) and not self.is_end

    def excuses(self, later: "_Known") -> bool:
        """Whether the precedent of this one holds for that."""
        is_same = (self.event.measure, self.names[0]) == (later.event.measure, later.names[0])
        judged, seen = (each.event.until - each.event.row for each in (self, later))
        return is_same and self.is_near(later) and seen < _LOOK_AGAIN * judged


class AlertWatch:
    """Tells each change once, unless it has a precedent. Its rows count from the stream's first."""

    def __init__(self, outline: Outline) -> None:
        self.memory, self._slices = LongMemory(outline), SliceLog()
        self._rows = self._searched = self._searched_fully = 0
        self._told: list[_Known] = []
        self._familiar: list[_Known] = []

    def observe(
        self, model: PastModel, new: SliceRows, number: int, cancel: Cancel | None = None
    ) -> Alert | None:
        """The model's recent rows end with the `new` ones, of slice `number`."""
        self.memory.add(new)
        self._slices.add(start := self._rows, number, new.times[0])
        self._rows += len(new.times)
        unseen = self._rows - self._searched
        if unseen < _QUICK_EVERY and not _ends_with_a_leap(
            model.recent.rows.values, len(new.times)
        ):
            return None
        self._searched, parts = self._rows, model.decomposition()
        if parts is None or len(parts.readings.index) < _FEWEST_ROWS or not parts.readings.names:
            return None
        for known in (self._told, self._familiar):
            known[:] = [each for each in known if each.noticed > start - ROWS_KEPT]
        # A second crash is as much news as the first, so a market has no precedents.
        past = cache(lambda: None if parts.market else self.memory.kept.decomposed("sensors"))
        work = LongWork(cancel=cancel, workers=1)
        return self._change(parts, past, start, work) or self._shock(parts, past, unseen)

    def _change(
        self, parts: FullDecomposition, past: _Past, start: int, work: LongWork
    ) -> Alert | None:
        # What the quick tests find may be the side of a change that the others would name better.
        is_due = self._rows - self._searched_fully >= _ALL_EVERY
        if not (is_due or any(self._news(parts, _QUICK_TESTS, start, work))):
            return None
        self._searched_fully, first = self._rows, self._rows - len(parts.readings.index)
        for new in sorted(self._news(parts, SHARES, start, work), key=lambda n: -n.event.evidence):
            if new.is_end or not self.memory.has_seen(past(), new.event, parts, work):
                self._told.append(new)
                # A correlation is never dated to the row, so a slice's end stands for the next.
                slack = min(new.event.doubt, (self._rows - start) // _LAST_PART)
                where = self._slices.holding(new.row + slack * bool(new.event.pair))
                return _alert(new.event, new.row - first, parts, *where)
            self._familiar.append(new)
        return None

    def _shock(self, parts: FullDecomposition, past: _Past, unseen: int) -> Alert | None:
        index, named = parts.readings.index, parts.readings.names
        for row, names, size, text in find_shocks(parts, 1, max(len(index) - unseen, _FEWEST_ROWS)):
            is_large = size >= _SMALLEST_SHOCK or len(names) > max(_MOST_SIGNALS * len(named), 2)
            is_clear, rows_ago = not _is_too_coarse(parts, named.index(names[0])), len(index) - row
            if is_large and is_clear and not has_leapt(past(), names[0], rows_ago):
                where = self._slices.holding(self._rows - rows_ago)
                return Alert(*where, STRUCTURE, names[0], "level", names, text, index[row], "shock")
        return None

    def _news(
        self, parts: FullDecomposition, tests: Mapping[str, float], start: int, work: LongWork
    ) -> Iterator[_Known]:
        """Untold starts, and the ends of told ones. The slice began at `start`."""
        first = self._rows - len(parts.readings.index)
        for event in _clear_events(parts, find_changes(parts, work, tests)):
            names = [parts.readings.names[column] for column in event.signals]
            new = _Known(event, names, first + event.row, self._rows)
            end = new._replace(row=first + event.end, is_end=True) if event.end else None
            if end and end.row < start - _LONG_OVER:
                continue
            if not self._has_told(new):
                # One signal's change from before the last alert is history, and would delay news.
                is_stale = not event.pair and any(told.row > new.row for told in self._told)
                is_familiar = any(each.excuses(new) for each in self._familiar)
                if new.row > start - _OLDEST and not is_stale and not is_familiar:
                    yield new
            elif end and any(told.began(new) for told in self._told) and not self._has_told(end):
                yield end

    def _has_told(self, change: _Known) -> bool:
        return any(told.covers(change) for told in self._told)


def _clear_events(parts: FullDecomposition, changes: list[Change]) -> Iterator[Change]:
    """Those that are sure enough, and have rows enough after them to be dated and typed."""
    for found in merged(changes, bool(parts.market)):
        event = _widened(found, changes, parts)
        settles = _TIE_SETTLES if event.rank <= Rank.TIE else bool(event.pair) * (SHORTEST + 1)
        is_sure = event.p_value <= (_STORM_CHANCE if event.rank == Rank.SHARED else _CHANCE)
        is_dated = len(parts.readings.index) - event.row >= settles
        if (
            is_sure
            and is_dated
            and (event.type == "tie" or not _is_too_coarse(parts, event.signals[0]))
        ):
            yield event


def _widened(event: Change, changes: list[Change], parts: FullDecomposition) -> Change:
    """A tie or a mild swing as a change of network, if other pairs changed at the same time.

    Early on, the broad test is weak. But once the time is given, faint signs of others will do.
    """
    if event.rank > Rank.TIE or event.type == "network" or parts.market or event.end:
        return event
    reach = _SAME_HAPPENING + event.doubt
    beside = [each for each in changes if each.pair and abs(each.row - event.row) <= reach]
    if len({each.pair if each.type == "tie" else None for each in beside}) < 2:
        return event
    row = int(np.median([each.row for each in beside]))
    if not event.since + SHORTEST <= row <= event.until - SHORTEST:
        return event
    ties = [set(each.signals) for each in beside if each.type == "tie"]
    hub = set.intersection(*ties)
    node = parts.columns.tolist().index(hub.pop()) if len(hub) == 1 else None
    whole = describe_rewiring(parts.scores, parts.columns, event.since, row, event.until, node)
    if whole is None:
        return event
    signals = tuple(dict.fromkeys(chain(whole.signals, *(each.signals for each in beside))))
    return replace(
        whole, signals=signals, rank=Rank.NETWORK, evidence=event.evidence, doubt=event.doubt
    )


def _ends_with_a_leap(values: np.ndarray, rows: int) -> bool:
    squares = np.nan_to_num(np.diff(values, axis=0)) ** 2
    earlier, latest = squares[:-rows], squares[-rows:]
    return bool(len(earlier) and (latest > _LEAP**2 * earlier.mean(axis=0)).any())


def _is_too_coarse(parts: FullDecomposition, column: int) -> bool:
    """Whether the rows so far cannot tell a gauge or a switch from a sensor."""
    values = parts.readings.values[:, column]
    steps = int(np.count_nonzero(np.abs(np.diff(values)) > 1e-9))
    return steps < _FEWEST_STEPS or len(np.unique(values[np.isfinite(values)])) < FEWEST_VALUES


def _alert(event: Change, row: int, parts: FullDecomposition, number: int, time: Any) -> Alert:
    """`row` is the event's start, or its end."""
    readings, is_over = parts.readings, row == event.end
    names = tuple(readings.names[column] for column in event.signals)
    kind, text = STRUCTURE, sentence(event, parts)
    if event.rank == Rank.SHARED:
        kind = LOUDER if text.startswith("Volatility rose") != is_over else CALMER
    is_joint = event.type in ("network", "comovement") and event.node is None
    is_broad = is_joint and len(names) > max(2, _MOST_SIGNALS * len(readings.names))
    node = None if is_broad or kind != STRUCTURE else names[0]
    text, onset = "Now over: " * is_over + text, readings.index[row]
    return Alert(number, time, kind, node, event.type, names, text, onset, event.shape, is_over)
