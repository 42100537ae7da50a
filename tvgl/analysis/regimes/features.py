"""What a state is told by: each signal's level beside its step, or else its innovation."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tvgl.data.prepare.missing import seen_mean
from tvgl.data.prepare.ranks import normal_scores
from tvgl.data.prepare.rows import standardise
from tvgl.models.autoregression import column_innovations
from tvgl.models.decomposition import FullDecomposition
from tvgl.models.markets.returns import Market
from tvgl.models.sensors.cleaning import coarseness

_MOST_SIGNALS, _COMPONENTS = 32, 16
RIDGE = 0.04  # of a feature's variance: a state gains nothing by being stiller than this
_CLIPS = 4  # of the steps, or the jumps between states would set their scale and form a state
LARGEST = 4.0  # in standard deviations
_MEMORY = 0.2  # the lag-one autocorrelation under which a step only repeats the level


class Features(NamedTuple):
    rows: np.ndarray  # (n, d) standardised, NaN where missing
    ridge: np.ndarray  # (d,) added to each state's variances


@dataclass(frozen=True)
class Signals:
    """(n, p) arrays of the network's signals, or of what sums them up: factors, or components."""

    levels: np.ndarray
    steps: np.ndarray
    innovations: np.ndarray  # the levels themselves, of a signal without memory
    rounding: np.ndarray  # (p,) the variance of each one's rounding error
    has_memory: np.ndarray  # (p,)

    @classmethod
    def of(cls, parts: FullDecomposition) -> "Signals":
        levels, moves = parts.readings.values[:, parts.columns], parts.moves[:, parts.columns]
        # Modes that keep to a timetable are regimes too, so cycles stay in.
        refiltered = np.array([len(parts.periods[column]) > 0 for column in parts.columns])
        if parts.market and parts.market.scores.size and parts.readings.priced:
            levels = moves = _market_wide(parts.market)
            refiltered = np.zeros(levels.shape[1], dtype=bool)
        elif levels.shape[1] > _MOST_SIGNALS:
            levels = _components(_winsorised(levels))
            moves, refiltered = levels.copy(), np.full(levels.shape[1], parts.market is None)
        if refiltered.any():
            moves[:, refiltered] = column_innovations(levels[:, refiltered])
            moves[np.ix_(parts.readings.breaks, refiltered)] = np.nan
        steps = np.diff(levels, axis=0, prepend=np.nan)
        steps[parts.readings.breaks] = np.nan
        # Returns are steps already.
        memory = (1 - mean_square(steps) / 2 > _MEMORY) & (parts.market is None)
        moves = np.where(memory, moves, levels)
        rounding = np.array([coarseness(values) ** 2 / 12 for values in levels.T])
        return cls(levels, steps, moves, rounding, memory)

    def features(self, by_level: np.ndarray) -> Features:
        """The signals that `by_level` marks as True come as levels and steps."""
        levels, steps = self.levels[:, by_level], self.steps[:, by_level]
        others = self.innovations[:, ~by_level]
        rows = np.hstack([_winsorised(levels), _winsorised(steps, _CLIPS), normal_scores(others)])
        # A switch or a coarse gauge is no more precise for standing on one value.
        own, rest = self.rounding[by_level], self.rounding[~by_level]
        rounding = np.concatenate([own, 2 * own / mean_square(steps), rest / mean_square(others)])
        return Features(np.ascontiguousarray(rows), np.maximum(rounding, RIDGE))


def mean_square(rows: np.ndarray) -> np.ndarray:
    return seen_mean(rows**2) + 1e-12


def _market_wide(market: Market) -> np.ndarray:
    """The factors' returns, and the log of how far the signals stray from them."""
    strays = np.abs(market.rest * market.scale)
    dispersion = np.log(seen_mean(strays.T) + 1e-3)
    return standardise(np.column_stack([market.scores * market.common[:, None], dispersion]))[0]


def _winsorised(rows: np.ndarray, times: int = 1) -> np.ndarray:
    """With a mean square of 1."""
    for _ in range(times):
        rows = np.clip(rows / np.sqrt(mean_square(rows)), -LARGEST, LARGEST)
    return rows / np.sqrt(mean_square(rows))


def _components(rows: np.ndarray) -> np.ndarray:
    seen, rows = np.isfinite(rows), np.nan_to_num(rows)
    axes = np.linalg.eigh(rows.T @ rows)[1][:, ::-1][:, :_COMPONENTS]
    # Without this, the time before a signal starts would pass for a calm regime.
    covered = seen @ axes**2
    scores = rows @ axes / np.sqrt(np.where(covered > 0.25, covered, np.nan))
    return scores / np.sqrt(mean_square(scores))
