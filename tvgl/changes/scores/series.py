"""A change in one series, tested by the Bayes factor against the null model.

BIC gives the factor. By Markov's inequality chance gives a factor of k at most once in k, so its
inverse serves as a p-value.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from tvgl.changes.null_model import stretch_cost
from tvgl.changes.scores.base import Score, likeliest, seeded_windows
from tvgl.engine.jit import kernel

SMALLEST_RATIO = 1.25  # of two swings: with enough rows any difference is certain
_FEWEST_PRICED = 1_000  # In a short series BIC is too cheap: a slow swing would pass for a step.
_CONTEXT, _CONTEXT_RATIO = (1_000, 25_000), 10  # rows on a side of a cut; and times the other side
_NO_DRIVERS = np.empty((0, 0))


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
        self.shortest = round(self.shortest * np.median(np.diff(self.rows)))
        self.sums = _running_sums(self.values)
        self._known: dict[tuple, float] = {}

    def intervals(self) -> np.ndarray:
        windows = seeded_windows(self.count, self.shortest)
        return likeliest(windows, _contrasts(self.sums, self.places[windows], self.grain), self.bar)

    def contrasts(self, start: int, rows: np.ndarray, stop: int) -> np.ndarray:
        return _contrasts_within(self.sums, self.places, start, rows, stop, self.grain)

    def stretches(self, bounds: Sequence[int]) -> list[np.ndarray]:
        return [self.values[a:b] for a, b in pairwise(self.places[list(bounds)])]

    def cost(self, start: int, stop: int, change: str = "", row: int = 0) -> float:
        """Of a stretch, once a "level", "swing" or "slope" that changes at `row` is undone."""
        if (key := (start, stop, change, row)) not in self._known:
            part = slice(self.places[start], self.places[stop])
            values, scale = self.values[part].copy(), self.rhythm[part].copy()
            cut, shift = self.places[row] - part.start, 0.0
            if change == "level":
                values[cut:] -= (shift := values[cut:].mean() - values[:cut].mean())
            elif change == "swing":
                steps = (side[1:] - side[:-1] for side in (values[:cut], values[cut:]))
                before, after = (side @ side / len(side) for side in steps)
                scale[cut:] *= math.sqrt((after + 2 * self.grain) / (before + 2 * self.grain))
            elif change == "slope":
                before, after = (slope(side) for side in np.split(values, [cut]))
                values[cut:] -= (after - before) * np.arange(len(values) - cut)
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
        first, cut, last = self.places[[start, row, stop]].tolist()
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


def slope(values: np.ndarray) -> float:
    times = np.arange(len(values)) - (len(values) - 1) / 2
    return float(times @ values / (times @ times or 1.0))


def _running_sums(values: np.ndarray) -> np.ndarray:
    """(n + 1, 4) of the values, their squares, and their products with the last and with time."""
    terms = values, values**2, values * np.append(0.0, values[:-1]), values * np.arange(len(values))
    return np.cumsum(np.pad(np.column_stack(terms), ((1, 0), (0, 0))), axis=0)


@kernel
def _contrasts(sums: np.ndarray, windows: np.ndarray, grain: float) -> np.ndarray:
    found = np.full(windows.shape[1], -1e9)
    for k in range(len(found)):
        start, split, stop = windows[:, k]
        if min(split - start, stop - split) > 5:
            price = math.log(stop - start)
            apart = _plain_cost(sums, start, split, grain, price)
            apart += _plain_cost(sums, split, stop, grain, price)
            found[k] = _plain_cost(sums, start, stop, grain, price) - apart
    return found


@kernel
def _contrasts_within(
    sums: np.ndarray, places: np.ndarray, start: int, rows: np.ndarray, stop: int, grain: float
) -> np.ndarray:
    windows = np.empty((3, len(rows)), dtype=places.dtype)
    for k in range(len(rows)):
        windows[0, k], windows[1, k], windows[2, k] = places[start], places[rows[k]], places[stop]
    return _contrasts(sums, windows, grain)


@kernel
def _plain_cost(sums: np.ndarray, start: int, stop: int, grain: float, price: float) -> float:
    """As a Gaussian AR(1) about a level, or about a line if that pays `price`."""
    count = stop - start - 1
    now, past = sums[stop, 0] - sums[start + 1, 0], sums[stop - 1, 0] - sums[start, 0]
    spread = sums[stop, 1] - sums[start + 1, 1] - now * now / count
    past_spread = sums[stop - 1, 1] - sums[start, 1] - past * past / count
    shared = sums[stop, 2] - sums[start + 1, 2] - now * past / count
    middle, times = (start + stop) / 2, count * (count * count - 1.0) / 12
    rise = sums[stop, 3] - sums[start + 1, 3] - middle * now
    past_rise = sums[stop - 1, 3] - sums[start, 3] - (middle - 1) * past
    variance = max(past_spread, 0.0) / count + grain
    first = (
        math.log(variance) + (sums[start + 1, 0] - sums[start, 0] - past / count) ** 2 / variance
    )
    lowest = np.inf
    for line in range(2):
        left = spread - shared * shared / (max(past_spread, 0.0) + count * grain)
        noise = max(left, 0.0) / (count - 2 - line) + grain
        lowest = min(lowest, count * math.log(noise) + line * price)
        spread -= rise * rise / times
        past_spread -= past_rise * past_rise / times
        shared -= rise * past_rise / times
    return lowest + first
