"""Where one signal changes: propose many cuts, then drop those that the full model can do without.

A cut's evidence is the log of the odds by which two stretches explain its rows better than one,
after each has paid for its parameters and the cut for the places that were searched. By Markov's
inequality, chance gives odds of k at most once in k, so exp(−evidence) serves as a p-value.
"""

import math
from bisect import bisect, insort
from collections.abc import Callable
from functools import cache
from itertools import pairwise

import numpy as np

from tvgl.analysis.events.event import Cut
from tvgl.analysis.events.series.gradual_steps import gradual_steps
from tvgl.analysis.events.series.readings import Readings
from tvgl.analysis.events.series.stretch_cost import (
    SHORTEST,
    best_split,
    best_splits,
    best_step,
    full_cost,
    running_sums,
)

_PROPOSED = 18.0  # the fall in plain cost at which a cut is worth judging; more in long series
_AS_GOOD = 6.0  # the evidence that a cut may lose by a move, and still be as likely there
_MOVES = (0, *(sign * move for move in (1, 2, 4, 7, 12, 20, 35, 60) for sign in (-1, 1)))
_FEWEST_PRICED = 1_000  # In a short series BIC is too cheap: a slow swing would pass for a step.
_JUDGED = 2_000  # rows on each side by which a cut's place is judged


def cuts_in(readings: Readings, searches: float, needed: float, market: bool) -> list[Cut]:
    """Those with the evidence `needed`, after paying for exp(`searches`) searches like this."""
    values, rows, grain = readings.values, readings.rows, readings.grain
    sums, search = running_sums(values), math.log(len(values) / SHORTEST)
    price = math.log(max(len(values), _FEWEST_PRICED))
    clustering = 0.0 if market else 4 * price  # Of returns it is expected.

    @cache
    def cost(start: int, stop: int) -> float:
        return full_cost(values[start:stop], grain, price, clustering)

    def evidence(*bounds: int) -> float:
        """For all the inner bounds together."""
        apart = sum(cost(*stretch) for stretch in pairwise(bounds))
        return (cost(bounds[0], bounds[-1]) - apart) / 2 - search * (len(bounds) - 2) - searches

    @cache
    def moved(start: int, cut: int, stop: int) -> int:
        places = cut, best_split(sums, start, stop, grain)[0], best_step(values[start:stop]) + start
        allowed = (row for row in places if start + SHORTEST <= row <= stop - SHORTEST)
        return max(allowed, key=lambda row: evidence(start, row, stop))

    bounds = _proposals(sums, grain, _PROPOSED + 3 * (price - math.log(_FEWEST_PRICED)))
    for bar in (-search - searches, (needed - searches) / 2, needed):
        while True:
            for k in range(1, len(bounds) - 1):
                bounds[k] = moved(*bounds[k - 1 : k + 2])
            alone = [evidence(*bounds[k : k + 3]) for k in range(len(bounds) - 2)]
            if not (weak := _weakest(alone, bar)):
                # The two ends of a brief oddity vouch for each other, so judge them as one too.
                pairs = [evidence(*bounds[k : k + 4]) for k in range(len(bounds) - 3)]
                weak = {k + (alone[k + 1] < alone[k]) for k in _weakest(pairs, bar)}
            if not weak:
                break
            bounds = [row for k, row in enumerate(bounds) if k - 1 not in weak]
    cuts = []
    for k, score in enumerate(alone):
        bounds[k + 1], early, late = _placed(evidence, *bounds[k : k + 3])
        least = min([score, *pairs[max(k - 1, 0) : k + 1]])
        cuts.append(Cut(int(rows[bounds[k + 1]]), least, int(rows[late] - rows[early]) // 2))
    pace = (rows[-1] - rows[0]) / (len(rows) - 1)
    for start, stop in pairwise(bounds):
        paid = searches + math.log(len(values) / (stop - start))
        for row, score, doubt in gradual_steps(values[start:stop], grain, paid, needed):
            cuts.append(Cut(int(rows[start + row]), score, int(doubt * pace)))
    return sorted(cuts)


def _placed(
    evidence: Callable[..., float], start: int, cut: int, stop: int
) -> tuple[int, int, int]:
    """The best row for a cut, and the first and last that are about as good."""
    start, stop = max(start, cut - _JUDGED), min(stop, cut + _JUDGED)
    tried: dict[int, float] = {}
    for _ in range(2):
        for row in (cut + move for move in _MOVES):
            if start + SHORTEST <= row <= stop - SHORTEST:
                tried[row] = evidence(start, row, stop)
        cut = max(tried, key=tried.__getitem__)
    likely = [row for row, score in tried.items() if score > tried[cut] - _AS_GOOD]
    return cut, min(likely), max(likely)


def _proposals(sums: np.ndarray, grain: float, least: float) -> list[int]:
    """The best cuts of overlapping windows of all sizes, the largest gains first."""
    count = len(sums) - 1
    windows = []
    for level in range(max(1, int(math.log2(count / (3 * SHORTEST))) + 1)):
        edges = np.linspace(0, count, 2 ** (level + 1) + 1).round().astype(np.int64)
        windows.append(np.column_stack([edges[:-2], edges[2:]]))
    spans = np.concatenate(windows)
    rows, gains = best_splits(sums, spans, grain).T
    bounds = [0, count]
    for k in np.argsort(-gains)[: np.count_nonzero(gains > least)]:
        place = bisect(bounds, rows[k])
        start, stop = max(spans[k, 0], bounds[place - 1]), min(spans[k, 1], bounds[place])
        if stop - start >= 2 * SHORTEST:
            row, gain = best_split(sums, start, stop, grain)
            if gain > least:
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
