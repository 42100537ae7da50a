"""What a stream needs of the source of its slices, and the simplest one: a replayed table."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise
from typing import NamedTuple, Protocol

import numpy as np
import pandas as pd

from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import prepare_for_model
from tvgl.data.prepare.clocks import on_common_clock
from tvgl.data.runs import one_run
from tvgl.data.table import seconds_of, typical_step
from tvgl.data.windows import automatic_window, parse_window, slice_bounds


class SliceRows(NamedTuple):
    """The rows of one slice, transformed but not standardised."""

    times: pd.Index  # of each row
    values: np.ndarray  # (n, p) in their own units, NaN where missing
    breaks: np.ndarray  # (n,) as in `Prepared`
    position: float  # of the slice; only the distances between positions matter
    recorded: pd.DataFrame | None = None  # the readings since the last slice's, as they came

    @classmethod
    def unbroken(cls, times: pd.Index, values: np.ndarray, position: float = 0.0) -> "SliceRows":
        return cls(times, values, np.zeros(len(values), dtype=bool), position)


@dataclass(frozen=True)
class Outline:
    """What is known of a source by the time of its first slice."""

    names: list[str]
    steps: list[str]  # as in `Prepared`
    settings: Settings  # with the window and the transform as chosen
    rows_a_slice: float = 1.0
    row_seconds: float | None = None  # None where time is a row number
    units: Mapping[str, str] = field(default_factory=dict)


class Source(Protocol):
    outline: Outline | None
    ended: bool

    def take(self, most: int, notes: list[str]) -> list[SliceRows]:
        """The next slices that are complete, without waiting for any."""


class Replay:
    """A whole table, slice by slice. `recorded` is the table on one clock, as a check takes it."""

    def __init__(self, table: pd.DataFrame, settings: Settings, notes: list[str]) -> None:
        self.table = one_run(table, settings.run)
        settings = replace(settings, transform=without_ranks(settings.transform, notes))
        # Whether a price is a fault shows only in the days after it, so none is mended.
        model, prepared = prepare_for_model(self.table, settings, mend=False)
        self._prepared = prepared
        notes += prepared.notes
        index, window = prepared.index, parse_window(settings.window)
        if window == "auto":
            window = automatic_window(index, len(prepared.names) * (settings.lags + 1))
        bounds, positions = slice_bounds(index, window)
        values = prepared.values * prepared.scale + prepared.centre
        slices = each_slice(index, values, prepared.breaks, bounds, positions)
        self.recorded = on_common_clock(self.table, []).copy(deep=False)
        self.recorded.attrs = {k: v for k, v in self.table.attrs.items() if k in ("runs", "units")}
        self._slices = with_recorded(slices, self.recorded, len(positions))
        self.times, self._left, self.ended = index[bounds[:-1]], len(positions), False
        settings = replace(settings, window=window, transform=prepared.transform, model=model)
        self.outline: Outline | None = Outline(
            prepared.names,
            prepared.steps,
            settings,
            len(index) / len(positions),
            row_seconds(index),
            table.attrs.get("units", {}),
        )

    def take(self, most: int, notes: list[str]) -> list[SliceRows]:
        self._left -= most
        self.ended = self._left <= 0
        return list(islice(self._slices, most))

    def covariance(self) -> np.ndarray:
        """(p, p) over the whole table, for placing the nodes."""
        values = np.nan_to_num(self._prepared.values)
        return values.T @ values / len(values)


def each_slice(
    index: pd.Index, values: np.ndarray, breaks: np.ndarray, bounds: np.ndarray, places: np.ndarray
) -> Iterator[SliceRows]:
    for (a, b), position in zip(pairwise(bounds), places, strict=False):
        yield SliceRows(index[a:b], values[a:b], breaks[a:b], float(position))


def with_recorded(
    slices: Iterable[SliceRows], recorded: pd.DataFrame, final: int | None = None
) -> Iterator[SliceRows]:
    """Each with the readings up to its last row. The `final` one, from 1, takes all the rest."""
    start = 0
    for number, rows in enumerate(slices, 1):
        stop = (
            len(recorded)
            if number == final
            else recorded.index.searchsorted(rows.times[-1], "right")
        )
        yield rows._replace(recorded=recorded.iloc[start:stop])
        start = stop


def without_ranks(transform: str, notes: list[str]) -> str:
    if transform != "rank-gaussian":
        return transform
    notes.append("Ranks depend on rows still to come, so a stream uses the automatic transform.")
    return "auto"


def row_seconds(index: pd.Index) -> float | None:
    return None if index.dtype.kind in "iu" else typical_step(seconds_of(index))
