"""A step in a mean, held against the moving sums (MOSUM) around it.

The difference between the means of w rows after and before a cut is set beside the same difference
elsewhere, in the residuals about the segmentation. That finds a step that takes many rows, and
steps so many that a wandering level would explain them as well.
"""

import math
from bisect import bisect

import numpy as np

from tvgl.data.prepare.ranks import quantile

_NARROWEST = 4  # rows
_CONTEXT_ROWS, _CONTEXT_WIDTHS = 1_000, 16  # on each side, whichever is more
_FEWEST_LOOKS = 6
_FAR = 4.0  # robust deviations, past which a difference is a step that is no cut yet
_NEARBY = 2.0  # the evidence that chance gains from the best of nearby rows
_MEDIAN_SQUARE = 0.455  # of a standard normal


def step_evidence(sums: np.ndarray, cuts: np.ndarray, k: int, grain: float, unseen: bool) -> float:
    """−log p of the step at `cuts[k]`. `sums` are running sums, and `cuts` include both ends.

    A step that fell `unseen`, in a gap, counts only if the series holds its level.
    """
    from scipy.special import stdtr  # slow to import

    row, width, found = cuts[k], _NARROWEST, [-math.inf]
    at_cuts, spreads = sums[cuts], list[float]()
    heavy = _tail_weight(np.diff(sums[max(row - _CONTEXT_ROWS, 0) : row + _CONTEXT_ROWS], 2), grain)
    while 2 * width <= min(row - cuts[k - 1], cuts[k + 1] - row):
        reach = max(_CONTEXT_ROWS, _CONTEXT_WIDTHS * width)
        rows = np.arange(max(row - reach, 0), min(row + reach, cuts[-1]) + 1, width // 2)
        residual = sums[rows] - np.interp(rows, cuts, at_cuts)
        squares = (residual[4:] - 2 * residual[2:-2] + residual[:-4]) ** 2
        least = grain * width**2
        far = squares > _FAR**2 * (quantile(squares, 0.5) / _MEDIAN_SQUARE + least)
        far |= np.abs(rows[2:-2] - row) < width / 2
        squares = squares[np.convolve(far, np.ones(3))[1:-1] == 0]
        # Each stretch's mean has taken up one look.
        stretches = bisect(cuts, rows[-1]) - bisect(cuts, rows[0]) + 1
        looks = len(squares) / 2.5
        if looks - stretches >= _FEWEST_LOOKS:
            usual = squares.sum() / len(squares)
            variance = usual * looks / (looks - stretches) + least
            excess = max(squares @ squares / len(squares) / (usual + least) ** 2 - 3, 0.0)
            # Student's t, for the variance's own error and for tails as heavy as those around.
            weight = max(excess / (4 * excess + 6), heavy * min(1.0, 2 * _NARROWEST / width))
            own = sums[row + width] - 2 * sums[row] + sums[row - width]
            t = abs(own) / math.sqrt(variance * (1 - 2 * weight))
            tail = 2 * stdtr(1 / (weight + 1 / (looks - stretches)), -t)
            spreads.append(variance / width**2)
            found.append(math.log(width / (2 * _NARROWEST)) - math.log(tail + 1e-300))
        width *= 2
    if unseen and not (spreads and spreads[-1] < spreads[0]):
        return -math.inf
    return max(found) - math.log(len(found)) - _NEARBY


def _tail_weight(steps: np.ndarray, grain: float) -> float:
    """One over the freedoms of a Student's t like these steps, from a quantile that few jumps miss.

    In a signal that wanders, one wild step lasts, and would pass for a change.
    """
    sizes = np.sort(np.abs(steps)) + math.sqrt(grain)
    middle, far = sizes[len(steps) // 2], sizes[int(0.97 * len(steps))]
    return min(max((far / middle / 3.22 - 1) / 1.5, 0.0), 0.25)
