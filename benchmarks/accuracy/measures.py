"""The paper's scores, and what a user would ask beside them."""

import numpy as np


def f1_score(estimate: np.ndarray, truth: np.ndarray, diagonal: bool) -> float:
    """Of the non-zero entries of all slices. The paper's code counts the diagonal."""
    counted = (
        np.ones(truth.shape[1:], dtype=bool) if diagonal else ~np.eye(truth.shape[1], dtype=bool)
    )
    found, real = estimate[:, counted] != 0, truth[:, counted] != 0
    return float(2 * np.sum(found & real) / (found.sum() + real.sum()))


def deviation_ratio(deviation: np.ndarray, shift_slices: list[int]) -> float:
    """The paper's TD ratio: deviation at the true shifts over its mean; 0 if nothing changes."""
    mean = deviation[1:].mean()
    return float(deviation[shift_slices].mean() / mean) if mean else 0.0
