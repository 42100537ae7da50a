"""One signal's values, made fit for the search."""

import math
from dataclasses import dataclass

import numpy as np

from tvgl.analysis.events.series.cycles import without_cycle
from tvgl.analysis.events.series.stretch_cost import SHORTEST, surprises

_FINEST = 0.003  # of the mean squared step: nothing quieter than this counts as quieter still
_SPIKE = 8.0  # times the steps around it
_COARSE = 0.2  # the share of rows without a step
_SMOOTH = 0.87  # the correlation of one step with the next
_FEWEST_THINNED = 200
_BLOCK = 50
_SKEWED, _NEARLY_ALWAYS = 0.3, 0.8
_CHANCE_SKEW, _BEYOND_CHANCE = 0.4, 3.3  # the spread of a Gaussian block's skew, and so many times
_OFFSETS = (3.0, 1.0, 0.3, 0.1, 0.03)  # of the logarithms that are tried, in standard deviations


@dataclass(frozen=True)
class Readings:
    rows: np.ndarray  # where each value came from
    values: np.ndarray  # centred, with unit variance
    grain: float  # the variance below which they are not resolved

    def moves(self, seed: int) -> np.ndarray:
        """What its own past leaves of each value but the first, with unit variance."""
        moves = surprises(self.values, self.grain, math.log(len(self.values)))[0]
        # Between a coarse signal's steps all that is left is the fit's own slow drift.
        if np.mean(np.diff(self.values) ** 2 < self.grain / 4) > _COARSE:
            moves += math.sqrt(self.grain) * np.random.default_rng(seed).standard_normal(len(moves))
        return moves / math.sqrt(np.mean(moves**2) + self.grain)


def readings_of(column: np.ndarray) -> Readings | None:
    """Without holes, a cycle, held copies, lone spikes or skew. None if too little is left."""
    rows, column = np.flatnonzero(np.isfinite(column)), without_cycle(column)
    for keep in (_fresh, _without_spikes, _thinned):
        if len(rows) < 2 * SHORTEST or not np.ptp(column[rows]):
            return None
        rows = rows[keep(column[rows])]
    values = column[rows]
    if len(rows) < 2 * SHORTEST or not np.ptp(values):
        return None
    values = _standard(_unskewed(_standard(values)))
    steps = np.abs(np.diff(values))
    usual = np.mean(steps**2)
    moves = steps[steps**2 > usual / 100]
    resolution = np.quantile(moves, 0.1) if len(moves) > SHORTEST else 0.0
    return Readings(rows, values, float(max(resolution**2 / 12, _FINEST * usual)))


def _standard(values: np.ndarray) -> np.ndarray:
    return (values - values.mean()) / values.std()


def _fresh(values: np.ndarray) -> slice:
    """A slow instrument repeats each reading for a fixed number of rows: keep the first."""
    moves = np.flatnonzero(np.diff(values)) + 1
    if len(moves) > 2 * SHORTEST:
        holds = np.diff(moves)
        hold = int(np.median(holds))
        if hold > 1 and np.mean(holds % hold == 0) > 0.9:
            return slice(moves[0] % hold, None, hold)
    return slice(None)


def _without_spikes(values: np.ndarray) -> np.ndarray:
    """A glitch of a row or two is no change, and would spoil the fit of the signal's memory."""
    from scipy.ndimage import median_filter, uniform_filter1d  # slow to import

    steps = np.abs(np.diff(values, prepend=values[0]))
    around = uniform_filter1d(median_filter(steps, 9, mode="mirror"), 25)
    usual = np.maximum(around, np.quantile(steps[steps > 0], 0.75))
    return np.abs(values - median_filter(values, 5, mode="mirror")) <= _SPIKE * usual


def _thinned(values: np.ndarray) -> slice:
    """A smooth signal sampled faster has no more to tell, but its calm would seem to cluster."""
    stride = 1
    while len(values) > _FEWEST_THINNED * (stride + 1):
        steps = np.diff(values[::stride])
        if steps[1:] @ steps[:-1] <= _SMOOTH * (steps @ steps):
            break
        stride += 1 + stride // 4
    return slice(None, None, stride)


def _unskewed(values: np.ndarray) -> np.ndarray:
    """Logarithms, if the signal leans one way nearly always: its bursts are then its nature."""
    blocks = values[: len(values) // _BLOCK * _BLOCK].reshape(-1, _BLOCK)
    blocks = blocks[:: len(blocks) // 400 + 1]
    if len(blocks) < 4 or len(np.unique(blocks)) < _BLOCK / 2:
        return values
    skews = _skews(blocks)
    sign = np.sign(skew := np.median(skews))
    if abs(skew) < _SKEWED or np.mean(sign * skews > 0) < _NEARLY_ALWAYS:
        return values
    if abs(skews.mean()) * math.sqrt(len(skews)) < _BEYOND_CHANCE * _CHANCE_SKEW:
        return values
    heights, lowest = sign * blocks, np.min(sign * values)
    left = [np.mean(_skews(np.log(heights - lowest + offset)) ** 2) for offset in _OFFSETS]
    if min(left) > np.mean(skews**2) / 2:
        return values
    return np.log(sign * values - lowest + _OFFSETS[int(np.argmin(left))])


def _skews(blocks: np.ndarray) -> np.ndarray:
    centred = blocks - blocks.mean(axis=1, keepdims=True)
    return np.mean(centred**3, axis=1) / (centred.std(axis=1) ** 3 + 1e-12)
