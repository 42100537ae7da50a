"""What would hide a signal's course: glitches, copies between two samples, rounding and skew."""

import math

import numpy as np

from tvgl.data.prepare.ranks import quantile

_GLITCH = 8.0  # times the steps around it
_FEWEST_SAMPLES = 16
_BLOCK, _OFFSETS = 50, (1.0, 0.3, 0.1, 0.03, 0.01)  # in rows; and in standard deviations
_REGULAR = 0.9  # the share of samples that must keep to one stride


def without_glitches(values: np.ndarray) -> np.ndarray:
    """Hampel's filter: a leap of a row or two becomes the median around it. Values are finite."""
    from scipy.ndimage import median_filter, uniform_filter1d  # slow to import

    steps = np.abs(np.diff(values, prepend=values[0]))
    if not steps.any():
        return values
    around = uniform_filter1d(median_filter(steps, 9, mode="mirror"), 25)
    usual = np.maximum(around, quantile(steps[steps > 0], 0.75, lower=True))
    middle = median_filter(values, 5, mode="mirror")
    return np.where(np.abs(values - middle) > _GLITCH * usual, middle, values)


def sampled_rows(values: np.ndarray) -> slice:
    """A slow instrument's readings are held, or joined by lines, for a fixed number of rows."""
    for order in (1, 2):
        news = np.flatnonzero(np.abs(np.diff(values, order)) > 1e-9) + 1
        if len(news) > _FEWEST_SAMPLES:
            strides = np.diff(news)
            stride = int(quantile(strides, 0.5))
            if stride > 1 and np.mean(strides % stride == 0) > _REGULAR:
                return slice(int(np.bincount(news % stride).argmax()), None, stride)
    return slice(None)


def resolution(values: np.ndarray) -> float:
    """The size of a signal's smallest usual step; 0 if it steps too seldom to tell."""
    steps = np.abs(np.diff(values))
    steps = steps[steps > 1e-9]
    return quantile(steps, 0.1) if len(steps) > _FEWEST_SAMPLES / 2 else 0.0


def coarseness(values: np.ndarray) -> float:
    """The usual smallest step; of a switch that seldom flips, the gap between its values."""
    gaps = np.diff(np.unique(values[np.isfinite(values)]))
    return max(resolution(values), gaps.min() if len(gaps) else 0.0)


def quantum(values: np.ndarray) -> float:
    """The step between the levels of a coarse signal, whatever jitter they have; else 0."""
    steps = np.abs(np.diff(values))
    large = quantile(steps, 0.99) or steps.max()
    if np.count_nonzero(steps < large / 10) <= len(steps) / 2:
        return 0.0
    return float(large) * (len(np.unique(np.round(values / large, 1))) < _FEWEST_SAMPLES)


def stabilised(values: np.ndarray) -> np.ndarray:
    """Of unit variance; and in logs, where by Box and Cox's test bursts are the signal's nature."""
    values = (values - values.mean()) / values.std()
    blocks = values[: len(values) // _BLOCK * _BLOCK].reshape(-1, _BLOCK)
    blocks = blocks[:: len(blocks) // 400 + 1]
    if len(blocks) < 4 or np.mean(np.diff(blocks) == 0) > 0.1:
        return values
    plain, best, most = np.log(blocks.var(axis=1) + 1e-300), values, math.log(_BLOCK) / _BLOCK
    for sign in (1, -1):
        for lowest in np.min(sign * values) - np.array(_OFFSETS):
            logs = np.log(sign * blocks - lowest)
            gain = np.median(plain - np.log(logs.var(axis=1) + 1e-300) - 2 * logs.mean(axis=1))
            if gain > most:
                best, most = sign * np.log(sign * values - lowest), gain
    return best / best.std()
