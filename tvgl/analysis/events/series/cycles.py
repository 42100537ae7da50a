"""A signal that does the same every day, or every so many rows, has not changed by doing so."""

import numpy as np
import pandas as pd

_SHORTEST, _FEWEST_CYCLES = 12, 6  # rows of a cycle, and cycles in a series
_ALIKE = 0.25  # the correlation of a step with those one and two cycles later
_STEP_ROWS = 4  # over which a step is taken, so that a cycle may be a row early or late
_MOST_LEFT = 0.6  # of the steps' variance


def without_cycle(column: np.ndarray) -> np.ndarray:
    """Less the usual value at each place in its cycle, if it keeps to one. NaN where missing."""
    steps = _steps(column)
    if not (period := _period(steps)):
        return column
    places = np.arange(len(column)) % period
    left = column - pd.Series(column).groupby(places).transform("median").to_numpy()
    return left if _steps(left).var() < _MOST_LEFT * steps.var() else column


def _steps(column: np.ndarray) -> np.ndarray:
    return np.nan_to_num(column[_STEP_ROWS:] - column[:-_STEP_ROWS])


def _period(steps: np.ndarray) -> int:
    """The lag at which the steps repeat best; 0 if they do not."""
    longest = len(steps) // _FEWEST_CYCLES
    if longest <= _SHORTEST or not np.ptp(steps):
        return 0
    size = 1 << (len(steps) + 2 * longest).bit_length()
    likeness = np.fft.irfft(np.abs(np.fft.rfft(steps - steps.mean(), size)) ** 2)
    first = max(_SHORTEST, int(np.argmax(likeness < 0)))  # past the signal's own memory
    if first >= longest:
        return 0
    period = first + int(np.argmax(likeness[first:longest]))
    return period if min(likeness[period], likeness[2 * period]) > _ALIKE * likeness[0] else 0
