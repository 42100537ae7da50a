"""The one search: seeded binary segmentation proposes cuts, and backward elimination tests them.

Each cut is tested between its neighbours alone, so changes that recur do not hide each other. The
search runs at one lenient level, which a user's `alpha` only filters.
"""

import math
from bisect import bisect, insort
from collections.abc import Callable
from functools import cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tvgl.changes.scores.base import Score

LENIENT = -math.log(0.2)
_GRID = 64  # rows that are tried at a time
_AS_LIKELY = 14.0  # Siegmund's 99.8% set for a date: a contrast within this of the best


class Place(NamedTuple):
    row: int
    contrast: float
    doubt: int  # rows by which it may be off


class Segmentation(NamedTuple):
    bounds: list[int]  # the cuts, between 0 and the number of rows
    evidence: list[float]  # −log p of each cut, corrected for the places and scores searched
    best: Callable[[int, int], Place]  # the likeliest cut of any stretch


def search(score: Score) -> Segmentation:
    best = cache(partial(_best_cut, score))
    bounds, paid = _proposals(score, best), score.price_of_search
    while cuts := range(1, len(bounds) - 1):
        alone, between = np.full((2, len(cuts)), -np.inf)
        for k in cuts:
            bounds[k] = _moved(score, best, *bounds[k - 1 : k + 2])
        contrasts = [best(bounds[k - 1], bounds[k + 1]).contrast for k in cuts]
        for k in (k for k in cuts if contrasts[k - 1] > score.bar):
            alone[k - 1] = score.evidence_alone(bounds, k) - paid
            between[k - 1] = score.evidence(bounds, k) - paid
        if not (weak := _weakest(np.maximum(alone, between), contrasts)):
            between -= [between[k - 1] > alone[k - 1] and _reliance(score, bounds, k) for k in cuts]
            if not (weak := _weakest(np.maximum(alone, between), contrasts)):
                return Segmentation(bounds, np.maximum(alone, between).tolist(), best)
        bounds = [row for k, row in enumerate(bounds) if k - 1 not in weak]
    return Segmentation(bounds, [], best)


def by_rank(evidence: np.ndarray, power: float = 1.0) -> np.ndarray:
    """Benjamini and Hochberg's allowance, stepping down: the k-th surest cut pays a k-th."""
    order, adjusted = np.argsort(-evidence), np.empty(len(evidence))
    allowed = evidence[order] + power * np.log(np.arange(1, len(order) + 1))
    adjusted[order] = np.minimum.accumulate(allowed)
    return adjusted


def _proposals(score: Score, best: Callable[[int, int], Place]) -> list[int]:
    bounds = [0, score.count]
    for start, stop in score.intervals().tolist():
        holds_no_cut = bisect(bounds, start) == bisect(bounds, stop - 1)
        if holds_no_cut and best(start, stop).contrast > score.bar:
            insort(bounds, best(start, stop).row)
    waiting = list(pairwise(bounds)) if len(bounds) > 2 else []
    for start, stop in waiting:
        if (place := best(start, stop)).contrast > score.bar:
            insort(bounds, place.row)
            waiting += [(start, place.row), (place.row, stop)]
    return bounds


def _best_cut(score: Score, start: int, stop: int) -> Place:
    """On ever finer grids."""
    first, last, doubt = start + score.shortest, stop - score.shortest, 0
    if last < first:
        return Place(0, -math.inf, 0)
    while True:
        stride = (last - first) // _GRID + 1
        rows = np.arange(first, last + 1, stride)
        contrasts = score.contrasts(start, rows, stop)
        best = int(contrasts.argmax())
        row, contrast = first + stride * best, float(contrasts[best])
        likely = (contrasts >= contrast - _AS_LIKELY).nonzero()[0]
        doubt = max(doubt, stride * max(best - int(likely[0]), int(likely[-1]) - best))
        if stride == 1:
            return Place(row, contrast, doubt)
        first, last = max(first, row - 2 * stride), min(last, row + 2 * stride)


def _moved(score: Score, best: Callable[[int, int], Place], start: int, row: int, stop: int) -> int:
    """The likeliest row between its neighbours, unless that is another and a weaker change."""

    def evidence(cut: int) -> float:
        bounds = sorted({0, start, cut, stop, score.count})
        return max(
            test(bounds, bounds.index(cut)) for test in (score.evidence, score.evidence_alone)
        )

    if (place := best(start, stop)).contrast <= score.bar:
        return row
    other = place.row
    return other if abs(other - row) <= score.shortest else max(other, row, key=evidence)


def _reliance(score: Score, bounds: list[int], k: int) -> float:
    """The two ends of a brief oddity vouch for each other: a cut pays what a neighbour cannot."""
    others, paid = bounds[:k] + bounds[k + 1 :], score.price_of_search
    neighbours = (score.evidence(others, j) for j in (k - 1, k) if 0 < j < len(others) - 1)
    return paid - max(min([paid, *neighbours]), 0.0)


def _weakest(evidence: np.ndarray, contrasts: list[float]) -> set[int]:
    """Failing cuts that are weaker than their neighbours, which may gain once these are gone.

    Among many sure cuts a doubtful one is likely real, and would spoil their tests if it went. So
    it gets the allowance twice over to stay, and once to be listed.
    """
    end = math.inf, math.inf, 0
    padded = [end, *zip(evidence.tolist(), contrasts, range(len(evidence)), strict=True), end]
    failing = np.flatnonzero(by_rank(evidence, 2.0) < LENIENT).tolist()
    return {k for k in failing if padded[k + 1] < min(padded[k], padded[k + 2])}
