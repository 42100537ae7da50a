"""What a monitor needs of the source of its slices, and the simplest one: a replayed table."""

from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np
import pandas as pd

from tvgl.analysis.settings import Settings
from tvgl.data.prepare.rows import prepare
from tvgl.data.table import seconds_of, typical_step
from tvgl.data.windows import automatic_window, parse_window, slice_numbers


@dataclass(frozen=True)
class Piece:
    """The rows of one slice, transformed but not standardised."""

    time: Any  # of the first row
    end: Any  # of the last
    position: float  # only the distances between positions matter
    values: np.ndarray  # (n, p), NaN where missing
    after_gap: np.ndarray  # (n,) whether a long gap in time comes before each row


@dataclass(frozen=True)
class Outline:
    """What is known of a source by the time of its first slice."""

    names: list[str]
    settings: Settings  # with the window and the transform as chosen
    rows_a_slice: float
    row_seconds: float | None  # None where time is a row number


class Source(Protocol):
    outline: Outline | None

    @property
    def ended(self) -> bool: ...

    def take(self, most: int, notes: list[str]) -> list[Piece]:
        """The next slices that are complete, without waiting for any."""

    def rows_until(self, end: Any) -> pd.DataFrame:
        """The rows as they were recorded, as far back as they are kept."""


class Replay:
    """A whole table, slice by slice. The monitor's own scaling undoes that of `prepare`."""

    def __init__(self, table: pd.DataFrame, settings: Settings, notes: list[str]) -> None:
        self._table, self._next = table, 0
        self._prepared = prepared = prepare(table, without_ranks(settings.transform, notes))
        notes += prepared.notes
        index, window = prepared.index, parse_window(settings.window)
        if window == "auto":
            window = automatic_window(index, len(prepared.names) * (settings.lags + 1))
        numbers, seconds = slice_numbers(index, window), seconds_of(index)
        starts = np.flatnonzero(np.diff(numbers, prepend=-np.inf))
        self._bounds = np.append(starts, len(index))
        self._positions = (numbers if isinstance(window, str) else seconds)[starts]
        self._after_gap = prepared.breaks
        self.times = index[starts]
        self.outline: Outline | None = Outline(
            prepared.names,
            replace(settings, window=window, transform=prepared.transform),
            len(index) / len(starts),
            row_seconds(index),
        )

    @property
    def ended(self) -> bool:
        return self._next == len(self.times)

    def take(self, most: int, notes: list[str]) -> list[Piece]:
        first, self._next = self._next, min(self._next + most, len(self.times))
        return [self._piece(t) for t in range(first, self._next)]

    def rows_until(self, end: Any) -> pd.DataFrame:
        return self._table[self._table.index <= end]

    def covariance(self) -> np.ndarray:
        """(p, p) over the whole table, for placing the nodes."""
        values = np.nan_to_num(self._prepared.values)
        return values.T @ values / len(values)

    def _piece(self, t: int) -> Piece:
        rows = slice(*self._bounds[t : t + 2])
        end, values = self._prepared.index[rows.stop - 1], self._prepared.values[rows]
        return Piece(self.times[t], end, float(self._positions[t]), values, self._after_gap[rows])


def without_ranks(transform: str, notes: list[str]) -> str:
    if transform != "rank-gaussian":
        return transform
    notes.append("Ranks depend on rows still to come, so a stream uses the automatic transform.")
    return "auto"


def row_seconds(index: pd.Index) -> float | None:
    return None if index.dtype.kind in "iu" else typical_step(seconds_of(index))
