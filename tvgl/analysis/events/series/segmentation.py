"""Where one signal changes: propose many cuts, then drop those that the full model can do without.

A cut's evidence is the log of the odds by which two stretches explain its rows better than one,
after each has paid for its parameters and the cut for the places that were searched. By Markov's
inequality, chance gives odds of k at most once in k, so exp(−evidence) serves as a p-value.
"""

import math
from bisect import bisect, insort
from functools import cache
from itertools import pairwise

import numpy as np

from tvgl.analysis.events.event import Cut
from tvgl.analysis.events.series.readings import Readings
from tvgl.analysis.events.series.stretch_cost import (
    SHORTEST,
    best_split,
    best_splits,
    full_cost,
    plain_cost,
    running_sums,
)

_PROPOSED = 14.0  # the fall in plain cost at which a cut is worth judging


def cuts_in(readings: Readings, searches: float, needed: float) -> list[Cut]:
    """In order of time, with their evidence after paying for exp(`searches`) searches."""
    values, rows, grain = readings.values, readings.rows, readings.grain
    found = _segment(values, grain, needed + searches)
    bounds, pace = [0, *found, len(rows)], (rows[-1] - rows[0]) / (len(rows) - 1)
    return [
        Cut(int(rows[cut]), odds - searches, int(pace * _doubt(values, bounds[k : k + 3], grain)))
        for k, (cut, odds) in enumerate(found.items())
    ]


def _segment(values: np.ndarray, grain: float, needed: float) -> dict[int, float]:
    """The rows that start a new stretch, each with its evidence, which is at least `needed`."""
    count = len(values)
    sums = running_sums(values)
    search = math.log(count / SHORTEST)

    @cache
    def cost(start: int, stop: int) -> float:
        return full_cost(values[start:stop], grain, math.log(count))

    def evidence(*bounds: int) -> float:
        apart = sum(cost(*stretch) for stretch in pairwise(bounds))
        return (cost(bounds[0], bounds[-1]) - apart) / 2 - search * (len(bounds) - 2)

    bounds = _proposals(sums, grain)
    for bar in (-search, needed / 2, needed):
        while True:
            for k in range(1, len(bounds) - 1):
                start, cut, stop = bounds[k - 1 : k + 2]
                moved = best_split(sums, start, stop, grain)[0]
                if evidence(start, moved, stop) > evidence(start, cut, stop):
                    bounds[k] = moved
            scores = [evidence(*bounds[k - 1 : k + 2]) for k in range(1, len(bounds) - 1)]
            if not (weak := _weakest(scores, bar)):
                # The two ends of a brief oddity vouch for each other, so judge them as one too.
                pairs = [evidence(*bounds[k - 1 : k + 3]) for k in range(1, len(bounds) - 2)]
                weak = {
                    j
                    for k in _weakest(pairs, bar)
                    for j in (k, k + 1)
                    if scores[j] == min(scores[k : k + 2])
                }
            if not weak:
                break
            bounds = [row for k, row in enumerate(bounds) if k - 1 not in weak]
    return {
        row: min([scores[k], *pairs[max(k - 1, 0) : k + 1]]) for k, row in enumerate(bounds[1:-1])
    }


def _proposals(sums: np.ndarray, grain: float) -> list[int]:
    """The best cuts of overlapping windows of all sizes, the largest gains first."""
    count = len(sums) - 1
    windows = []
    for level in range(max(1, int(math.log2(count / (3 * SHORTEST))) + 1)):
        edges = np.linspace(0, count, 2 ** (level + 1) + 1).round().astype(np.int64)
        windows.append(np.column_stack([edges[:-2], edges[2:]]))
    spans = np.concatenate(windows)
    rows, gains = best_splits(sums, spans, grain).T
    bounds = [0, count]
    for k in np.argsort(-gains)[: np.count_nonzero(gains > _PROPOSED)]:
        place = bisect(bounds, rows[k])
        start, stop = max(spans[k, 0], bounds[place - 1]), min(spans[k, 1], bounds[place])
        if stop - start >= 2 * SHORTEST:
            row, gain = best_split(sums, start, stop, grain)
            if gain > _PROPOSED:
                insort(bounds, row)
    return bounds


def _weakest(scores: list[float], bar: float) -> set[int]:
    """Cuts under the bar to drop at once: no two neighbours, since each may gain by the other."""
    dropped: set[int] = set()
    for k in np.argsort(scores).tolist():
        if scores[k] >= bar:
            break
        weaker = [j for j in (k - 1, k + 1) if 0 <= j < len(scores) and scores[j] < scores[k]]
        if len(weaker) < 2 and not dropped & {k - 1, k + 1} and not (weaker and scores[k] > 0):
            dropped.add(k)
    return dropped


def _doubt(values: np.ndarray, bounds: list[int], grain: float) -> int:
    """How far the cut could be moved at little cost: a few rows for a jump, many for a drift."""
    start, cut, stop = bounds
    sums, cut, stop = running_sums(values[start:stop]), cut - start, stop - start

    def cost(row: int) -> float:
        return plain_cost(sums, 0, row, grain) + plain_cost(sums, row, stop, grain)

    moves = np.unique(np.geomspace(1, stop, 40).astype(int)).tolist()
    rows = [row for move in moves for row in (cut - move, cut + move)]
    enough = cost(cut) + _PROPOSED
    near = (row for row in rows if SHORTEST <= row <= stop - SHORTEST and cost(row) < enough)
    return max((abs(row - cut) for row in near), default=0)
