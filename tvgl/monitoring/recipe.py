"""How readings become the values that are checked, in the same way for the reference and a run."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import pandas as pd

from tvgl.data.prepare.breaks import LONG_GAP_STEPS
from tvgl.data.runs import Run, run_numbers
from tvgl.data.table import clock_seconds


@dataclass(frozen=True)
class Recipe:
    """For p signals. Prices are checked as returns, totals as rates and angles as steps."""

    names: list[str]
    steps: np.ndarray  # (p,) "none", "diff", "log-return" or "rate"
    turns: np.ndarray  # (p,) a full turn of each angle, else 0
    centre: np.ndarray  # (p,) values * scale + centre is in the units that the step left
    scale: np.ndarray
    pace: float  # the usual time between rows
    units: Mapping[str, str]

    def only(self, kept: np.ndarray) -> "Recipe":
        arrays = {name: getattr(self, name)[kept] for name in ("steps", "turns", "centre", "scale")}
        return replace(self, names=list(compress(self.names, kept)), **arrays)

    def breaks(self, index: pd.Index, paces: np.ndarray, runs: list[Run]) -> np.ndarray:
        """(n,) whether a long gap or a seam between runs comes before each row."""
        numbers = run_numbers(index, runs)
        return ~(paces <= LONG_GAP_STEPS * self.pace) | (np.diff(numbers, prepend=numbers[:1]) > 0)

    def values(
        self, readings: np.ndarray, last: np.ndarray, breaks: np.ndarray, paces: np.ndarray
    ) -> np.ndarray:
        """(n, p) standardised. `last` (p,) is the row before the first."""
        values = readings.copy()
        with np.errstate(all="ignore"):
            for column in np.flatnonzero(self.steps != "none"):
                now, turn = readings[:, column], self.turns[column]
                was = np.where(breaks, np.nan, np.append(last[column], now[:-1]))
                moved = (now - was + turn / 2) % turn - turn / 2 if turn else now - was
                if self.steps[column] == "log-return":
                    moved = np.log(now / was)
                elif self.steps[column] == "rate":  # A total that runs back has started again.
                    moved = np.where(moved * self.centre[column] < 0, np.nan, moved / paces)
                values[:, column] = np.where(np.isfinite(moved), moved, np.nan)
        return (values - self.centre) / self.scale

    def in_units(self, amounts: np.ndarray, readings: np.ndarray, paces: np.ndarray) -> np.ndarray:
        """(n, p) differences of values as differences of readings, to the first order."""
        amounts = amounts * self.scale
        amounts[:, self.steps == "rate"] *= paces[:, None]
        amounts[:, self.steps == "log-return"] *= readings[:, self.steps == "log-return"]
        return amounts


def paces_of(index: pd.Index, last: float = np.nan) -> np.ndarray:
    """(n,) the time since the row before. `last` is that of the row before the first."""
    return np.diff(clock_seconds(index), prepend=last)


def ages_of(breaks: np.ndarray, last: int = -1) -> np.ndarray:
    """(n,) the rows since a break. `last` is the age of the row before the first."""
    rows = np.arange(len(breaks))
    return rows - np.maximum.accumulate(np.where(breaks, rows, -1 - last))
