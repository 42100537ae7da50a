"""Changes of level and volatility in one signal."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from tvgl.analysis.events.event import Event, episodes, settles
from tvgl.analysis.events.series.readings import Readings, readings_of
from tvgl.analysis.events.series.segmentation import cuts_in

# With enough rows any difference is certain. These are the least that are worth a row of the list.
SMALLEST_RATIO = 1.25
_STIRRING = 30  # rows at most
_FAR = 10.0  # standard deviations
_ROWS_TOLD = 120  # on each side of one stock's change: further off, the market has changed too
_NEAR = 0.4  # the share of a change of level that must show around its row
_SMALLEST_MOVE = 0.3  # in standard deviations


@dataclass(frozen=True)
class Search:
    """One task: k neighbouring signals."""

    first: int  # the column of the first
    searched: np.ndarray  # (n, k) NaN where missing
    shown: np.ndarray  # (n, k) the same rows in the signal's own units
    gaps: list[np.ndarray]  # for each signal, the rows at which its search begins anew
    searches: float  # the log of how many searches are made, this one among them
    needed: float  # the evidence, after that, at which a change is listed
    market: bool  # whether the signals are returns


@dataclass(frozen=True)
class State:
    """A stretch of a signal, in its own units."""

    level: float
    swing: float  # the standard deviation
    steps: float  # that of its steps from row to row

    @classmethod
    def of(cls, values: np.ndarray) -> "State":
        return cls(float(values.mean()), float(values.std()), float(np.diff(values).std()))


def own_changes(task: Search) -> list[Event]:
    events = []
    for column, (searched, gaps) in enumerate(zip(task.searched.T, task.gaps, strict=True)):
        each = replace(task, searches=task.searches + math.log(len(gaps) + 1))
        for start, stop in pairwise([0, *gaps, len(searched)]):
            if readings := readings_of(searched[start:stop]):
                readings = replace(readings, rows=start + readings.rows)
                events += _changes(readings, column, each)
    return events


def _changes(readings: Readings, column: int, task: Search) -> list[Event]:
    if not (cuts := cuts_in(readings, task.searches, task.needed, task.market)):
        return []
    shown, signal = task.shown[readings.rows, column], task.first + column
    bounds = np.searchsorted(readings.rows, [cut.row for cut in cuts])
    bounds += np.array([_departure(*pair) for pair in pairwise(np.split(shown, bounds))])
    cuts = [
        cut._replace(row=int(row)) for cut, row in zip(cuts, readings.rows[bounds], strict=True)
    ]
    stretches = np.split(shown, bounds)
    states = [State.of(stretch) for stretch in stretches]
    told = _ROWS_TOLD if task.market else len(shown)
    sides = [(State.of(a[-told:]), State.of(b[:told])) for a, b in pairwise(stretches)]
    least = math.sqrt(readings.grain) * shown.std()
    kinds = [what_changed(*pair, least) for pair in sides]
    measures = {
        "level": [state.level for state in states],
        "swing": [math.log(state.swing + least) for state in states],
        "steps": [math.log(state.steps + least) for state in states],
    }
    # A stock is searched against the market, and must have changed on its own account too.
    searched = [
        State.of(stretch) for stretch in np.split(task.searched[readings.rows, column], bounds)
    ]
    events = []
    for k, end, evidence in episodes(cuts, lambda k: _course(measures, kinds[k], k)):
        if not (kind := kinds[k]):
            continue
        (before, after), row = (getattr(side, kind) for side in sides[k]), cuts[k].row
        alone = getattr(searched[k + 1], kind) > getattr(searched[k], kind)
        if kind != "level" and (settles(measures[kind], k) or alone != (after > before)):
            continue
        if kind == "level" and _only_drifts(*stretches[k : k + 2]):
            continue
        event = Event("level", row, (signal,), evidence, before, after, end, cuts[k].doubt)
        events.append(event if kind == "level" else replace(event, type="volatility", measure=kind))
    return events


def _only_drifts(before: np.ndarray, after: np.ndarray) -> bool:
    """Whether the two means differ for where the signal was heading, and not for a change here."""
    count = max(2, min(len(before), len(after)) // 2)
    near = after[:count].mean() - before[-count:].mean()
    return bool(near / (after.mean() - before.mean() or 1.0) < _NEAR)


def _course(measures: dict[str, list[float]], kind: str | None, k: int) -> list[float]:
    """What cut k changed, in each stretch. A burst is over too when all is calmer than before."""
    course = measures[kind or "level"]
    if kind in ("swing", "steps") and course[k + 1] > course[k]:
        return [max(value, course[k]) for value in course]
    return course


def _departure(before: np.ndarray, after: np.ndarray) -> int:
    """The rows for which a signal only stirs, before it sets off for somewhere far away."""
    away, swing = np.abs(after - np.median(before)), before.std()
    if away.max() < _FAR * swing:
        return 0
    early = away[: min(_STIRRING, len(away) * 3 // 4)]
    return int(np.argmax(early > min(away.max() / _FAR, 3 * swing)))


def what_changed(before: State, after: State, least: float) -> str | None:
    """The field of `State` that tells the two apart best; None if they hardly differ.

    `least` is the smallest swing that the signal resolves.
    """
    swing, steps = (
        abs(math.log((getattr(after, name) + least) / (getattr(before, name) + least)))
        for name in ("swing", "steps")
    )
    move = abs(after.level - before.level) / (max(before.swing, after.swing) + least)
    if move > max(_SMALLEST_MOVE, min(1.0, 1.5 * max(swing, steps))):
        return "level"
    if max(swing, steps) < math.log(SMALLEST_RATIO):
        return None
    return "steps" if steps > 2 * swing else "swing"
