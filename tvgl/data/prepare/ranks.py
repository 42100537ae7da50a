"""Ranks and quantiles, which no heavy tail or skew can sway."""

import numpy as np


def ranks(values: np.ndarray) -> np.ndarray:
    """(n,) from 1, with equal values sharing their mean rank. Several times quicker than pandas."""
    found, seen = np.full(len(values), np.nan), np.flatnonzero(~np.isnan(values))
    order = seen[np.argsort(values[seen])]  # One NaN would make the sort five times slower.
    ordered = values[order]
    bounds = np.flatnonzero(np.r_[True, ordered[1:] != ordered[:-1], True][: len(order) + 1])
    found[order] = np.repeat((bounds[:-1] + bounds[1:] + 1) / 2, np.diff(bounds))
    return found


def normal_scores(rows: np.ndarray, columns: np.ndarray | None = None) -> np.ndarray:
    """Van der Waerden's: each value as the normal quantile of its rank in its column."""
    from scipy.special import ndtri  # slow to import, and the first view does not need it

    columns = np.arange(rows.shape[1]) if columns is None else columns
    shares = np.empty((len(columns), len(rows)))
    for found, column in zip(shares, columns, strict=True):
        values = np.ascontiguousarray(rows[:, column], dtype=float)
        found[:] = ranks(values) / (np.count_nonzero(~np.isnan(values)) + 1)
    return np.ascontiguousarray(ndtri(shares, out=shares).T)


def quantile(values: np.ndarray, share: float, lower: bool = False) -> float:
    """NumPy's, of finite values, in a fraction of its time. The `lower` is one of the values."""
    whole, part = divmod(share * (len(values) - 1), 1)
    nearest = np.sort(values)[int(whole) : int(whole) + 2]
    return float(nearest[0] if lower else nearest[0] + part * (nearest[-1] - nearest[0]))
