"""From prepared rows to one covariance matrix a time slice. No row is dropped."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from tvgl.data.backdrop import Backdrop, raise_to_floor
from tvgl.data.limits import check_slices
from tvgl.data.prepare.missing import complete
from tvgl.data.prepare.rows import Prepared
from tvgl.data.table import typical_step
from tvgl.data.windows import (
    Window,
    automatic_window,
    describe_window,
    parse_window,
    slice_bounds,
    window_choices,
)
from tvgl.data.wording import counted

__all__ = ["Slices", "cut", "window_choices"]

_WORTH_DROPPING = 1 << 22  # bytes


@dataclass(frozen=True)
class Slices:
    """T slices of p signals, from n rows."""

    stored: np.ndarray | None  # `covariances`, or None where they follow from `rows`
    counts: np.ndarray  # (T,) rows in each slice
    bounds: np.ndarray  # (T + 1,) slice t is rows[bounds[t] : bounds[t + 1]]
    rows: np.ndarray  # (n, p), finite: see `missing.complete`
    times: pd.Index  # of each slice's first row
    ends: pd.Index  # of each slice's last row
    weights: np.ndarray  # (T,) counts over their mean, so a short slice counts for less
    gaps: np.ndarray  # (T - 1,) distances between slices over their median
    names: list[str]
    window: Window  # as chosen
    transform: str  # as chosen
    notes: list[str]  # those of reading and preparing come first
    missing: np.ndarray | None = None  # (n, p) the cells of `rows` that are draws, if any are
    model: str = "paper"  # as chosen
    backdrop: Backdrop | None = None  # None in files that are older than the models
    # The model's own, for findings to read. It is not stored, nor sent to another process.
    decomposition: object = None

    @cached_property
    def covariances(self) -> np.ndarray:
        """(T, p, p) second moments about the whole run's mean."""
        return self.moments(self.bounds) if self.stored is None else self.stored

    @property
    def positions(self) -> np.ndarray:
        """(T,) in units of the typical gap."""
        return np.append(0.0, np.cumsum(self.gaps))

    def moments(self, bounds: np.ndarray) -> np.ndarray:
        """The covariances of other slices of the same rows."""
        covariances = complete(self.rows, bounds)[0]
        return raise_to_floor(covariances, self.backdrop.floor) if self.backdrop else covariances

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"decomposition": None}

    def lightened(self) -> "Slices":
        """Without large covariances that can be worked out again when they are next needed."""
        large = 8 * len(self.counts) * len(self.names) ** 2 > _WORTH_DROPPING
        return replace(self, stored=None) if large and self.missing is None else self


def cut(
    prepared: Prepared,
    window: Window = "auto",
    check_size: Callable[[int, int], object] | None = None,
) -> Slices:
    """Slice by row count or period. `check_size(slices, signals)` runs before any allocation."""
    index, signals = prepared.index, len(prepared.names)
    window = parse_window(window)
    if window == "auto":
        window = automatic_window(index, signals)
    bounds, positions = slice_bounds(index, window)
    starts = bounds[:-1]
    check_slices(len(starts))
    if check_size:
        check_size(len(starts), signals)
    counts = np.diff(bounds)
    missing = np.isnan(prepared.values)
    covariances, rows = None, prepared.values
    if missing.any():  # Or else they wait until they are needed, which a guided fit may never do.
        covariances, rows = complete(rows, bounds)

    notes = [*prepared.notes, _summary(window, counts)]
    if isinstance(window, str) and (empty := int(positions[-1] - positions[0]) + 1 - len(starts)):
        notes.append(f"Skipped {counted(empty, 'period')} with no rows.")
    # Slices that share a time stamp are still a little apart.
    gaps = np.maximum(np.diff(positions) / typical_step(positions), 1e-3)
    return Slices(
        stored=covariances,
        counts=counts,
        bounds=bounds,
        rows=rows,
        times=index[starts],
        ends=index[bounds[1:] - 1],
        weights=counts / counts.mean(),
        gaps=np.round(gaps / np.median(gaps), 9) if len(gaps) else gaps,
        names=list(prepared.names),
        window=window,
        transform=prepared.transform,
        notes=notes,
        missing=missing if missing.any() else None,
    )


def _summary(window: Window, counts: np.ndarray) -> str:
    text = (
        f"Cut {counted(counts.sum(), 'row')} into {counted(len(counts), 'slice')} "
        f"of {describe_window(window)}"
    )
    if counts.min() == counts.max():
        return f"{text}."
    return f"{text}; they hold {counts.min():,} to {counts.max():,} rows and are weighted by that."
