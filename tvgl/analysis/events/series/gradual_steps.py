"""Steps that take many rows. A signal's own past predicts each row of one, so the likelihood
misses it; but the means on its two sides differ far more than they do anywhere else.

The other contrasts of the same width are the null, whatever the signal's memory. They are few, so
the ratio is held against Student's t.
"""

import math

import numpy as np

from tvgl.analysis.events.event import Cut
from tvgl.analysis.events.series.stretch_cost import best_step

_WIDTHS = tuple(16 * 2**power for power in range(12))  # of each side, and of the rows between
_FEWEST_WIDTHS = 12  # in a stretch
_CLEAR = 4  # widths
_MOST_STEPS = 3  # that may hide each other
_FREEDOM = 0.6  # for each width of rows, as in a random walk


def gradual_steps(values: np.ndarray, grain: float, searches: float, needed: float) -> list[Cut]:
    """Those with the evidence `needed`, after paying for exp(`searches`) searches like this."""
    widths = [width for width in _WIDTHS if width * _FEWEST_WIDTHS <= len(values)]
    found = [
        cut
        for width in widths
        for cut in _of_width(values, grain, width, searches + math.log(len(widths)), needed)
    ]
    kept: list[Cut] = []
    for cut in sorted(found, key=lambda cut: -cut.evidence):
        if all(abs(cut.row - other.row) > 3 * max(cut.doubt, other.doubt) for other in kept):
            kept.append(cut)
    return kept


def _of_width(
    values: np.ndarray, grain: float, width: int, searches: float, needed: float
) -> list[Cut]:
    from scipy.special import stdtr  # slow to import

    means, noise = _running_mean(values, width), _running_mean(np.diff(values) ** 2, 3 * width - 1)
    contrasts = means[2 * width :] - means[: -2 * width]
    # A loud spell or one wild step moves the means too, and a signal at rest shows only its grain.
    contrasts /= np.sqrt(np.maximum(noise / (np.median(noise) + grain), 1.0))
    floor = grain * np.mean(noise < grain / width)
    searches += math.log(3 * len(values) / width)
    far, peaks, cuts = np.ones(len(contrasts), dtype=bool), [], []
    for _ in range(_MOST_STEPS):
        peaks.append(peak := int(np.argmax(np.abs(contrasts) * far)))
        far[max(peak - 2 * width, 0) : peak + 2 * width] = False
        if (freedom := _FREEDOM * far.sum() / width) < 3:
            break
        sizes = np.abs(contrasts[peaks]) / math.sqrt(np.mean(contrasts[far] ** 2) + floor + 1e-12)
        evidence = -np.log(2 * stdtr(freedom, -sizes) + 1e-300) - searches
        if evidence[-1] >= needed:
            rows = [peak + best_step(values[peak : peak + 3 * width]) for peak in peaks]
            cuts = [Cut(row, e, width // 2) for row, e in zip(rows, evidence, strict=True)]
    # Nearer to an end, it is the run-up to the change there, or what is left of it.
    return [cut for cut in cuts if _CLEAR * width <= cut.row <= len(values) - _CLEAR * width]


def _running_mean(values: np.ndarray, width: int) -> np.ndarray:
    sums = np.cumsum(np.append(0.0, values))
    return (sums[width:] - sums[:-width]) / width
