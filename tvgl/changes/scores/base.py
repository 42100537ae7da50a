"""What the search needs of something that can change."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from tvgl.changes.change import Change


class Score(ABC):
    """One series, pair or network in a run of `count` rows. Stretches stop short of `stop`."""

    count: int
    shortest: int  # rows of a stretch
    searches: float  # the log of how many scores like this share the chance of a false alarm
    bar: float  # the contrast from which a cut is worth testing

    @property
    def price_of_search(self) -> float:
        """Bonferroni's correction for the scores and the rows that are searched, as a log."""
        return self.searches + math.log(self.count / self.shortest)

    def width_allowance(self, start: int, row: int, stop: int) -> float:
        """Wide windows are few, so each doubling of the width gets an equal share of the chance."""
        widths = max(math.log2(self.count / self.shortest), 1.0)
        return math.log(max(min(row - start, stop - row), 1) / self.shortest / widths)

    @abstractmethod
    def intervals(self) -> np.ndarray:
        """(k, 2) the stretches that seem to hold a change, the likeliest first."""

    @abstractmethod
    def contrasts(self, start: int, rows: np.ndarray, stop: int) -> np.ndarray:
        """Quick: twice the log likelihood ratio of a cut at each of `rows`, if noise were plain."""

    @abstractmethod
    def evidence(self, bounds: Sequence[int], k: int) -> float:
        """Careful: −log p of the cut `bounds[k]`, had its row been named in advance."""

    def evidence_alone(self, bounds: Sequence[int], k: int) -> float:
        """The same by a test that gains nothing from where the neighbouring cuts were put."""
        return -np.inf

    def dated(self, start: int, row: int, stop: int) -> int:
        """A better row for a cut that has passed, if the quick contrast can be bettered."""
        return row

    def measure(self, bounds: Sequence[int], k: int) -> tuple[str, float]:
        """Where several things may have changed: which to tell, and how much less sure that is."""
        return "", 0.0

    @abstractmethod
    def states(self, measure: str, bounds: Sequence[int]) -> list[float]:
        """What the cut `bounds[1]` changed, measured in each stretch."""

    @abstractmethod
    def describe(self, measure: str, since: int, row: int, until: int) -> Change | None:
        """None if the change is too small to matter."""


@lru_cache(maxsize=8)
def seeded_windows(count: int, shortest: int) -> np.ndarray:
    """(3, k) starts, splits and stops of overlapping windows of all sizes, as Kovács et al. seed.

    Any change lies near the split of one that holds no other change.
    """
    found, width = [np.empty((3, 0), dtype=int)], 2 * shortest
    while width < 2 * count:
        splits = np.arange(shortest, count - shortest + 1, min(width // 4, max(count // 50, 1)))
        found.append(np.stack([splits - width, splits, splits + width]).clip(0, count))
        width *= 2
    return np.hstack(found)


def likeliest(windows: np.ndarray, contrasts: np.ndarray, least: float) -> np.ndarray:
    """(k, 2) the local peaks over `least`, the highest first.

    That is less than a score's bar, since a change off a window's split shows in part.
    """
    is_peak = contrasts > least
    is_peak[1:] &= contrasts[1:] >= contrasts[:-1]
    is_peak[:-1] &= contrasts[:-1] > contrasts[1:]
    peaks = np.flatnonzero(is_peak)
    return windows[::2, peaks[np.argsort(-contrasts[peaks], kind="stable")]].T
