"""The correlation of one pair, by Fisher's z."""

import math
from collections.abc import Sequence
from dataclasses import replace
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


class TieScore(Score):
    """`rows` are (n, 2) normal scores, and `pair` the signals that they stand for."""

    shortest = SHORTEST

    def __init__(self, rows: np.ndarray, pair: tuple[int, int], searches: float) -> None:
        self.rows, self.pair, self.count, self.searches = rows, pair, len(rows), searches
        self.bar = tie_bar(self.count, searches)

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
        return for_a_scan(-math.log(2) - log_ndtr(-math.sqrt(square))) + self.width_allowance(
            *bounds[k - 1 : k + 2]
        )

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


class FactorTieScore(TieScore):
    """The same for two factors, each named by its `sides`. It is no part of the network.

    Of the pairs `quotable`, the sentence quotes the one whose plain `returns` changed most.
    """

    def __init__(
        self,
        rows: np.ndarray,
        sides: Sequence[Sequence[int]],
        quotable: Sequence[tuple[int, int]],
        returns: np.ndarray,
        searches: float,
    ) -> None:
        super().__init__(rows, quotable[0], searches)
        self.sides, self.returns = sides, {pair: returns[:, pair] for pair in quotable}

    def describe(self, measure: str, since: int, row: int, until: int) -> Change | None:
        def moved(pair: tuple[int, int]) -> float:
            was, now = (
                correlations(self.returns[pair][a:b]) for a, b in pairwise((since, row, until))
            )
            return float(np.nan_to_num(abs(now - was)[0, 1]))

        change, (first, second) = super().describe(measure, since, row, until), self.sides
        pair = max(self.returns, key=moved)
        return change and replace(
            change,
            type="comovement",
            measure="factors",
            signals=tuple(dict.fromkeys((*pair, *first, *second))),
            pair=pair,
            left=tuple(first),
            joined=tuple(second),
        )


def tie_bar(count: int, searches: float) -> float:
    """The least contrast that could pass."""
    return 2 * (searches + math.log(count / SHORTEST))
