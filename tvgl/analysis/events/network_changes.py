"""Changes that are spread over many pairs, by the scan that also tests the shifts."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from tvgl.analysis.events import scan
from tvgl.analysis.events.event import Cut, Event, episodes, tail_evidence
from tvgl.analysis.events.significance import measure_stretch
from tvgl.analysis.events.ties import SMALLEST_CHANGE, correlations, fisher
from tvgl.parallel.long_work import LongWork

_RESAMPLES = (30, 375)  # The few tell whether the many are worth their time.
_HOPELESS = 2.0
_FEWEST_ROWS = 20  # on each side of a change
_NAMED = 0.3  # of the leading signal's part in the change


def network_changes(
    rows: np.ndarray,
    plain: np.ndarray,
    white: np.ndarray,
    bounds: np.ndarray,
    block: int,
    searches: float,
    needed: float,
    seed: int,
    work: LongWork,
) -> list[Event]:
    """All are (n, p): `rows` of steady scale, `plain` in their own, `white` uncorrelated."""
    products = scan.unit_products(white, bounds)
    cuts: dict[int, float] = {}
    waiting, done = [(0, len(bounds) - 1)], 0.0
    while waiting:
        start, stop = waiting.pop()
        inner = bounds[start + 1 : stop]
        allowed = (inner >= bounds[start] + _FEWEST_ROWS) & (inner <= bounds[stop] - _FEWEST_ROWS)
        if not allowed.any():
            continue
        own = scan.centred(products[start:stop, start:stop])
        # The stretches share one chance of a false alarm, by their lengths.
        share = math.log((len(bounds) - 1) / (stop - start))
        for resamples in _RESAMPLES:
            part, done = work.part(done, (1 + 2 * done) / 3), (1 + 2 * done) / 3
            stretch = measure_stretch(own, block, resamples, (seed, start, stop), part)
            contrasts = np.where(allowed, stretch.contrasts, -np.inf)
            evidence = tail_evidence(float(contrasts.max()), stretch.null) - searches - share
            if evidence < needed - _HOPELESS:
                break
        if evidence >= needed:
            cut = start + 1 + int(contrasts.argmax())
            row = scan.changing_row(rows[bounds[start] : bounds[stop]], bounds[cut] - bounds[start])
            cuts[int(bounds[start] + row)] = evidence
            waiting += [(start, cut), (cut, stop)]
    edges = [0, *sorted(cuts), len(rows)]
    states = [correlations(rows[a:b]) for a, b in pairwise(edges)]

    def along(k: int) -> list[float]:
        """Each stretch's place on the line from before cut k to after it."""
        return [float(np.vdot(state, states[k + 1] - states[k])) for state in states]

    events = []
    for k, end, evidence in episodes([Cut(row, cuts[row], 0) for row in edges[1:-1]], along):
        start, row, stop = edges[k : k + 3]
        event = _described(states[k], states[k + 1], plain[start:row], plain[row:stop])
        if abs(event.after - event.before) >= SMALLEST_CHANGE:
            events.append(replace(event, row=row, evidence=evidence, end=end, doubt=2 * bounds[1]))
    return events


def _described(was: np.ndarray, now: np.ndarray, before: np.ndarray, after: np.ndarray) -> Event:
    """Name the signals by how much worse the others predict each with the other side's network."""
    sides = [scan.shrunk_covariance(rows, min(len(before), len(after))) for rows in (before, after)]
    inverses = [np.linalg.inv(side) for side in sides]
    slopes = [inverse / np.diag(inverse)[:, None] for inverse in inverses]
    change = slopes[1] - slopes[0]
    parts = sum(
        np.log1p(np.einsum("ij,ij->i", change @ side, change) * np.diag(inverse))
        for side, inverse in zip(sides, inverses, strict=True)
    )
    chance = before.shape[1] * (1 / len(before) + 1 / len(after))
    parts = parts - min(float(np.median(parts)), chance)
    order = np.argsort(-parts)[: max(2, np.count_nonzero(parts >= _NAMED * np.max(parts)))]
    first = int(order[0])
    second = int(np.abs(fisher(now[first]) - fisher(was[first])).argmax())
    pair = first, second
    return Event("network", 0, tuple(order.tolist()), 0.0, was[pair], now[pair], pair=pair)
