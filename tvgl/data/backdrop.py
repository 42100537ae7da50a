"""What a model set apart from the rows of each slice, so that it can be shown and put back."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Backdrop:
    """T slices of p signals under k factors. Lagged copies of the signals are not counted."""

    scale: np.ndarray  # (T, p) one unit of the rows, in each signal's own units
    loadings: np.ndarray  # (T, p, k) in those units, for independent factors of unit variance
    floor: np.ndarray  # (p,) the least variance that a slice is given
    resting: np.ndarray  # (T, p) where a signal does not move, and so can be tied to nothing

    def covariance(self, t: int, rest: np.ndarray) -> np.ndarray:
        """The signals' (p, p) covariance in slice `t`, from that of the rows."""
        return rest * np.outer(self.scale[t], self.scale[t]) + self.loadings[t] @ self.loadings[t].T


def raise_to_floor(covariances: np.ndarray, floor: np.ndarray) -> np.ndarray:
    """In place. `floor` is repeated for the columns that are lagged copies."""
    variances = np.einsum("tii->ti", covariances)
    np.maximum(variances, np.resize(floor, variances.shape[1]), out=variances)
    return covariances
