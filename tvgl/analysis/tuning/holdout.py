"""Three ways to hide a third of the rows, in blocks too long for neighbours to give them away."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tvgl.analysis.covariance_series import CovarianceSeries
from tvgl.analysis.dependence import memory_factor
from tvgl.data.backdrop import raise_to_floor

FOLDS = 3
_BLOCKS_A_FOLD = 3
_FEWEST_ROWS_A_BLOCK = 5


@dataclass(frozen=True)
class Fold:
    seen: CovarianceSeries
    hidden: CovarianceSeries
    share: float  # of the slices, that keep some rows

    def hidden_deviance(self, precision: np.ndarray) -> float:
        """Of the hidden rows. A slice that was hidden whole gets its neighbours' networks."""
        place = np.interp(self.hidden.positions, self.seen.positions, np.arange(len(precision)))
        before, after = np.floor(place).astype(int), np.ceil(place).astype(int)
        share = (place - before)[:, None, None]
        return self.hidden.deviance((1 - share) * precision[before] + share * precision[after])


def make_folds(
    rows: np.ndarray, bounds: np.ndarray, positions: np.ndarray, floor: np.ndarray
) -> list[Fold]:
    """Every row is hidden in exactly one fold."""
    fold_of_row = assign_rows(rows, bounds)
    folds = []
    for fold in range(FOLDS):
        seen = _series(rows, bounds, positions, fold_of_row != fold)
        hidden = _series(rows, bounds, positions, fold_of_row == fold)
        for series in (seen, hidden):
            raise_to_floor(series.covariances, floor)
        folds.append(Fold(seen, hidden, len(seen.counts) / len(positions)))
    return folds


def assign_rows(rows: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    """The fold of each row: a third of every slice if slices are long, else whole slices."""
    counts = np.diff(bounds)
    slice_of_row = np.repeat(np.arange(len(counts)), counts)
    # Hiding more than three slices together would judge at a coarser grain than was asked for.
    block = min(4 * memory_factor(rows), max(3 * counts.mean(), 30))
    few_slices = len(counts) < FOLDS * _BLOCKS_A_FOLD
    if few_slices or counts.mean() >= FOLDS * max(block, _FEWEST_ROWS_A_BLOCK):
        within = np.arange(len(rows)) - bounds[slice_of_row]
        return (FOLDS * within // counts[slice_of_row] + slice_of_row) % FOLDS
    together = min(math.ceil(block / counts.mean()), len(counts) // (FOLDS * _BLOCKS_A_FOLD))
    return slice_of_row // together % FOLDS


def _series(
    rows: np.ndarray, bounds: np.ndarray, positions: np.ndarray, used: np.ndarray
) -> CovarianceSeries:
    parts = [rows[start:stop][used[start:stop]] for start, stop in pairwise(bounds)]
    counts = np.array([len(part) for part in parts])
    covariances = np.stack([part.T @ part / len(part) for part in parts if len(part)])
    return CovarianceSeries(covariances, counts[counts > 0], positions[counts > 0])
