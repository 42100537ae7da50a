"""The rows of a decomposition that lie between two seams."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from tvgl.data.runs import run_numbers
from tvgl.models.decomposition import FullDecomposition

_FEWEST_ROWS = 30


@dataclass(frozen=True)
class Run:
    """Its part of the arrays of `FullDecomposition`."""

    rows: slice
    is_market: bool
    columns: np.ndarray
    readings: np.ndarray  # in their own units
    breaks: np.ndarray
    adjusted: np.ndarray
    moves: np.ndarray
    rhythm: np.ndarray

    @property
    def count(self) -> int:
        return len(self.breaks)

    def only(self, column: int) -> "Run":
        """Views of one signal, so that a task for another process carries no other."""
        names = "readings", "adjusted", "moves", "rhythm"
        views: dict[str, Any] = {name: getattr(self, name)[:, column, None] for name in names}
        return replace(self, **views)


def runs_of(parts: FullDecomposition) -> Iterator[Run]:
    readings = parts.readings
    arrays = readings.in_own_units, readings.breaks, parts.adjusted, parts.moves, parts.rhythm
    seams = np.flatnonzero(np.diff(run_numbers(readings.index, readings.runs))) + 1
    for start, stop in pairwise([0, *seams.tolist(), len(readings.index)]):
        if stop - start >= _FEWEST_ROWS:
            rows = slice(start, stop)
            yield Run(rows, bool(parts.market), parts.columns, *(each[rows] for each in arrays))
