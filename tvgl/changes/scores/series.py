"""A change in one series, tested by the Bayes factor against the null model.

BIC gives the factor. By Markov's inequality chance gives a factor of k at most once in k, so its
inverse serves as a p-value.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tvgl.changes.correlations import cuts_of
from tvgl.changes.null_model import stretch_cost
from tvgl.changes.scores.base import Score, likeliest, seeded_windows
from tvgl.data.prepare.ranks import quantile
from tvgl.engine.jit import kernel

SMALLEST_RATIO = 1.25  # of two swings: with enough rows any difference is certain
_FEWEST_PRICED = 1_000  # In a short series BIC is too cheap: a slow swing would pass for a step.
_CONTEXT, _CONTEXT_RATIO = (1_000, 25_000), 10  # rows on a side of a cut; and times the other side
_NO_DRIVERS = np.empty((0, 0))


class Stretch(NamedTuple):
    size: int
    mean: float
    variance: float
    step: float  # the mean, from one value to the next
    step_variance: float
    slope: float


class SeriesScore(Score):
    """`values` are NaN where missing, and have no past at `restarts`."""

    shortest = 8
    stormy = False  # whether loud spells are its nature, as they are of returns

    def __init__(
        self,
        values: np.ndarray,
        restarts: np.ndarray,
        rhythm: np.ndarray,
        grain: float,
        searches: float,
    ) -> None:
        seen = np.isfinite(values)
        self.count, self.searches, self.grain = len(values), searches, grain
        self.price = math.log(max(self.count, _FEWEST_PRICED))
        self.bar = 3 * math.log(min(self.count, 2 * _FEWEST_PRICED))
        self.rows, self.places = np.flatnonzero(seen), np.append(0, np.cumsum(seen))
        self.values, self.rhythm = values[seen] - values[seen].mean(), rhythm[seen]
        self.restarts = np.diff(np.cumsum(restarts)[seen], prepend=-1) > 0
        self.shortest = round(self.shortest * quantile(np.diff(self.rows), 0.5))
        self.sums = _running_sums(self.values)
        self._known: dict[tuple, float] = {}

    def intervals(self) -> np.ndarray:
        windows = seeded_windows(self.count, self.shortest)
        contrasts = _contrasts(self.sums, self.places, windows, self.grain)
        return likeliest(windows, contrasts, self.bar / 2)

    def contrasts(self, start: int, rows: np.ndarray, stop: int) -> np.ndarray:
        return _contrasts(self.sums, self.places, cuts_of(start, rows, stop), self.grain)

    def stretches(self, bounds: Sequence[int]) -> list[Stretch]:
        places = pairwise(self.places[row] for row in bounds)
        return [Stretch(*_moments(self.sums, start, stop)) for start, stop in places]

    def cost(self, start: int, stop: int, change: str = "", row: int = 0) -> float:
        """Of a stretch, once a "level", "swing" or "slope" that changes at `row` is undone."""
        if (key := (start, stop, change, row)) not in self._known:
            part = slice(self.places[start], self.places[stop])
            values, scale = self.values[part], self.rhythm[part]
            cut, shift = self.places[row] - part.start, 0.0
            if change:
                values, scale = values.copy(), scale.copy()
                before, after = self.stretches((start, row, stop))
            if change == "level":
                values[cut:] -= (shift := after.mean - before.mean)
            elif change == "swing":
                was, now = (side.step_variance + side.step**2 for side in (before, after))
                scale[cut:] *= math.sqrt((now + 2 * self.grain) / (was + 2 * self.grain))
            elif change == "slope":
                values[cut:] -= (after.slope - before.slope) * np.arange(after.size)
            drivers = self.drivers(part, cut, shift)
            cost = stretch_cost(
                values, self.restarts[part], scale, drivers, self.grain, self.price, self.stormy
            )
            self._known[key] = cost + bool(change) * self.price
        return self._known[key]

    def drivers(self, part: slice, cut: int, shift: float) -> np.ndarray:
        return _NO_DRIVERS

    def bayes_factor(self, start: int, row: int, stop: int, change: str, *others: str) -> float:
        """The log odds for `change`, against none or only one of the `others`."""
        first, cut, last = self.places[start], self.places[row], self.places[stop]
        if min(cut - first, last - cut) < SeriesScore.shortest // 2:
            return -math.inf
        # Far more rows on one side than on the other would cost time and tell no more.
        reach = min(max(_CONTEXT_RATIO * min(row - start, stop - row), _CONTEXT[0]), _CONTEXT[1])
        start, stop = max(start, row - reach), min(stop, row + reach)
        apart = self.cost(start, row) + self.cost(row, stop)
        changed = min(apart, self.cost(start, stop, change, row))
        unchanged = self.cost(start, stop)
        if unchanged > changed:
            unchanged = min([unchanged, *(self.cost(start, stop, each, row) for each in others)])
        return (unchanged - changed) / 2


@kernel
def _running_sums(values: np.ndarray) -> np.ndarray:
    """(n + 1, 4) of the values, their squares, and their products with the last and with time."""
    sums = np.zeros((len(values) + 1, 4))
    for row, value in enumerate(values):
        terms = value, value * value, value * values[row - 1] if row else 0.0, value * row
        for k in range(4):
            sums[row + 1, k] = sums[row, k] + terms[k]
    return sums


@kernel
def _moments(sums: np.ndarray, start: int, stop: int) -> tuple:
    """The fields of `Stretch`."""
    count, total = stop - start, sums[stop, 0] - sums[start, 0]
    if count < 2:
        return count, total / count, 0.0, 0.0, 0.0, 0.0
    squares, mean = sums[stop, 1] - sums[start, 1], total / count
    first, last = sums[start + 1, 0] - sums[start, 0], sums[stop, 0] - sums[stop - 1, 0]
    steps = 2 * (squares - sums[stop, 2] + sums[start + 1, 2]) - first * first - last * last
    step = (last - first) / (count - 1)
    rise = sums[stop, 3] - sums[start, 3] - (start + stop - 1) / 2 * total
    slope = rise / (count * (count * count - 1.0) / 12)
    variances = squares / count - mean * mean, steps / (count - 1) - step * step
    return count, mean, max(variances[0], 0.0), step, max(variances[1], 0.0), slope


@kernel
def _contrasts(
    sums: np.ndarray, places: np.ndarray, windows: np.ndarray, grain: float
) -> np.ndarray:
    found, known, price, whole = np.empty(windows.shape[1]), (0, 0), 0.0, 0.0
    for k in range(len(found)):
        found[k] = -1e9
        start, split, stop = places[windows[0, k]], places[windows[1, k]], places[windows[2, k]]
        if min(split - start, stop - split) > 5:
            if known != (start, stop):
                known, price = (start, stop), math.log(stop - start)
                whole = _plain_cost(sums, start, stop, grain, price)
            apart = _plain_cost(sums, start, split, grain, price)
            found[k] = whole - apart - _plain_cost(sums, split, stop, grain, price)
    return found


@kernel
def _plain_cost(sums: np.ndarray, start: int, stop: int, grain: float, price: float) -> float:
    """As a Gaussian AR(1) about a level, or about a line if that pays `price`."""
    count = stop - start - 1
    share, middle, by_time = 1 / count, (start + stop) / 2, 12 / (count * (count * count - 1.0))
    now, past = sums[stop, 0] - sums[start + 1, 0], sums[stop - 1, 0] - sums[start, 0]
    spread = sums[stop, 1] - sums[start + 1, 1] - now * now * share
    past_spread = sums[stop - 1, 1] - sums[start, 1] - past * past * share
    shared = sums[stop, 2] - sums[start + 1, 2] - now * past * share
    rise = sums[stop, 3] - sums[start + 1, 3] - middle * now
    past_rise = sums[stop - 1, 3] - sums[start, 3] - (middle - 1) * past
    variance = max(past_spread, 0.0) * share + grain
    first = (sums[start + 1, 0] - sums[start, 0] - past * share) ** 2 / variance
    level = _noise(spread, shared, past_spread, count, count - 2, grain)
    spread -= rise * rise * by_time
    past_spread -= past_rise * past_rise * by_time
    line = _noise(spread, shared - rise * past_rise * by_time, past_spread, count, count - 3, grain)
    cost = count * math.log(level)
    if count * (level - line) > price * line:  # Or else it cannot pay, and spares a logarithm.
        cost = min(cost, count * math.log(line) + price)
    return cost + math.log(variance) + first


@kernel
def _noise(now: float, shared: float, past: float, count: int, free: int, grain: float) -> float:
    """The variance that a regression leaves, from its sums of squares and of products."""
    left = now - shared * shared / (max(past, 0.0) + count * grain)
    return max(left, 0.0) / free + grain
