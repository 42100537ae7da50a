"""What a stream needs of the source of its slices, and the simplest one: a replayed table."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise
from typing import Any, NamedTuple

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
    position: float = 0.0  # of the slice; only the distances between positions matter
    recorded: Any = None  # the table of readings since the last slice's, as they came

    def then(self, later: "SliceRows") -> "SliceRows":
        values = np.vstack([self.values, later.values])
        times = self.times.append(later.times) if len(self.times) else later.times
        return SliceRows(times, values, np.append(self.breaks, later.breaks))

    def rows(self, part: slice) -> "SliceRows":
        return SliceRows(self.times[part], self.values[part], self.breaks[part])

    def slices(
        self, bounds: np.ndarray, positions: np.ndarray, recorded: pd.DataFrame, ended: bool
    ) -> Iterator["SliceRows"]:
        """Each with the readings up to its last row. Once `ended`, the last takes all the rest."""
        stops = recorded.index.searchsorted(self.times[bounds[1:] - 1], "right")
        if ended:
            stops[-1] = len(recorded)
        for t, (start, stop) in enumerate(pairwise([0, *stops])):
            own = self.rows(slice(bounds[t], bounds[t + 1]))
            yield own._replace(position=float(positions[t]), recorded=recorded.iloc[start:stop])


@dataclass(frozen=True)
class Outline:
    """What is known of a source by the time of its first slice."""

    names: list[str]
    steps: list[str]  # as in `Prepared`
    settings: Settings  # with the window and the transform as chosen
    rows_a_slice: float = 1.0
    row_seconds: float | None = None  # None where time is a row number
    units: Mapping[str, str] = field(default_factory=dict)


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
        self.recorded = on_common_clock(self.table, []).copy(deep=False)
        self.recorded.attrs = kept_attrs(self.table)
        rows = SliceRows(index, prepared.in_own_units, prepared.breaks)
        self._slices = rows.slices(bounds, positions, self.recorded, ended=True)
        self.times, self._left, self.ended = index[bounds[:-1]], len(positions), False
        settings = replace(settings, window=window, transform=prepared.transform, model=model)
        pace = len(index) / len(positions), row_seconds(index)
        self.outline = Outline(prepared.names, prepared.steps, settings, *pace, prepared.units)

    def take(self, most: int, notes: list[str]) -> list[SliceRows]:
        """The next slices that are complete, without waiting for any."""
        self._left -= most
        self.ended = self._left <= 0
        return list(islice(self._slices, most))

    def covariance(self) -> np.ndarray:
        """(p, p) over the whole table, for placing the nodes."""
        values = np.nan_to_num(self._prepared.values)
        return values.T @ values / len(values)


def kept_attrs(table: Any) -> dict[str, Any]:
    """Those that a check heeds. pandas would copy the others with every slice."""
    return {k: v for k, v in getattr(table, "attrs", {}).items() if k in ("runs", "units")}


def without_ranks(transform: str, notes: list[str]) -> str:
    if transform != "rank-gaussian":
        return transform
    notes.append("Ranks depend on rows still to come, so a stream uses the automatic transform.")
    return "auto"


def row_seconds(index: pd.Index) -> float | None:
    return None if index.dtype.kind in "iu" else typical_step(seconds_of(index))
