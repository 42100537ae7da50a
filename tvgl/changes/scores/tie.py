"""The correlation of one pair, by Fisher's z."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from tvgl.changes.change import Change, Rank
from tvgl.changes.correlations import (
    correlations,
    cuts_of,
    effective_rows,
    fisher,
    fisher_contrasts,
    likeliest_row,
)
from tvgl.changes.quadratic_form import for_a_scan
from tvgl.changes.scores.base import Score, likeliest, seeded_windows

SMALLEST_CHANGE = 0.1  # of a correlation
SHORTEST = 20


@dataclass(eq=False)
class TieScore(Score):
    rows: np.ndarray  # (n, 2) normal scores
    pair: tuple[int, int]  # the signals that they stand for
    searches: float
    shortest = SHORTEST

    def __post_init__(self) -> None:
        self.count, self.bar = len(self.rows), tie_bar(len(self.rows), self.searches)

    def intervals(self) -> np.ndarray:
        windows = seeded_windows(self.count, self.shortest)
        return likeliest(windows, fisher_contrasts(self.rows, 0, 1, windows)[:, 0], self.bar / 2)

    def contrasts(self, start: int, rows: np.ndarray, stop: int) -> np.ndarray:
        return fisher_contrasts(self.rows, 0, 1, cuts_of(start, rows, stop))[:, 0]

    def evidence(self, bounds: Sequence[int], k: int) -> float:
        from scipy.special import log_ndtr  # slow to import

        change, variance = 0.0, 0.0
        for sign, (start, stop) in zip((-1, 1), pairwise(bounds[k - 1 : k + 2]), strict=True):
            found = correlations(rows := self.rows[start:stop])
            change += sign * fisher(found[0, 1])
            variance += 1 / max(effective_rows(rows, found)[0, 1] - 3, 1)
        square = change**2 / variance if np.isfinite(change) else 0.0
        evidence = for_a_scan(-math.log(2) - log_ndtr(-math.sqrt(square)))
        return evidence + self.width_allowance(*bounds[k - 1 : k + 2])

    def dated(self, start: int, row: int, stop: int) -> int:
        return start + likeliest_row(self.rows[start:stop], row - start, self.shortest)

    def states(self, measure: str, bounds: Sequence[int]) -> list[float]:
        return [float(fisher(correlations(self.rows[a:b])[0, 1])) for a, b in pairwise(bounds)]

    def describe(self, measure: str, since: int, row: int, until: int) -> Change | None:
        was, now = self.states(measure, (since, row, until))
        if not abs(math.tanh(now) - math.tanh(was)) >= SMALLEST_CHANGE:
            return None
        size, pair = abs(now - was), self.pair
        return Change("tie", "correlation", since, row, until, pair, size, Rank.TIE, pair=pair)


@dataclass(eq=False)
class FactorTieScore(TieScore):
    """The same for two factors. It is no part of the network."""

    sides: Sequence[Sequence[int]]  # the signals that name each
    returns: dict[tuple[int, int], np.ndarray]  # of pairs, to quote the one that changed most

    def describe(self, measure: str, since: int, row: int, until: int) -> Change | None:
        if not (change := super().describe(measure, since, row, until)):
            return None

        def moved(pair: tuple[int, int]) -> float:
            was, now = map(
                correlations, (self.returns[pair][since:row], self.returns[pair][row:until])
            )
            return float(np.nan_to_num(abs(now - was)[0, 1]))

        pair, (first, second) = max(self.returns, key=moved), map(tuple, self.sides)
        signals = tuple(dict.fromkeys((*pair, *first, *second)))
        change = replace(change, type="comovement", measure="factors", signals=signals, pair=pair)
        return replace(change, left=first, joined=second)


def tie_bar(count: int, searches: float) -> float:
    """The least contrast that could pass."""
    return 2 * (searches + math.log(count / SHORTEST))
