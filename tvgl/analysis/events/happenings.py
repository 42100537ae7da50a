"""One happening is one event, however many signals it touched and however many tests saw it."""

import math
from bisect import bisect
from dataclasses import replace

import numpy as np

from tvgl.analysis.events.event import Event
from tvgl.analysis.events.ties import correlations, fisher

_TOGETHER = 6  # rows apart at which even two sharp changes are one
_MOST_DOUBT = 0.03  # of the run
_RECENT = 20  # earlier events that one is held against
_FAINT = 7.0  # evidence
_BRIEF = 100  # rows
_LOUD = 3.0  # times as volatile: more than a change of network brings about
_MOSTLY, _HARDLY = 0.6, 0.05  # one pair's share of a change of network
_ALONE = 3.0  # times the other pairs' changes: such a tie is a happening of its own
_JOINT = ("network", "tie")


def happenings(
    events: list[Event], values: np.ndarray, rows: np.ndarray, apart: bool
) -> list[Event]:
    """`values` are (n, p) in their own units, and `rows` those in which the ties were found.

    With `apart`, changes of network and ties are never folded into the other types.
    """
    joint = _ties_or_network([event for event in events if event.type in _JOINT], rows)
    others = [event for event in events if event.type not in _JOINT]
    groups = _grouped(others if apart else others + joint, int(_MOST_DOUBT * len(values)))
    found = [_as_one(group) for group in groups]
    if apart:
        found = [_witnessed(event, joint) for event in found] + [_as_one([e]) for e in joint]
    return _without_aftermath(found, values)


def _witnessed(event: Event, joint: list[Event]) -> Event:
    """A storm that changes the network as it breaks is at least as certain as that change."""
    seen = (e for e in joint if e.type == "network" and _near(e, event.row, event.doubt))
    evidence = max([event.evidence, *(e.evidence for e in seen if event.shared)])
    return replace(event, evidence=evidence)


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
            whole, largest = max(excess.sum(), excess.max()), np.sort(excess, axis=None)[-10:]
            tenth, third = largest[0], largest[-3]
            for tie in [tie for tie in ties if _near(tie, row, network.doubt)]:
                part = excess[tie.signals]
                if part > _MOSTLY * whole:
                    explained |= row == network.row
                elif part > _ALONE * third and tie.evidence > _ALONE * network.evidence:
                    continue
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


def _grouped(events: list[Event], most_doubt: int) -> list[list[Event]]:
    """Changes that follow each other closely, as when a fault spreads from signal to signal."""
    groups: list[list[Event]] = []
    # The faint come late, lest one chain two happenings together. Ties need their signals' group.
    for event in sorted(events, key=lambda e: (e.type == "tie", e.evidence < _FAINT, e.row)):
        event = replace(event, doubt=min(event.doubt, most_doubt))
        place = bisect(groups, event.row, key=lambda group: group[0].row)
        around = groups[max(place - _RECENT, 0) : place + _RECENT]
        if fitting := [group for group in around if _belongs(event, group)]:
            min(fitting, key=lambda group: min(abs(e.row - event.row) for e in group)).append(event)
        else:
            groups.insert(place, [event])
    return [sorted(group, key=lambda e: (not e.shared, -e.evidence)) for group in groups]


def _belongs(event: Event, group: list[Event]) -> bool:
    if event.type == "tie" and not any(set(event.signals) & set(e.signals) for e in group):
        return False
    if group[0].type == "tie" and not set(event.signals) & set(group[0].signals):
        return False
    if any(e.signals == event.signals and abs(event.row - e.row) > 3 * _TOGETHER for e in group):
        return False
    return any(_near(event, other.row, other.doubt) for other in group)


def _without_aftermath(events: list[Event], values: np.ndarray) -> list[Event]:
    """Leave out what only ends, or comes in the midst of, an earlier and clearer event."""
    kept: list[Event] = []
    for event in sorted(events, key=lambda event: event.row):
        clearer = [e for e in kept[-_RECENT:] if e.weight > event.weight and event.end is None]
        if not any(_follows(event, earlier, values) for earlier in clearer):
            kept.append(event)
    return kept


def _follows(event: Event, earlier: Event, values: np.ndarray) -> bool:
    shared = set(event.signals[:2]) & set(earlier.signals)
    if earlier.end and shared and event.type not in _JOINT:
        brief = earlier.end - earlier.row <= _BRIEF
        if _near(event, earlier.end, earlier.doubt) or (brief and event.row < earlier.end):
            return True
    if event.type != "volatility" or event.after > event.before or len(earlier.signals) < 2:
        return False
    # The signal was as calm before: the earlier event had stirred it up, too gently to be seen.
    past = values[max(0, 2 * earlier.row - event.row) : earlier.row, event.signals[0]]
    past = past[np.isfinite(past)]
    if len(past) < 3:
        return False
    calm = np.std(np.diff(past) if event.measure == "steps" else past)
    return bool(calm < math.sqrt(event.before * event.after))


def _as_one(group: list[Event]) -> Event:
    own = [e for e in group if e.type not in _JOINT and not e.shared]
    joint = [event for event in group if event.type in _JOINT]
    lead = group[0]
    if own and (not lead.shared or len(lead.signals) <= len(own)):
        # Of the clear ones, a change of level says the most, and one with an end says more.
        clear = (event for event in own if event.evidence >= own[0].evidence / 2)
        lead = max(clear, key=lambda event: (event.type == "level", event.end is not None))
    if joint:
        plain = [event for event in group if event not in joint and _is_plain(event)]
        lead = joint[0] if not plain else lead if lead in plain else plain[0]
    signals = lead.signals
    if lead.type != "tie":
        named = (event.signals for event in (lead, *own))
        signals = tuple(dict.fromkeys(signal for some in named for signal in some))
    evidence = [event.evidence for event in group]
    weight = sum(e.evidence * (len(e.signals) if e.shared else 1) for e in group)
    row = min(e.row for e in group if e.evidence >= lead.evidence / 2) if own else lead.row
    return replace(
        lead,
        row=row if lead in own else lead.row,
        signals=signals,
        evidence=max(evidence),
        weight=weight,
    )


def _is_plain(event: Event) -> bool:
    """Whether this is too large to be a side effect of a change of network."""
    if event.type != "volatility" or event.shared:
        return True
    return abs(math.log((event.after + 1e-300) / (event.before + 1e-300))) > math.log(_LOUD)
