"""The paper's scores, and what a user would ask beside them."""

from collections.abc import Iterable

import numpy as np

from tvgl.api.result import Result
from tvgl.data.examples.synthetic import Truth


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


def measure(result: Result, truth: Truth) -> dict[str, float]:
    """Every score of one fit; NaN for those that the truth gives no meaning."""
    shifts, real = result.shifts(), truth.shift_slices
    tallest = np.argsort(-result.deviation)[: len(real)]
    exact = sorted(tallest) == real and result.deviation[real].all()
    node = shifts["node"][0] if len(shifts) else None
    return {
        "f1": f1_score(result.precision, truth.precision, diagonal=True),
        "f1_edges": f1_score(result.precision, truth.precision, diagonal=False),
        "ratio": deviation_ratio(result.deviation, real) if real else np.nan,
        "exact": float(exact) if real else np.nan,
        "node": np.nan if truth.node is None else float(node == result.names[truth.node]),
        "shifts": len(shifts),
        "right_count": float(len(shifts) == len(real)),
    }


def f1(detections: Iterable[int], labels: list[int], margin: tuple[int, int]) -> float:
    """Matched one to one. All margins are of one length, so the earliest match is the best."""
    left = sorted(set(detections))
    total, matched = len(left) + len(labels), 0
    for label in sorted(labels):
        if near := [row for row in left if margin[0] <= row - label <= margin[1]]:
            left.remove(near[0])
            matched += 1
    return 2 * matched / total
