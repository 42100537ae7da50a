"""What an event is, and how a change that is later undone becomes one episode."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

COLUMNS = ("time", "end", "type", "signals", "p_value", "text")
TYPES = ("level", "volatility", "comovement", "network", "tie")

_MOST_CUTS_INSIDE = 6
_NEARLY_BACK = 0.4  # of the way that a measure had gone


class Cut(NamedTuple):
    row: int  # the first of the new stretch
    evidence: float
    doubt: int  # rows by which it may be off


@dataclass(frozen=True)
class Event:
    """A change at `row`, the first of the new state, in the columns `signals`.

    `before` and `after` are the first signal's level or standard deviation in its own units, the
    factors' share of the variance, or the correlation of `pair`.
    """

    type: str
    row: int
    signals: tuple[int, ...]  # the most involved first
    evidence: float  # −log p, corrected for the search
    before: float
    after: float
    end: int | None = None  # the first row that is as before again
    doubt: int = 0  # rows by which the date may be off
    pair: tuple[int, int] | None = None  # of a tie, or the one that changed most in a network
    # Of volatility: "swing", or "steps" from row to row. Of a pair: their "moves", or their "rest".
    measure: str = ""
    shared: bool = False  # a change of volatility in the signals as a whole
    weight: float = 0.0  # the evidence of all the tests that saw it: it ranks those beyond doubt


def event_table(index: pd.Index, events: Sequence[tuple]) -> pd.DataFrame:
    """The public form of a list of events, whose time and end are given as places in `index`."""
    table = pd.DataFrame(list(events), columns=list(COLUMNS), dtype=object)
    ended = table["end"].notna()
    return table.assign(
        time=index[table["time"].to_numpy(int)],
        end=pd.Series(index[table["end"].where(ended, 0).to_numpy(int)]).where(ended),
        p_value=table["p_value"].astype(float),
    )


def episodes(
    cuts: Sequence[Cut], states: Callable[[int], Sequence[float]]
) -> list[tuple[int, int | None, float]]:
    """Each change's place in `cuts`, the row at which it is undone, if it is, and its evidence.

    `states(k)` is what cut k changed, measured in each of the stretches around the cuts. Brief
    episodes are paired first, or the calm between two of them would pass for one.
    """
    found = []
    for first in range(len(cuts)):
        state = states(first)
        away = [abs(value - state[first]) for value in state[first + 1 :][: _MOST_CUTS_INSIDE + 2]]
        for ahead in range(1, len(away)):
            if away[ahead] < min(_NEARLY_BACK * max(away[:ahead]), away[0]):
                found.append((cuts[first + ahead].row - cuts[first].row, first, first + ahead))
                break
    ends: dict[int, int] = {}
    taken: set[int] = set()
    for _, first, last in sorted(found):
        inside = set(range(first + 1, last))
        crosses = any((start in inside) != (stop in inside) for start, stop in ends.items())
        if not crosses and not taken & {first, last}:
            ends[first] = last
            taken |= {first, last}
    return [
        (k, cuts[ends[k]].row, max(cut.evidence, cuts[ends[k]].evidence))
        if k in ends
        else (k, None, cut.evidence)
        for k, cut in enumerate(cuts)
        if k in ends or k not in taken
    ]


def settles(swings: Sequence[float], k: int) -> bool:
    """Whether cut k is only the dying down of what an earlier change stirred up.

    `swings` are the logs of the stretches' swings. A fall to well below all of them is news.
    """
    calmest = min(swings[: k + 1])
    return swings[k + 1] < swings[k] and swings[k + 1] > calmest - (swings[k] - calmest) / 2


def tail_evidence(contrast: float, null: np.ndarray) -> float:
    """−log p: by counting, and beyond the resamples' reach by the exponential tail of a maximum."""
    if not np.isfinite(contrast):
        return 0.0
    tail = np.sort(null)[-len(null) // 5 :].astype(float)
    if contrast <= tail[0]:
        return -math.log(np.mean(null >= contrast))
    return math.log(5) + (contrast - tail[0]) / max(float(np.mean(tail - tail[0])), 0.5)
