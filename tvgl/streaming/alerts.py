"""Alerts: the search for events, run again on the recent rows as new ones come.

It reads the rows, not the fitted networks, so no choice of λ or β makes or hides an alert.
"""

import math
from bisect import bisect
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from tvgl.analysis.events.event import Event
from tvgl.analysis.events.search import events_in_run
from tvgl.analysis.events.sentences import sentence
from tvgl.analysis.events.subject import Subject, subject_from
from tvgl.models.choice import choose_model
from tvgl.parallel.long_work import Cancel, LongWork
from tvgl.streaming.recent_rows import ROWS_KEPT, RecentRows

STRUCTURE, LOUDER, CALMER = "structure", "volatility up", "volatility down"

# The chance of a false alarm at one search; benchmarks/streaming.py measures what that adds up to.
# Shared volatility gets most of it: its null already has storms, and a crash must not wait.
_CHANCE = 0.01
_QUICK_TESTS = {"volatility": 0.8, "own": 0.05, "comovement": 0.05}
_ALL_TESTS = _QUICK_TESTS | {"network": 0.05, "tie": 0.05}
_QUICK_EVERY, _ALL_EVERY = 4, 10  # rows
_SAME_HAPPENING = 12  # rows apart
_PAIRS_SETTLE = 30  # rows after an alert in which a change in its ties is taken for the same
_TIE_SETTLES = 35  # rows. Sooner, its date is only the latest that its test can give.
_FEWEST_VALUES, _FEWEST_STEPS = 3, 8
# Where change is the rule, only the clearest is news: each recent alert asks for more evidence.
_RESTLESS = 5.0
_LONG_OVER = 100  # rows since an episode ended, after which it is no news
# An older change that shows only now owes that to the rows that were forgotten.
_OLDEST = ROWS_KEPT // 2
_MOST_SIGNALS = 0.5  # Where a larger share is named, none stands out.


@dataclass(frozen=True)
class Alert:
    slice: int  # in which the change most likely began
    time: Any  # of that slice
    kind: str  # coarser than `type`
    node: str | None  # the signal most involved, if one stands out
    type: str  # this and the next two are as in `Result.events`
    signals: tuple[str, ...]
    text: str
    onset: Any  # the time of the first changed row


class _Told(NamedTuple):
    row: int
    noticed: int
    alert: Alert
    is_end: bool

    def covers(self, event: Event, row: int, names: list[str]) -> bool:
        """Whether a change at `row` is this one again: later rows move its date and its names."""
        shared = bool(set(names) & set(self.alert.signals))
        if abs(row - self.row) <= _SAME_HAPPENING + event.doubt:
            return shared or row < self.noticed
        if event.pair and self.alert.type in ("network", "tie"):
            return shared and row < self.noticed + _PAIRS_SETTLE
        return row < self.noticed and names[0] in self.alert.signals

    def began(self, event: Event, names: list[str]) -> bool:
        """Whether this told of that event's start, and not only of something beside it."""
        same = self.alert.kind != STRUCTURE if event.shared else names[0] == self.alert.signals[0]
        return same and not self.is_end


class AlertWatch:
    """Tells each change once. Its rows count from the stream's first."""

    def __init__(self) -> None:
        self._rows = self._searched = self._searched_fully = 0
        self._slices: list[tuple[int, int, Any]] = []  # each one's first row, number and time
        self._told: list[_Told] = []

    def observe(
        self, recent: RecentRows, rows: int, number: int, time: Any, cancel: Cancel | None = None
    ) -> Alert | None:
        """`recent` ends with the `rows` rows of slice `number`."""
        self._slices = [*self._slices[-ROWS_KEPT:], (self._rows, number, time)]
        self._rows += rows
        if self._rows - self._searched < _QUICK_EVERY:
            return None
        self._searched, subject = self._rows, _subject(recent)
        if subject is None or not subject.runs:
            return None
        start, work = self._rows - rows, LongWork(cancel=cancel, workers=1)
        self._told = [told for told in self._told if told.noticed > start - ROWS_KEPT]
        # What the quick tests find may be the side of a change that the others would name better.
        is_due = self._rows - self._searched_fully >= _ALL_EVERY
        if not (is_due or any(self._news(subject, _QUICK_TESTS, start, work))):
            return None
        self._searched_fully = self._rows
        news = self._news(subject, _ALL_TESTS, start, work)
        if not (found := max(news, key=lambda pair: pair[1].weight, default=None)):
            return None
        row, event = found
        _, number, time = self._slices[bisect(self._slices, row, key=lambda each: each[0]) - 1]
        place = row - self._rows + len(subject.index)
        alert = _alert(event, place, subject, number, time)
        self._told.append(_Told(row, self._rows, alert, place == event.end))
        return alert

    def _news(
        self, subject: Subject, tests: Mapping[str, float], start: int, work: LongWork
    ) -> Iterator[tuple[int, Event]]:
        """Untold starts, and the ends of told ones, with their rows. The slice began at `start`."""
        first = self._rows - len(subject.index)
        bar = _RESTLESS * (len(self._told) - 1)
        for event in events_in_run(subject.runs[0], 0.0, -math.log(_CHANCE), 0, work, tests):
            names = [subject.signals[column].name for column in event.signals]
            row, end = first + event.row, event.end and first + event.end
            if (end and end < start - _LONG_OVER) or _too_soon(event, subject):
                continue
            covering = [told for told in self._told if told.covers(event, row, names)]
            if not covering:
                # One signal's change from before the last alert is history, and would delay news.
                is_stale = not event.pair and any(told.row > row for told in self._told)
                if row > start - _OLDEST and not is_stale and (event.shared or event.weight > bar):
                    yield row, event
            elif (
                end
                and any(told.began(event, names) for told in covering)
                and not any(told.covers(event, end, names) for told in self._told)
            ):
                yield end, event


def _too_soon(event: Event, subject: Subject) -> bool:
    """Whether the rows so far cannot date a tie, or tell a gauge or a switch from a sensor."""
    values = subject.runs[0].values[:, event.signals[0]]
    if event.type == "tie":
        return len(values) - event.row < _TIE_SETTLES
    steps = int(np.count_nonzero(np.abs(np.diff(values)) > 1e-9 * np.nanstd(values)))
    return steps < _FEWEST_STEPS or len(np.unique(values[np.isfinite(values)])) < _FEWEST_VALUES


def _subject(recent: RecentRows) -> Subject | None:
    if (prepared := recent.prepared()) is None:
        return None
    settings, model = recent.outline.settings, recent.outline.settings.model
    if model not in ("markets", "sensors"):
        model = choose_model(prepared).model
    kinds = {name: kind for name, kind in (settings.kinds or {}).items() if name in prepared.names}
    # Unlike the network, alerts go on where the user's choices do not fit the rows so far.
    settings = replace(settings, model="auto", kinds=kinds, factors="auto")
    return subject_from(prepared, model, settings, recent.outline.units)


def _alert(event: Event, row: int, subject: Subject, number: int, time: Any) -> Alert:
    """`row` is the event's start, or its end."""
    names = tuple(subject.signals[column].name for column in event.signals)
    is_over = row == event.end
    kind, text = STRUCTURE, "Now over: " * is_over + sentence(event, subject.signals, subject.index)
    if event.shared:
        kind = LOUDER if (event.after > event.before) != is_over else CALMER
    is_joint = event.type in ("network", "comovement")
    is_broad = is_joint and len(names) > max(2, _MOST_SIGNALS * len(subject.signals))
    node = None if is_broad or kind != STRUCTURE else names[0]
    return Alert(number, time, kind, node, event.type, names, text, subject.index[row])
