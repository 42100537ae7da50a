"""From many states down to few: label by Viterbi, refit, and merge the two most alike."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tvgl.analysis.regimes.features import Features
from tvgl.analysis.regimes.gaussians import estimate, moments, row_costs, viterbi, whitened
from tvgl.changes.correlations import autocorrelation_time

SWITCH = 2.0
_SEED_ROWS = 20
_ROUNDS = 3
_FIRST_ODDS = 2.0  # low, so that brief visits get their chance before any have been counted


class Partition(NamedTuple):
    labels: np.ndarray  # (n,) from 0, with none unused
    cost: float  # the negative log-likelihood, and the switches' penalties

    @property
    def states(self) -> int:
        return int(self.labels.max()) + 1


@dataclass(frozen=True)
class Labeller:
    """A jump model. A switch costs SWITCH · τ · √d times the log odds against one in τ rows."""

    features: Features
    prices: np.ndarray  # (n,) scales the penalty of a switch into each row
    memory: float  # τ, the rows to an independent look

    @classmethod
    def within(cls, labels: np.ndarray, features: Features, prices: np.ndarray) -> "Labeller":
        """With the memory that is left within the states of `labels`."""
        rows, ridge = features
        white = whitened(rows, labels, estimate(moments(rows, labels), ridge))
        times = np.maximum(autocorrelation_time(white), autocorrelation_time(np.abs(white)))
        return cls(features, prices, math.exp(np.log(times).mean()))

    def penalties(self, labels: np.ndarray | None) -> np.ndarray:
        length, size = self.features.rows.shape
        odds = _FIRST_ODDS
        if labels is not None:
            odds = math.log1p(length / self.memory / (1 + np.count_nonzero(np.diff(labels))))
        return SWITCH * self.memory * math.sqrt(size) * odds * self.prices

    def relabel(self, labels: np.ndarray, rounds: int = 1, seeds: bool = False) -> np.ndarray:
        """Among `seeds`, rows labelled −1 are left out of the first fit."""
        rows, ridge = self.features
        for turn in range(rounds):
            costs = row_costs(rows, estimate(moments(rows, labels), ridge))
            labels = _compact(
                viterbi(costs, self.penalties(None if seeds and not turn else labels))
            )
        return labels

    def merges(self, labels: np.ndarray, fewest: int) -> Iterator[Partition]:
        rows, ridge = self.features
        while True:
            sums, switches = moments(rows, labels), np.flatnonzero(np.diff(labels)) + 1
            costs, paid = estimate(sums, ridge).costs(), self.penalties(labels)[switches]
            yield Partition(labels, costs.sum() + paid.sum())
            if len(sums) <= fewest:
                return
            saved = np.zeros((len(sums), len(sums)))
            np.add.at(saved, (labels[switches - 1], labels[switches]), paid)
            one, other = np.triu_indices(len(sums), 1)
            joined = estimate(sums[one] + sums[other], ridge, sums).costs()
            best = np.argmin(joined - costs[one] - costs[other] - (saved + saved.T)[one, other])
            merged = _compact(np.where(labels == other[best], one[best], labels))
            labels = self.relabel(merged)
            if labels.max() + 1 < fewest:
                labels = merged


def start(features: Features, prices: np.ndarray, seeds: int) -> tuple[Labeller, np.ndarray]:
    """Many states, grown from even stretches."""
    length, size = features.rows.shape
    stretches, place = np.divmod(np.arange(length) * seeds, length)
    labeller = Labeller.within(stretches, features, prices)
    # Where visits are brief, all long stretches are the same mixture. So every other seed is short.
    beyond = place / seeds > max(_SEED_ROWS, size) * labeller.memory
    labels = labeller.relabel(np.where(beyond & (stretches % 2 == 1), -1, stretches), _ROUNDS, True)
    labeller = Labeller.within(labels, features, prices)
    return labeller, labeller.relabel(labels, _ROUNDS)


def _compact(labels: np.ndarray) -> np.ndarray:
    return (np.cumsum(np.bincount(labels) > 0) - 1)[labels]
