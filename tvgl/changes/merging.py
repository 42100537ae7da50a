"""One happening is one event, however many signals it touched and however many scores saw it.

The rule: go down the changes, the surest first, and among the sure by rank. One that
cannot be told apart in time from the start or the end of an event so far, and that the event can
account for, is part of it. The event keeps its own sentence and p-value.
"""

import math
from dataclasses import replace

import numpy as np

from tvgl.changes.change import STRUCTURAL, SURE, Change, Rank

_NAMED = -math.log(0.05)  # the evidence from which a part adds its signals to an event
_BESIDE_A_NETWORK = 3  # times the doubt
_TOGETHER = 6  # rows apart at which even two sharp changes are one


def merged(changes: list[Change], is_market: bool) -> list[Change]:
    """The events: the sure by size, and then the others by p-value."""
    events: list[Change] = []
    dates = np.full((len(changes), 4), -np.inf)  # each event's row, end, doubt, and if a network's
    for change in sorted(changes, key=lambda c: (-min(c.evidence, SURE), -c.rank, -c.evidence)):
        known = dates[: len(events)]
        # Beside a change of the whole network, a pair's is most likely that one, dated badly.
        doubt = change.doubt * np.where(known[:, 3:] * bool(change.pair), _BESIDE_A_NETWORK, 1)
        # A vague date claims no sharp one.
        shared = np.minimum(known[:, 2:3], change.doubt + _TOGETHER)
        near = np.abs(known[:, :2] - change.row) <= _TOGETHER + doubt + shared
        near[:, 1] &= change.end is None  # An episode that starts as another ends is new.
        candidates = np.flatnonzero(near.any(axis=1)).tolist()
        k = next((k for k in candidates if _accounts_for(events[k], change, is_market)), None)
        if k is None:
            is_network = change.rank == Rank.NETWORK
            dates[len(events)] = change.row, change.end or -np.inf, change.doubt, is_network
            events.append(change)
        elif change.evidence >= _NAMED:
            event = events[k]
            alike = event.type == "network" if change.pair else near[k, 0] and not event.pair
            named = change.signals if alike else ()
            signals = tuple(dict.fromkeys(event.signals + named))
            events[k] = replace(event, signals=signals, parts=(*event.parts, change))
    return sorted(events, key=lambda event: (-min(event.evidence, SURE), -event.size))


def _accounts_for(event: Change, change: Change, is_market: bool) -> bool:
    if change.source == event.source:  # Its own score has told the two apart.
        return False
    shares_a_signal = bool(set(change.signals) & set(event.signals))
    is_broad = event.rank in (Rank.NETWORK, Rank.SHARED) and event.node is None
    if not is_market:  # The sensors of one machine move each other, in every way.
        return shares_a_signal or is_broad or "tie" not in (event.type, change.type)
    # A market's model has taken each kind out of the others, and companies go their own ways.
    if (event.type in STRUCTURAL) != (change.type in STRUCTURAL):
        return False
    if "factors" in (event.measure, change.measure):
        return (event.left, event.joined) == (change.left, change.joined)
    return shares_a_signal or (is_broad and change.type != "tie")
