"""The earlier stretches that are most like the present."""

from typing import NamedTuple

import numpy as np

from tvgl.analysis.regimes.features import Signals
from tvgl.analysis.regimes.gaussians import estimate, moments
from tvgl.models.decomposition import FullDecomposition

_LISTED = 3
_FEWEST_ROWS, _LONGEST_SHARE = 20, 0.05  # of the present
_STRIDES = 400  # about how many stretches are tried


class Precedent(NamedTuple):
    first: int  # rows
    last: int
    regime: int


def precedents(
    parts: FullDecomposition, regimes: np.ndarray, lengths: np.ndarray
) -> list[Precedent]:
    """The best stretch of each of a few earlier visits, given every visit's regime and rows.

    The present is the end of the last visit. Visits of its own regime are preferred to any other,
    and likeness is Bhattacharyya's distance between Gaussians of what regimes are told by.
    """
    signals, stops = Signals.of(parts), np.cumsum(lengths)
    rows, ridge = signals.features(signals.has_memory)
    length = min(lengths[-1], max(_FEWEST_ROWS, round(_LONGEST_SHARE * len(rows))))
    present, stride = rows[-length:], max(len(rows) // _STRIDES, length // 8, 1)
    same = np.flatnonzero(regimes[:-1] == regimes[-1])
    found = []
    for visit in same if len(same) else range(len(regimes) - 1):
        size, stop = min(length, lengths[visit]), stops[visit]
        ends = range(stop, stop - lengths[visit] + size - 1, -stride)
        distance, end = min((_distance(present, rows[e - size : e], ridge), e) for e in ends)
        found.append((distance, Precedent(int(end - size), int(end - 1), int(regimes[visit]))))
    return [precedent for _, precedent in sorted(found)[:_LISTED]]


def _distance(one: np.ndarray, other: np.ndarray, ridge: np.ndarray) -> float:
    sides = np.repeat([0, 1], [len(one), len(other)])
    _, means, factors = estimate(moments(np.vstack([one, other]), sides), ridge)
    covariances, gap = factors @ factors.swapaxes(1, 2), means[0] - means[1]
    middle = covariances.mean(axis=0)
    spread = np.linalg.slogdet(middle)[1] - np.linalg.slogdet(covariances)[1].mean()
    return float(gap @ np.linalg.solve(middle, gap) / 8 + spread / 2)
