"""Telling a fault in a price from a real move.

A real crash or squeeze comes with wild days around it and has no particular size. A fault sits
among ordinary days, and either is a round ratio or is later undone by the same amount.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

# 3-for-2 is absent: a third lost in a day is a common real move.
ROUND_RATIOS = np.array([2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 30, 40, 50, 100, 1_000, 10_000])
SMALLEST_JUMP = np.log(1.2)
# A fault is this many times the mean move nearby. Real moves near a round ratio reach about 10.
_STANDS_OUT = 12
_BEYOND_ANY_MARKET = np.log(25)
_DAYS_AROUND, _DAYS_USUAL, _FEWEST_DAYS = 5, 30, 5
_LONGEST_ODD_STRETCH = 25  # rows, for a ratio that is not round
_MOST_JUMPS = 500


class Jump(NamedTuple):
    """Move `first` is too large by `size`, in logs, and move `undone`, if any, too small by it."""

    first: int
    undone: int | None
    size: float


def faulty_jumps(moves: np.ndarray) -> Iterator[Jump]:
    """Among one price's log returns, less those of the market."""
    sizes = np.abs(moves)
    large = np.flatnonzero(sizes >= max(SMALLEST_JUMP, _STANDS_OUT / 2 * np.median(sizes)))
    waiting = large[:_MOST_JUMPS].tolist()
    # Faults near each other must not pass for each other's wild days.
    ordinary = np.where(sizes < np.log(8), sizes, np.nan)
    while waiting:
        first = waiting.pop(0)
        if jump := _undone(moves, ordinary, first, waiting) or _lasting(moves, ordinary, first):
            if jump.undone is not None:
                waiting.remove(jump.undone)
                ordinary[jump.undone] = np.nan
            ordinary[first] = np.nan
            yield jump


def _undone(moves: np.ndarray, ordinary: np.ndarray, first: int, later: list[int]) -> Jump | None:
    for second in later[:5]:
        size = (moves[first] - moves[second]) / 2
        left_over = abs(moves[first] + moves[second])
        if left_over > 0.4 * abs(size):
            continue
        noise = max(_noise(ordinary, row, [first, second]) for row in (first, second))
        if not _stands_out(size, noise) or left_over > 1.5 * _tolerance(size, noise):
            continue
        if (exact := _rounded(size, noise)) or abs(size) > np.log(4):
            return Jump(first, second, exact or size)
        # Any ratio fits a hope that is raised and dashed, so ask for quiet days on every side.
        beside = {first - 1, first + 1, second - 1, second + 1} - {first, second, -1, len(moves)}
        quiet = np.abs(moves[list(beside)]).max() < abs(size) / 6
        if quiet and second - first <= _LONGEST_ODD_STRETCH:
            return Jump(first, second, size)
    return None


def _lasting(moves: np.ndarray, ordinary: np.ndarray, row: int) -> Jump | None:
    size, noise = moves[row], _noise(ordinary, row, [row])
    exact = _rounded(size, noise)
    if _stands_out(size, noise) and (exact or abs(size) > _BEYOND_ANY_MARKET):
        return Jump(row, None, exact or size)
    return None


def _noise(ordinary: np.ndarray, row: int, left_out: list[int]) -> float:
    """The mean move in the days before `row`, after it, or in the weeks around: the largest."""
    around = np.arange(max(row - _DAYS_USUAL, 0), min(row + _DAYS_USUAL + 1, len(ordinary)))
    around = around[~np.isin(around, left_out) & ~np.isnan(ordinary[around])]
    if len(around) < _FEWEST_DAYS:
        return np.inf
    parts = around, around[around < row][-_DAYS_AROUND:], around[around > row][:_DAYS_AROUND]
    return max(ordinary[part].mean() for part in parts if len(part))


def _stands_out(size: float, noise: float) -> bool:
    return bool(abs(size) >= min(_STANDS_OUT * noise, _BEYOND_ANY_MARKET))


def _tolerance(size: float, noise: float) -> float:
    """How far the day's own move can take a fault from its true size."""
    return min(4 * noise + 0.015, 0.15 * abs(size))


def _rounded(size: float, noise: float) -> float:
    """The nearest round ratio, in logs, or 0 if none is near."""
    nearest = np.log(ROUND_RATIOS[np.abs(np.log(ROUND_RATIOS) - abs(size)).argmin()])
    return np.sign(size) * nearest if abs(nearest - abs(size)) <= _tolerance(size, noise) else 0.0
