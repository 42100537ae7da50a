"""A bare sequence of covariances: what the solver needs of some slices, and no more."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from tvgl.analysis.pair_weights import weight_matrix
from tvgl.analysis.settings import Settings
from tvgl.data.slices import Slices
from tvgl.engine.solution import Solution
from tvgl.engine.solve import solve
from tvgl.parallel.long_work import LongWork

_PROHIBITIVE = 1e3  # more than any covariance of standardised signals could pay


@dataclass(frozen=True)
class CovarianceSeries:
    covariances: np.ndarray  # (T, p, p)
    counts: np.ndarray  # (T,) rows behind each
    positions: np.ndarray  # (T,) in units of the typical gap
    resting: np.ndarray | None = None  # (T, p) where a column is to have no edges
    pair_weights: np.ndarray | None = None  # (p, p) on λ; infinite where an edge is forbidden

    @classmethod
    def of(cls, slices: Slices, pair_weights: np.ndarray | None = None) -> "CovarianceSeries":
        resting = resting_columns(slices)
        return cls(slices.covariances, slices.counts, slices.positions, resting, pair_weights)

    @property
    def weights(self) -> np.ndarray:
        return self.counts / self.counts.mean()

    def pooled(self, starts: np.ndarray) -> "CovarianceSeries":
        """One slice for each run of slices that begins at one of `starts`, the first being 0."""
        counts, lengths = np.add.reduceat(self.counts, starts), np.diff([*starts, len(self.counts)])
        sums = np.add.reduceat(self.counts[:, None, None] * self.covariances, starts)
        positions = np.add.reduceat(self.positions, starts) / lengths
        return CovarianceSeries(sums / counts[:, None, None], counts, positions)

    def deviance(self, precision: np.ndarray) -> float:
        """−2 × the Gaussian log-likelihood of the rows, up to a constant."""
        traces = np.einsum("tij,tij->t", self.covariances, precision)
        return float(self.counts @ (traces - np.linalg.slogdet(precision)[1]))

    def lam_by_entry(self, lam: Any, beta: float) -> Any:
        if self.pair_weights is not None:
            forbidden = np.isinf(self.pair_weights)
            weighted = lam * np.where(forbidden, 0, self.pair_weights)
            lam = np.where(forbidden, _PROHIBITIVE * (1 + beta), weighted)
        if np.ndim(lam):
            np.minimum(lam, _PROHIBITIVE * (1 + beta), out=lam)  # A copy could be large.
        return barred_at_rest(lam, beta, self.resting)

    def solve(self, lam: Any, beta: Any, penalty: str, **keywords: Any) -> Solution:
        lam, gaps = self.lam_by_entry(lam, float(np.max(beta, initial=0))), np.diff(self.positions)
        return solve(self.covariances, lam, beta, penalty, self.weights, gaps, **keywords)


def plain_solution(
    slices: Slices,
    settings: Settings,
    work: LongWork,
    preview: Callable[[Solution], None] | None = None,
) -> Solution:
    """The paper's optimum."""
    series = CovarianceSeries.of(slices, weight_matrix(slices, settings))
    problem = settings.lam, settings.beta, settings.penalty
    solution = series.solve(*problem, names=slices.names, preview=preview, **work.keywords)
    return replace(solution, state=None)  # Most of its bytes, and of use only as a start.


def resting_columns(slices: Slices) -> np.ndarray | None:
    """(T, p) where a signal, and so each lagged copy of it, is at rest; None if nowhere."""
    if slices.backdrop is None or not (resting := slices.backdrop.resting).any():
        return None
    return np.tile(resting, len(slices.names) // resting.shape[1])


def barred_at_rest(lam: Any, beta: float, resting: np.ndarray | None) -> Any:
    """A λ under which a signal at rest has no edges. β would lend it those of its neighbours."""
    if resting is None:
        return lam
    return np.where(resting[:, :, None] | resting[:, None, :], _PROHIBITIVE * (1 + beta), lam)
