"""Steps in a log of volatility, beyond those that its clustering makes by itself.

The statistic is the difference between the means on the two sides of a row, for sides of several
widths. Its null is simulated: the series' own noise, on top of the volatility of a GARCH(1, 1)
process, which rises faster than it falls. That part is scaled to the series' usual wander.
"""

import math
from functools import lru_cache

import numpy as np

from tvgl.analysis.events.event import Cut, tail_evidence
from tvgl.analysis.events.series.stretch_cost import best_step

_WIDTHS = (6, 12, 24, 48, 96, 192)
_FEWEST_ROWS = 80  # to tell the noise by
_RUNS, _ROWS = 400, 1_000  # that are simulated
_NEWS, _MEMORY = 0.09, 0.89
_LEAST_WANDER, _MARGIN = 0.2, 1.25
# A market's crises add to its wander. Up to this many times the simulated one, it is theirs.
_CRISES = 1.7
_KEPT = 1.0  # the evidence at which a step may still end an episode


def steps_in(series: np.ndarray, searches: float, seed: int, market: bool) -> list[Cut]:
    """In order of time, with their evidence after paying for exp(`searches`) searches."""
    rows = np.flatnonzero(np.isfinite(series))
    values = series[rows]
    widths = [width for width in _WIDTHS if 4 * width <= len(values)]
    if len(values) < _FEWEST_ROWS or not np.ptp(values):
        return []
    null = _unchanging(values, widths[min(2, len(widths) - 1)], seed, market)
    peaks, maxima = [], []
    sums, null_sums = _sums(values), _sums(null)
    for width in widths:
        observed, simulated = _contrasts(sums, width), _contrasts(null_sums, width)
        for sign in (1, -1):
            tops = np.max(sign * simulated, axis=1)
            maxima.append((tops - tops.mean()) / tops.std())
            sizes = (sign * observed - float(tops.mean())) / float(tops.std())
            peaks += [(sizes[k], k + width, width, sign) for k in _peaks(sizes, width)]
    largest, longer = np.max(maxima, axis=0), math.log(len(values) / null.shape[1])
    found: list[tuple[int, int, int, float]] = []
    for size, middle, width, sign in sorted(peaks, reverse=True):
        if (evidence := tail_evidence(size, largest) - longer) < _KEPT:
            break
        row = middle - width + best_step(values[middle - width : middle + width])
        if all(
            abs(row - at) > (max(width, wide) if sign == way else 5) for at, wide, way, _ in found
        ):
            found.append((row, width, sign, evidence))
    return [Cut(int(rows[row]), odds - searches, wide // 4) for row, wide, _, odds in sorted(found)]


def _unchanging(values: np.ndarray, width: int, seed: int, market: bool) -> np.ndarray:
    """(runs, rows) series like `values` in which nothing changes."""
    count = min(len(values), _ROWS)
    around = np.convolve(values, [0.25, 0.25, 0.0, 0.25, 0.25], "valid")
    departures = ((values[2:-2] - around) / math.sqrt(1.25)).astype(np.float32)
    noise = np.random.default_rng([seed, 1]).choice(departures, (_RUNS, count))
    wander = _wander(seed)[:, :count]
    seen, by_noise, by_wander = (
        _usual_square(_contrasts(_sums(series), width))
        for series in (values, noise[:20], wander[:80])
    )
    size = math.sqrt(max(_MARGIN * seen - by_noise, 0.0) / by_wander)
    return noise + wander * max(_LEAST_WANDER, min(size, 1.0), size / _CRISES if market else size)


@lru_cache(maxsize=1)  # A stream asks for it at every search.
def _wander(seed: int) -> np.ndarray:
    """(runs, rows) the log of a GARCH process's volatility."""
    variances = np.ones((_ROWS + 100, _RUNS))
    kept = _MEMORY + _NEWS * np.random.default_rng(seed).standard_normal(variances.shape) ** 2
    for row in range(1, len(variances)):
        variances[row] = 1 - _NEWS - _MEMORY + kept[row] * variances[row - 1]
    return np.ascontiguousarray(np.log(variances[100:].T) / 2, dtype=np.float32)


def _usual_square(contrasts: np.ndarray) -> float:
    """The mean but for the largest fifth, among which are the steps."""
    squares = np.sort(contrasts**2, axis=None)
    return float(squares[: len(squares) * 4 // 5].mean())


def _sums(series: np.ndarray) -> np.ndarray:
    return np.cumsum(np.insert(series, 0, 0.0, axis=-1), axis=-1)


def _contrasts(sums: np.ndarray, width: int) -> np.ndarray:
    """Along the last axis, for the rows from `width` on: the mean after less the mean before."""
    return (sums[..., 2 * width :] - 2 * sums[..., width:-width] + sums[..., : -2 * width]) / width


def _peaks(sizes: np.ndarray, width: int) -> list[int]:
    from scipy.ndimage import maximum_filter1d  # slow to import

    return np.flatnonzero((sizes > 0) & (sizes == maximum_filter1d(sizes, width))).tolist()
