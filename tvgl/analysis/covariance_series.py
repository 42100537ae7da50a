"""A bare sequence of covariances: what the solver needs of some slices, and no more."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from tvgl.data.slices import Slices
from tvgl.engine.solution import Solution
from tvgl.engine.solve import solve


@dataclass(frozen=True)
class CovarianceSeries:
    covariances: np.ndarray  # (T, p, p)
    counts: np.ndarray  # (T,) rows behind each
    positions: np.ndarray  # (T,) in units of the typical gap

    @classmethod
    def of(cls, slices: Slices) -> "CovarianceSeries":
        return cls(slices.covariances, slices.counts, np.append(0.0, np.cumsum(slices.gaps)))

    @property
    def weights(self) -> np.ndarray:
        return self.counts / self.counts.mean()

    def pooled(self, starts: np.ndarray) -> "CovarianceSeries":
        """One slice for each run of slices that begins at one of `starts`, the first being 0."""
        runs = [slice(*ends) for ends in pairwise([*starts, len(self.counts)])]
        counts = np.add.reduceat(self.counts, starts)
        sums = np.stack([np.tensordot(self.counts[run], self.covariances[run], 1) for run in runs])
        positions = np.array([self.positions[run].mean() for run in runs])
        return CovarianceSeries(sums / counts[:, None, None], counts, positions)

    def deviance(self, precision: np.ndarray) -> float:
        """−2 × the Gaussian log-likelihood of the rows, up to a constant."""
        traces = np.einsum("tij,tij->t", self.covariances, precision)
        return float(self.counts @ (traces - np.linalg.slogdet(precision)[1]))

    def solve(self, lam: Any, beta: Any, penalty: str, **keywords: Any) -> Solution:
        gaps = np.diff(self.positions)
        return solve(self.covariances, lam, beta, penalty, self.weights, gaps, **keywords)
