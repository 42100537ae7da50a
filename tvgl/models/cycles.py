"""Cycles: a signal that does the same every day, or every so many rows, has not changed by that.

This is the classical seasonal decomposition. A signal less its moving average is folded at the
period, and the profile keeps those harmonics that stand out from the noise. With dates the day, the
week and the year are tried. Other periods, whole or not, come from peaks of the periodogram.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from tvgl.data.local_dates import DAY, wall_seconds
from tvgl.data.table import seconds_of, typical_step
from tvgl.engine.jit import kernel
from tvgl.models.autoregression import innovations

_CALENDAR = {"a day": DAY, "a week": 7 * DAY, "a year": 365.25 * DAY}
_FEWEST_CYCLES, _FEWEST_ROWS = 2.5, 3  # in the data, and in a cycle
_CHANCE = 1e-3  # that noise alone passes for a cycle
_NEIGHBOURS = 12  # Fourier frequencies on each side, whose median is the noise at one
_MOST_PERIODS, _MOST_HARMONIC = 3, 8
_FEWEST_BINS = 24
_LEAST_GAIN = 0.05  # of the innovations' variance, for a period that no calendar vouches for


class Clock(NamedTuple):
    ticks: np.ndarray  # (n,) each row's place on an even grid of times
    periods: dict[str, float]  # of the calendar, in ticks

    @classmethod
    def of(cls, index: pd.Index) -> "Clock":
        seconds = seconds_of(index)
        step = typical_step(seconds)
        dated = isinstance(index, pd.DatetimeIndex)
        if dated and step >= 1:  # People keep to the clock on the wall, summer and winter.
            seconds = wall_seconds(index)
        ticks = np.round((seconds - seconds.min()) / step)
        if ticks.max() > 10 * len(ticks):  # There is no grid to speak of.
            return cls(np.arange(len(ticks)), {})
        periods = {name: length / step for name, length in _CALENDAR.items() if dated}
        return cls(ticks.astype(int), periods)

    def describe(self, period: float) -> str:
        named = (name for name, length in self.periods.items() if length == period)
        return next(named, f"{period:,.3g} rows" if period < 999 else f"{period:,.0f} rows")


def find_cycles(
    values: np.ndarray, clock: Clock, spectral: bool = True
) -> tuple[np.ndarray, list[float]]:
    """(n,) the sum of the signal's cycles, and their periods in ticks. `values` may hold NaN."""
    seen = np.isfinite(values)
    length = int(clock.ticks.max()) + 1
    counts = np.bincount(clock.ticks[seen], minlength=length)
    grid = np.bincount(clock.ticks[seen], values[seen], length) / np.where(counts, counts, np.nan)
    left, periods = grid, list[float]()
    if seen.sum() < 4 * _NEIGHBOURS:
        return np.zeros(len(values)), periods
    for period in clock.periods.values():
        if _FEWEST_ROWS <= period <= length / _FEWEST_CYCLES and (fit := _fold(left, period)):
            left, periods = left - fit.cycle, [*periods, period]
    while spectral and len(periods) < _MOST_PERIODS and (fit := _strongest(left)):
        if _unpredicted(left - fit.cycle) > (1 - _LEAST_GAIN) * _unpredicted(left):
            break
        left, periods = left - fit.cycle, [*periods, fit.period]
    return np.nan_to_num(grid - left)[clock.ticks], periods


def cyclic_scale(moves: np.ndarray, clock: Clock) -> np.ndarray:
    """(n,) how loud `moves` are at each row's time of day or week, where 1 is usual."""
    usual = np.nanmean(np.abs(moves)) if np.isfinite(moves).any() else 0.0
    if not usual or not clock.periods:
        return np.ones(len(moves))
    return np.exp(find_cycles(np.log(np.abs(moves) + usual / 50), clock, spectral=False)[0])


class _Fit(NamedTuple):
    period: float
    cycle: np.ndarray
    gain: float  # in log likelihood, less the price of its harmonics


def _spectrum(grid: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The periodogram of the steps, in which a drift does not leak; and the noise beneath it."""
    from scipy.fft import next_fast_len, rfft  # slow to import

    steps = np.diff(_bridged(grid))
    size = 2 * next_fast_len(len(grid) // 2 + 1, real=True)
    power = np.abs(rfft(steps - steps.mean(), size)) ** 2
    # Differencing tilts the spectrum by a known curve. A median is true where it is level, so
    # take the higher of those with the tilt and without.
    tilt = 4 * np.sin(np.pi * np.maximum(np.arange(len(power)), 1) / size) ** 2
    power /= tilt * len(steps)
    level, slope = (_running_median((power * by)[1:]) / by[1:] for by in (np.ones_like(tilt), tilt))
    noise = np.maximum(level, slope) / math.log(2) + 1e-12 * power.max() + 1e-300
    return power, np.append(np.inf, noise)


def _running_median(values: np.ndarray) -> np.ndarray:
    windows = sliding_window_view(np.pad(values, _NEIGHBOURS, "reflect"), 2 * _NEIGHBOURS + 1)
    places = np.arange(0, len(values), _NEIGHBOURS // 2)
    return np.interp(np.arange(len(values)), places, np.sort(windows[places])[:, _NEIGHBOURS])


def _strongest(grid: np.ndarray) -> _Fit | None:
    """Fisher's test finds a line in the spectrum, which may be any harmonic of the cycle."""
    power, noise = _spectrum(grid)
    ratios = power / noise
    ratios[: math.ceil(_FEWEST_CYCLES)] = 0.0
    is_line = ratios > math.log(len(ratios) / _CHANCE)
    # In a long series a line may be clear, and yet far too faint to pass `_LEAST_GAIN`.
    if 2 * ratios[is_line].sum() <= _LEAST_GAIN / 4 * len(grid):
        return None
    line = int(np.argmax(power * is_line)) / (2 * len(ratios) - 2)
    best = None
    for harmonic in range(1, _MOST_HARMONIC + 1):
        if _FEWEST_ROWS - 1 <= (period := harmonic / line) <= 1.2 * len(grid) / _FEWEST_CYCLES:
            fit = _fold(grid, _sharpened(grid, period, harmonic))
            # Any multiple of the period fits as well, so a longer one must do clearly better.
            if fit and (best is None or fit.gain > best.gain + 2 * math.log(len(grid))):
                best = fit
    return best


def _sharpened(grid: np.ndarray, period: float, harmonic: int) -> float:
    """The period near this one whose harmonics hold the most: within a Fourier frequency."""
    signal = np.nan_to_num(grid - _moving_average(grid, period))
    frequency, reach = 1 / period, 1 / (harmonic * len(grid))
    bins = max(2, round(period))

    folded = partial(_folded_power, signal, bins)
    for _ in range(4):
        frequency = max(frequency + reach * np.linspace(-1, 1, 9), key=folded)
        reach /= 4
    return max(1 / bins, frequency, key=folded) ** -1


@kernel
def _folded_power(signal: np.ndarray, bins: int, frequency: float) -> float:
    sums, counts, turns = np.zeros(bins), np.zeros(bins), 0
    for row in range(len(signal)):
        place = int(row * frequency * bins + 0.5) - turns
        while place >= bins:  # quicker than a remainder
            place, turns = place - bins, turns + bins
        sums[place] += signal[row]
        counts[place] += 1
    return np.sum(sums**2 / np.maximum(counts, 1))


def _fold(grid: np.ndarray, period: float) -> _Fit | None:
    # Rows fall anywhere in a cycle that is not a whole number of them, so it needs more bins.
    bins = max(round(period), 2 if np.isclose(period, round(period)) else _FEWEST_BINS)
    phase = np.arange(len(grid)) * (bins / period) % bins
    places = (phase + 0.5).astype(int) % bins
    signal = pd.Series(grid - _moving_average(grid, period))
    # Medians, so that a step or a holiday is not spread over every cycle.
    profile = signal.groupby(places).median().reindex(range(bins)).to_numpy()
    if np.isnan(profile).all():
        return None
    harmonics = np.fft.rfft(_bridged(profile))
    noise = _spectrum(grid)[1]
    lines = np.minimum(
        np.round(np.arange(len(harmonics)) * (2 * len(noise) - 2) / period), len(noise) - 1
    )
    # A median has π/2 times the variance of a mean.
    ratios = np.abs(harmonics / bins) ** 2 * len(grid) / noise[lines.astype(int)] / (np.pi / 2)
    if ratios.max() < math.log(len(ratios) / _CHANCE):
        return None
    # Wiener's filter, with each harmonic's power judged from its own and its neighbours'.
    around = np.convolve(np.minimum(ratios, 1e6), np.ones(_NEIGHBOURS + 1), "full")
    around = around[_NEIGHBOURS // 2 :][: len(ratios)] / (_NEIGHBOURS + 1)
    price = math.log(len(grid))
    kept = (ratios > price) | (np.minimum(ratios, around) > 2)
    profile = np.fft.irfft(harmonics * kept, bins)
    cycle = np.interp(phase, np.arange(bins), profile, period=bins)
    left = grid - cycle
    gain = np.isfinite(grid).sum() / 2 * math.log(_unpredicted(grid) / _unpredicted(left))
    return _Fit(period, cycle, gain - kept.sum() * price / 2)


def _moving_average(grid: np.ndarray, period: float) -> np.ndarray:
    """Over one period. At the ends it is that of the nearest whole period."""
    width = min(max(2, round(period)), len(grid))
    sums = np.cumsum(np.append(0.0, _bridged(grid)))
    means = (sums[width:] - sums[:-width]) / width
    return np.pad(means, (width // 2, (width - 1) // 2), "edge")


def _bridged(grid: np.ndarray) -> np.ndarray:
    seen = np.flatnonzero(np.isfinite(grid))
    return grid if len(seen) == len(grid) else np.interp(np.arange(len(grid)), seen, grid[seen])


def _unpredicted(grid: np.ndarray) -> float:
    seen = np.flatnonzero(np.isfinite(grid))
    errors = innovations(grid[seen], np.zeros(len(seen), dtype=bool))
    return float(np.nanmean(errors**2)) + 1e-12
