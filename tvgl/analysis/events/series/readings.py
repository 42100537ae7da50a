"""One signal's values, made fit for the search."""

import math
from dataclasses import dataclass

import numpy as np

from tvgl.analysis.events.series.stretch_cost import SHORTEST, surprises

_FINEST = 0.004  # of the mean squared step: nothing quieter than this counts as quieter still
_SPIKE = 8.0  # times the steps around it
_COARSE = 0.2  # the share of rows without a step
_BLOCK = 50
_SKEWED = 0.3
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
    """Without holes, held copies, lone spikes or skew. None if too little is left to search."""
    rows = np.flatnonzero(np.isfinite(column))
    for keep in (_fresh, _without_spikes):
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


def _unskewed(values: np.ndarray) -> np.ndarray:
    """Logarithms, if the signal leans one way in most stretches: its bursts are then its nature."""
    blocks = values[: len(values) // _BLOCK * _BLOCK].reshape(-1, _BLOCK)
    blocks = blocks[:: len(blocks) // 400 + 1]
    if (
        len(blocks) < 4
        or len(np.unique(blocks)) < _BLOCK / 2
        or abs(skew := _usual_skew(blocks)) < _SKEWED
    ):
        return values
    sign = np.sign(skew)
    lowest = np.min(sign * values)
    skews = [abs(_usual_skew(np.log(sign * blocks - lowest + offset))) for offset in _OFFSETS]
    if min(skews) > abs(skew) / 2:
        return values
    return np.log(sign * values - lowest + _OFFSETS[int(np.argmin(skews))])


def _usual_skew(blocks: np.ndarray) -> float:
    centred = blocks - blocks.mean(axis=1, keepdims=True)
    return float(np.median(np.mean(centred**3, axis=1) / (centred.std(axis=1) ** 3 + 1e-12)))
