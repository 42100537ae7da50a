"""The backdrop as two numbers a slice: how loud the signals are, and how much they move as one."""

import numpy as np
import pandas as pd

from tvgl.data.backdrop import Backdrop
from tvgl.data.slices import Slices
from tvgl.models.markets.factors import leading_directions


def backdrop_series(slices: Slices, backdrop: Backdrop) -> pd.DataFrame:
    signals = len(backdrop.floor)
    rows, counts = slices.rows[:, :signals], slices.counts[:, None]
    energy = np.add.reduceat(rows**2, slices.bounds[:-1]) / counts
    # Divided by the run's scale first, so that no unit is too large or too small to square.
    unit = backdrop.scale.max(axis=0)
    shared = np.sum((backdrop.loadings / unit[:, None]) ** 2, axis=2)
    variances = shared + energy * (backdrop.scale / unit) ** 2
    usual = np.average(variances, axis=0, weights=slices.counts) + 1e-300
    total = np.sum(variances / usual, axis=1)
    if backdrop.loadings.size:
        comovement = np.mean(shared / variances, axis=1)
    else:  # With no factor, the direction in which the signals move most stands in for one.
        along = (rows @ leading_directions(rows, 1)[1]) ** 2
        comovement = np.add.reduceat(along, slices.bounds[:-1])[:, 0] / slices.counts
        comovement /= energy.sum(axis=1) + 1e-300
    columns = {"volatility": np.sqrt(total / signals), "comovement": comovement}
    return pd.DataFrame(columns, index=slices.times)
