"""Standardising a feed by the rows seen so far."""

from dataclasses import dataclass

import numpy as np

from tvgl.data.wording import listed

# One wild reading would otherwise inflate a signal's scale, and flatten it, for ever.
WILD_DEVIATIONS = 30
_ROWS_TO_JUDGE = 30


@dataclass(frozen=True)
class PastScale:
    """Each signal's count, mean and summed squared deviations. NaN is left out of all three."""

    counts: np.ndarray
    means: np.ndarray
    squares: np.ndarray

    @classmethod
    def empty(cls, signals: int) -> "PastScale":
        return cls(*np.zeros((3, signals)))

    @property
    def deviations(self) -> np.ndarray:
        """Standard deviations; zero where a signal has moved by no more than rounding error."""
        deviations = np.sqrt(self.squares / np.maximum(self.counts, 1))
        return np.where(deviations > 1e-12 * np.abs(self.means), deviations, 0.0)

    def tamed(self, rows: np.ndarray, names: list[str], notes: list[str]) -> np.ndarray:
        known = (self.counts >= _ROWS_TO_JUDGE) & (self.deviations > 0)
        reach = np.where(known, WILD_DEVIATIONS * self.deviations, np.inf)
        wild = np.flatnonzero((np.abs(rows - self.means) > reach).any(axis=0))
        if len(wild):
            notes.append(
                f"Capped at {WILD_DEVIATIONS} standard deviations from the mean so far: "
                f"{listed(names[signal] for signal in wild)}."
            )
        return np.clip(rows, self.means - reach, self.means + reach)

    def including(self, rows: np.ndarray) -> "PastScale":
        added = np.isfinite(rows).sum(axis=0)
        counts = self.counts + added
        means = np.nansum(rows, axis=0) / np.maximum(added, 1)
        share, apart = added / np.maximum(counts, 1), means - self.means
        squares = np.nansum((rows - means) ** 2, axis=0) + apart**2 * self.counts * share
        return PastScale(counts, self.means + share * apart, self.squares + squares)

    def standardised(self, rows: np.ndarray) -> np.ndarray:
        deviations = self.deviations
        return (rows - self.means) / np.where(deviations > 0, deviations, np.inf)
