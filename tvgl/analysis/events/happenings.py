"""One happening is one event, however many signals it touched and however many tests saw it."""

import math
from dataclasses import replace

import numpy as np

from tvgl.analysis.events.event import Event
from tvgl.analysis.events.ties import correlations, fisher

_TOGETHER = 6  # rows apart at which even two sharp changes are one
_MOST_DOUBT = 0.03  # of the run
_LOUD = 3.0  # times as volatile: more than a change of network brings about
_MOSTLY, _HARDLY = 0.6, 0.05  # one pair's share of a change of network
_JOINT = ("network", "tie")


def happenings(events: list[Event], rows: np.ndarray, apart: bool) -> list[Event]:
    """With `apart`, changes of network and ties are never folded into the other types."""
    reach = max(_TOGETHER, int(_MOST_DOUBT * len(rows)))
    events = [replace(event, doubt=min(event.doubt, reach)) for event in events]
    joint = _ties_or_network([event for event in events if event.type in _JOINT], rows)
    others = [event for event in events if event.type not in _JOINT]
    return (
        _merged(others) + [_as_one([event]) for event in joint]
        if apart
        else _merged(others + joint)
    )


def _near(event: Event, row: int, doubt: int) -> bool:
    return abs(event.row - row) <= _TOGETHER + event.doubt + doubt


def _ties_or_network(events: list[Event], rows: np.ndarray) -> list[Event]:
    """A strong tie shows in the network's test, and a new network in many pairs' tests."""
    ties = sorted((e for e in events if e.type == "tie"), key=lambda tie: -tie.evidence)
    networks = [event for event in events if event.type == "network"]
    edges = sorted({0, len(rows), *(row for e in networks for row in (e.row, e.end or 0))})
    kept = []
    for network in networks:
        explained = False
        for row in filter(None, (network.row, network.end)):
            place = edges.index(row)
            before, after = rows[edges[place - 1] : row], rows[row : edges[place + 1]]
            squares = (fisher(correlations(after)) - fisher(correlations(before))) ** 2
            excess = np.triu(squares - 1 / len(before) - 1 / len(after), 1)
            whole, tenth = max(excess.sum(), excess.max()), np.sort(excess, axis=None)[-10:][0]
            for tie in [tie for tie in ties if _near(tie, row, network.doubt)]:
                part = excess[tie.signals]
                if part > _MOSTLY * whole:
                    explained |= row == network.row
                elif part > _HARDLY * whole or part < 1.5 * tenth:
                    ties.remove(tie)
        if not explained:
            kept.append(network)
    while ties:
        lead = ties.pop(0)
        kin = [
            tie
            for tie in ties
            if set(tie.signals) & set(lead.signals) and _near(tie, lead.row, lead.doubt)
        ]
        ties = [tie for tie in ties if tie not in kin]
        if len(kin) >= 2 and kin[1].evidence > lead.evidence / 2:
            named = [signal for tie in (lead, *kin) for signal in tie.signals]
            order = sorted(dict.fromkeys(named), key=lambda signal: -named.count(signal))
            lead = replace(lead, type="network", signals=tuple(order))
        kept.append(lead)
    return kept


def _merged(events: list[Event]) -> list[Event]:
    groups: list[list[Event]] = []
    for event in sorted(events, key=lambda event: (event.measure != "all", -event.evidence)):
        if group := next((group for group in groups if _belongs(event, group)), None):
            group.append(event)
        else:
            groups.append([event])
    return [_as_one(group) for group in groups]


def _belongs(event: Event, group: list[Event]) -> bool:
    lead = group[0]
    if event.type == "tie" and not any(set(event.signals) & set(e.signals) for e in group):
        return False
    if any(e.signals == event.signals and abs(e.row - event.row) > 3 * _TOGETHER for e in group):
        return False
    if _near(event, lead.row, lead.doubt):
        return True
    return event.end is None and lead.end is not None and _near(event, lead.end, lead.doubt)


def _as_one(group: list[Event]) -> Event:
    starting = [event for event in group if _near(event, group[0].row, group[0].doubt)]
    own = [e for e in starting if e.type not in _JOINT and e.measure != "all"]
    joint = [event for event in starting if event.type in _JOINT]
    lead = starting[0]
    if own and (lead.measure != "all" or len(lead.signals) <= len(own)):
        lead = own[0]
    if joint:
        plain = [event for event in starting if event not in joint and _is_plain(event)]
        lead = joint[0] if not plain else lead if lead in plain else plain[0]
    signals = lead.signals
    if lead.type != "tie":
        named = (event.signals for event in (lead, *own))
        signals = tuple(dict.fromkeys(signal for some in named for signal in some))
    evidence = [event.evidence for event in starting]
    weight = sum(e.evidence * (len(e.signals) if e.measure == "all" else 1) for e in starting)
    return replace(lead, signals=signals, evidence=max(evidence), weight=weight)


def _is_plain(event: Event) -> bool:
    """Whether this is too large to be a side effect of a change of network."""
    if event.type != "volatility" or event.measure == "all":
        return True
    return abs(math.log((event.after + 1e-300) / (event.before + 1e-300))) > math.log(_LOUD)
