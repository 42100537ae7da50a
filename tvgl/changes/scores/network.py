"""Many correlations at once: all of them, or all those of one signal."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tvgl.changes.change import Change
from tvgl.changes.correlations import (
    correlations,
    cuts_of,
    fisher,
    fisher_contrasts,
    likeliest_row,
    standardised,
)
from tvgl.changes.quadratic_form import batch_products, mean_change_evidence
from tvgl.changes.rewiring import describe_rewiring
from tvgl.changes.scores.base import Score, likeliest, seeded_windows
from tvgl.changes.scores.tie import SHORTEST
from tvgl.data.prepare.ranks import normal_scores

_LEAST_RIDGE = 0.05
_PARTNERS = 10
_ROWS_TO_WHITEN = 4  # for each signal


def excess(squares: np.ndarray) -> np.ndarray:
    """What a χ² has over 3, less the mean of that. Summed, a few large changes stand out."""
    return np.maximum(squares - 3, 0.0) - 0.144


def excess_bar(pairs: int, evidence: float) -> float:
    """By Bernstein's bound, for a sum of `excess`, whose variance is 0.5 a pair."""
    return 2 * evidence + math.sqrt(4 * evidence**2 + pairs * evidence)


@dataclass(eq=False)
class NetworkScore(Score):
    """The squared length of the change in the covariance of whitened rows."""

    rows: np.ndarray  # (n, p) normal scores
    columns: np.ndarray  # the signals that they stand for
    screen: np.ndarray  # the sum of `excess` over the pairs, for each of the seeded windows
    searches: float
    moves: np.ndarray | None = None  # in their own scale, which dates a new network better
    node: int | None = None
    shortest = SHORTEST

    def __post_init__(self) -> None:
        self.count, self._known = len(self.rows), dict[tuple[int, ...], float]()
        pairs, price = math.comb(len(self.columns), 2), self.price_of_search
        self.bar = price + 2 * math.sqrt(pairs * price)  # after Laurent and Massart, but lenient
        self._least = excess_bar(pairs, price) / 2
        if self.node is not None:
            self.bar = self._least = excess_bar(len(self.columns) - 1, price) / 2

    def intervals(self) -> np.ndarray:
        return likeliest(seeded_windows(self.count, self.shortest), self.screen, self._least)

    def contrasts(self, start: int, rows: np.ndarray, stop: int) -> np.ndarray:
        white, _, kept = self._features(start, stop)
        bounds = np.append(0, np.cumsum(kept))[np.r_[start, rows, stop] - start]
        if not white.size:
            return np.zeros(len(rows))
        sums = batch_products(white, white, bounds).cumsum(axis=0).cumsum(axis=1)
        count, before, whole = bounds[-1], bounds[1:-1], sums[-1, -1]
        share = before / count
        length = np.diag(sums)[:-1] - 2 * share * sums[-1, :-1] + share**2 * whole
        chance = np.mean(np.einsum("ij,ij->i", white, white) ** 2) - whole / count**2
        ratio = length / np.maximum(before * (1 - share), 1) / chance
        enough = np.minimum(before, count - before) >= self.shortest // 2
        return np.where(enough, math.comb(white.shape[1] + 1, 2) * (ratio - 1), -np.inf)

    def evidence(self, bounds: Sequence[int], k: int) -> float:
        start, row, stop = key = bounds[k - 1], bounds[k], bounds[k + 1]
        if key not in self._known:
            left, right, kept = self._features(start, stop, row)
            cut = int(kept[: row - start].sum())
            enough = left.size and min(cut, len(left) - cut) >= self.shortest // 2
            self._known[key] = mean_change_evidence(left, right, cut) if enough else -math.inf
        return self._known[key] + self.width_allowance(start, row, stop)

    def _features(
        self, start: int, stop: int, row: int | None = None
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Two arrays whose outer product, row by row, is what may change; and the rows kept."""
        rows, cuts, node = self.rows[start:stop], [] if row is None else [row - start], self.node
        holes, kept = np.isnan(rows), np.ones(len(rows), dtype=bool)
        if holes.any():  # The node first, and then as many signals as leave half of the rows whole.
            missing = np.where(np.arange(rows.shape[1]) == node, -1, holes.sum(axis=0))
            order, holed = np.argsort(missing, kind="stable"), np.flatnonzero(holes.any(axis=1))
            reach = np.full(len(rows), len(order))  # how many of them each row has
            reach[holed] = holes[holed][:, order].argmax(axis=1)
            used = min(np.sort(side)[len(side) // 2] for side in np.split(reach, cuts))
            kept, node = reach >= used, node and 0
            rows = rows[kept].take(order[:used], axis=1)
        if rows.shape[1] < 3:
            return rows[:0], rows[:0], kept
        sides = np.split(rows, [kept[:cut].sum() for cut in cuts])
        rows = np.vstack([standardised(side) for side in sides])
        if node is None:
            return (white := _whitened(rows)), white, kept
        own, rows[:, node] = rows[:, [node]], 0.0
        if len(rows) >= _ROWS_TO_WHITEN * rows.shape[1]:  # What the others leave of it.
            own -= (white := _whitened(rows)) @ (white.T @ own) / len(own)
        return own, rows, kept

    def dated(self, start: int, row: int, stop: int) -> int:
        """By the likelihood, where each side has rows enough for a covariance of its own."""
        rows = self.rows[start:stop]
        if min(row - start, stop - row) < 2 * rows.shape[1]:
            return row
        if self.moves is not None:
            rows = normal_scores(self.moves[start:stop], self.columns).astype(np.float32)
        return start + likeliest_row(rows, row - start, self.shortest, rows.shape[1])

    def states(self, measure: str, bounds: Sequence[int]) -> list[float]:
        """Each stretch's squared distance from the first, less the noise in both."""
        some = slice(None) if self.node is None else slice(self.node, self.node + 1)
        found = [fisher(correlations(self.rows[a:b], some)) for a, b in pairwise(bounds)]
        noise = 1 / np.diff(bounds) + 1 / (bounds[1] - bounds[0])
        squares = [np.mean(np.nan_to_num(each - found[0]) ** 2) for each in found]
        return np.sqrt(np.maximum(squares - noise, 0.0)).tolist()

    def describe(self, measure: str, since: int, row: int, until: int) -> Change | None:
        return describe_rewiring(self.rows, self.columns, since, row, until, self.node)


class NodeScore(NetworkScore):
    """Chow's test of one signal's regression on the others, proposed by its sum of `excess`."""

    node: int

    def contrasts(self, start: int, rows: np.ndarray, stop: int) -> np.ndarray:
        gains = excess(fisher_contrasts(self.rows, self.node, 0, cuts_of(start, rows, stop)))
        return gains.sum(axis=1) - gains[:, self.node]

    def dated(self, start: int, row: int, stop: int) -> int:
        """By its regression on the partners that changed most."""
        squares = fisher_contrasts(self.rows, self.node, 0, cuts_of(start, row, stop))[0]
        squares[self.node] = np.inf
        some = np.argsort(-squares)[: np.clip(np.sum(squares > 3), 2, _PARTNERS)]
        return start + likeliest_row(self.rows[start:stop, some], row - start, self.shortest)


def _whitened(rows: np.ndarray) -> np.ndarray:
    """Where there are rows enough. Shrinking keeps faint directions from being blown up."""
    count, signals = rows.shape
    if count < _ROWS_TO_WHITEN * signals:
        return rows
    moments = rows.T @ rows / count
    moments[np.diag_indices(signals)] += max(signals / count, _LEAST_RIDGE)
    return rows @ np.linalg.inv(np.linalg.cholesky(moments)).T
