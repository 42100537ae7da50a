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
_PAIRS_SETTLE = 30  # rows after an alert in which a change in its ties is taken for the same
_TIE_SETTLES = 35  # rows. Sooner, a tie or a mild swing may be the first sign of a new network.
_FEWEST_ROWS, _FEWEST_STEPS = 30, 8
_LEAP = 3.0  # deviations of a step, from which it may be a shock and cannot wait
_LOOK_AGAIN = 3  # A change that had a precedent is judged again on so many times the rows.
_LAST_PART = 5  # the last fifth of a slice
_LONG_OVER = 100  # rows since an episode ended, after which it is no news
# An older change that shows only now owes that to the rows that were forgotten.
_OLDEST = ROWS_KEPT // 2
_MOST_SIGNALS = 0.5  # Where a larger share is named, none stands out.

_Review = Callable[[], FullDecomposition | None]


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


class _Told(NamedTuple):
    row: int
    noticed: int
    alert: Alert

    def covers(self, event: Change, row: int, names: list[str]) -> bool:
        """Whether a change at `row` is this one again: later rows move its date and its names."""
        shared = bool(set(names) & set(self.alert.signals))
        if abs(row - self.row) <= _SAME_HAPPENING + event.doubt:
            return shared or row < self.noticed
        if event.pair and self.alert.type in STRUCTURAL:
            return shared and row < self.noticed + _PAIRS_SETTLE
        return row < self.noticed and names[0] in self.alert.signals

    def began(self, event: Change, row: int, names: list[str]) -> bool:
        """Whether this told of that event's start, and not only of something beside it."""
        same = (
            self.alert.kind != STRUCTURE
            if event.rank == Rank.SHARED
            else names[0] == self.alert.signals[0]
        )
        is_alike = self.alert.type in (STRUCTURAL if event.pair else (event.type,))
        is_near = abs(row - self.row) <= _SAME_HAPPENING + event.doubt
        return same and is_alike and is_near and not self.alert.is_over


class _Familiar(NamedTuple):
    """A change that had a precedent."""

    measure: str
    name: str
    row: int
    rows: int  # that it was judged on

    def covers(self, event: Change, row: int, name: str) -> bool:
        is_same = (event.measure, name) == (self.measure, self.name)
        is_near = abs(row - self.row) <= _SAME_HAPPENING + event.doubt
        return is_same and is_near and event.until - event.row < _LOOK_AGAIN * self.rows


class AlertWatch:
    """Tells each change once, unless it has a precedent. Its rows count from the stream's first."""

    def __init__(self, outline: Outline) -> None:
        self.memory = LongMemory(outline)
        self._familiar: list[_Familiar] = []
        self._rows = self._searched = self._searched_fully = 0
        self._slices = SliceLog()
        self._told: list[_Told] = []

    def observe(
        self, model: PastModel, new: SliceRows, number: int, cancel: Cancel | None = None
    ) -> Alert | None:
        """The model's recent rows end with the `new` ones, of slice `number`."""
        self.memory.add(new)
        self._slices.add(self._rows, number, new.times[0])
        rows = len(new.times)
        self._rows += rows
        unseen = self._rows - self._searched
        if unseen < _QUICK_EVERY and not _ends_with_a_leap(model.recent.rows.values, rows):
            return None
        self._searched, parts = self._rows, model.decomposition()
        if parts is None or len(parts.readings.index) < _FEWEST_ROWS or not parts.readings.names:
            return None
        work = LongWork(cancel=cancel, workers=1)
        # A second crash is as much news as the first, so a market has no precedents.
        past = cache(lambda: None if parts.market else self.memory.kept.decomposed("sensors"))
        return self._change(parts, past, self._rows - rows, work) or self._shock(
            parts, past, unseen
        )

    def _change(
        self, parts: FullDecomposition, past: _Review, start: int, work: LongWork
    ) -> Alert | None:
        self._familiar = [each for each in self._familiar if each.row > start - ROWS_KEPT]
        self._told = [told for told in self._told if told.noticed > start - ROWS_KEPT]
        # What the quick tests find may be the side of a change that the others would name better.
        is_due = self._rows - self._searched_fully >= _ALL_EVERY
        if not (is_due or any(self._news(parts, _QUICK_TESTS, start, work))):
            return None
        self._searched_fully = self._rows
        news = sorted(self._news(parts, SHARES, start, work), key=lambda pair: -pair[1].evidence)
        if not (
            found := next((pair for pair in news if self._is_new(*pair, parts, past, work)), None)
        ):
            return None
        row, event = found
        place = row - self._rows + len(parts.readings.index)
        # A correlation is never dated to the row, so a slice's last rows stand for the next slice.
        slack = bool(event.pair) * min(event.doubt, (self._rows - start) // _LAST_PART)
        alert = _alert(event, place, parts, *self._slices.holding(row + slack))
        self._told.append(_Told(row, self._rows, alert))
        return alert

    def _is_new(
        self, row: int, event: Change, parts: FullDecomposition, past: _Review, work: LongWork
    ) -> bool:
        is_end = row - self._rows + len(parts.readings.index) == event.end
        if is_end or not (known := past()) or not self.memory.has_seen(known, event, parts, work):
            return True
        name = parts.readings.names[event.signals[0]]
        self._familiar.append(_Familiar(event.measure, name, row, event.until - event.row))
        return False

    def _shock(self, parts: FullDecomposition, past: _Review, unseen: int) -> Alert | None:
        index, named = parts.readings.index, parts.readings.names
        for row, names, size, text in find_shocks(parts, 1, max(len(index) - unseen, _FEWEST_ROWS)):
            is_large = size >= _SMALLEST_SHOCK or len(names) > max(_MOST_SIGNALS * len(named), 2)
            if is_large and not _is_too_coarse(parts, named.index(names[0])):
                if (known := past()) and has_leapt(known, names[0], len(index) - row):
                    continue
                where = self._slices.holding(row + self._rows - len(index))
                return Alert(*where, STRUCTURE, names[0], "level", names, text, index[row], "shock")
        return None

    def _news(
        self, parts: FullDecomposition, tests: Mapping[str, float], start: int, work: LongWork
    ) -> Iterator[tuple[int, Change]]:
        """Untold starts, and the ends of told ones, with their rows. The slice began at `start`."""
        count = len(parts.readings.index)
        first = self._rows - count
        changes = find_changes(parts, work, tests)
        for event in (
            _widened(each, changes, parts) for each in merged(changes, bool(parts.market))
        ):
            names = [parts.readings.names[column] for column in event.signals]
            row, end = first + event.row, event.end and first + event.end
            settles = _TIE_SETTLES if event.rank <= Rank.TIE else bool(event.pair) * (SHORTEST + 1)
            is_undated = count - event.row < settles
            chance = _STORM_CHANCE if event.rank == Rank.SHARED else _CHANCE
            if event.p_value > chance or (end and end < start - _LONG_OVER) or is_undated:
                continue
            if event.type != "tie" and _is_too_coarse(parts, event.signals[0]):
                continue
            covering = [told for told in self._told if told.covers(event, row, names)]
            if not covering:
                # One signal's change from before the last alert is history, and would delay news.
                is_stale = not event.pair and any(told.row > row for told in self._told)
                is_familiar = any(each.covers(event, row, names[0]) for each in self._familiar)
                if row > start - _OLDEST and not is_stale and not is_familiar:
                    yield row, event
            elif (
                end
                and any(told.began(event, row, names) for told in covering)
                and not any(told.covers(event, end, names) for told in self._told)
            ):
                yield end, event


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
