"""Ranks, which no heavy tail or skew can sway."""

import numpy as np


def ranks(values: np.ndarray) -> np.ndarray:
    """(n,) from 1, with equal values sharing their mean rank. Several times quicker than pandas."""
    order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
    ordered, found = values[order], np.full(len(values), np.nan)
    bounds = np.flatnonzero(np.r_[True, ordered[1:] != ordered[:-1], True][: len(order) + 1])
    found[order] = np.repeat((bounds[:-1] + bounds[1:] + 1) / 2, np.diff(bounds))
    return found


def normal_scores(rows: np.ndarray) -> np.ndarray:
    """Van der Waerden's: each value as the normal quantile of its rank in its column."""
    from scipy.special import ndtri  # slow to import, and the first view does not need it

    shares = np.empty(rows.shape[::-1])
    for column, values in enumerate(np.ascontiguousarray(rows.T, dtype=float)):
        shares[column] = ranks(values) / (np.count_nonzero(~np.isnan(values)) + 1)
    return np.ascontiguousarray(ndtri(shares, out=shares).T)
