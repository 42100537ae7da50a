"""From a table to standardised rows, with a note on everything that was done to it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np
import pandas as pd

from tvgl.data.prepare.breaks import breaks_in
from tvgl.data.prepare.calendars import on_main_calendar, without_filled_days
from tvgl.data.prepare.clocks import bridge_slow_signals, merge_repeated_times, on_common_clock
from tvgl.data.prepare.price_faults import MendedMove, check_prices
from tvgl.data.prepare.ranks import normal_scores
from tvgl.data.prepare.transforms import apply_plan, holds_prices, plan_transform
from tvgl.data.reader.frames import as_table
from tvgl.data.runs import Run
from tvgl.data.wording import counted, listed, noted
from tvgl.errors import InputError

# A signal with fewer values than this share of a typical signal's is nearly empty.
NEARLY_EMPTY = 0.1
_ENOUGH_VALUES = 30  # to be kept all the same, where one long signal would be left alone


@dataclass(frozen=True)
class Prepared:
    """Rows ready to be sliced.

    Each signal has mean 0 and variance 1 over the whole run. No slice is centred on its own:
    that would leave nothing of a one-row slice, and would hide a turn that lasts a slice.
    """

    values: np.ndarray  # (rows, signals), NaN where missing
    index: pd.Index
    names: list[str]
    transform: str  # as chosen; stays "auto" if the signals needed different ones
    notes: list[str]  # the table's own notes come first
    steps: list[str]  # what was done to each signal: "none", "diff", "log-return" or "rate"
    centre: np.ndarray  # (signals,) values * scale + centre is in the units that the step left
    scale: np.ndarray
    breaks: np.ndarray  # (rows,) whether a row does not follow on from the one before
    runs: list[Run]  # of a table that has them: see `tvgl.data.runs`
    units: Mapping[str, str] = field(default_factory=dict)
    priced: bool = False  # whether the values were judged to be prices
    mended: Sequence[MendedMove] = ()

    @property
    def in_own_units(self) -> np.ndarray:
        return self.values * self.scale + self.centre

    def only(self, kept: np.ndarray) -> "Prepared":
        """The signals that `kept` marks as True."""
        return replace(
            self,
            values=self.values if kept.all() else self.values[:, kept],
            names=list(compress(self.names, kept)),
            steps=list(compress(self.steps, kept)),
            centre=self.centre[kept],
            scale=self.scale[kept],
        )

    def with_values(self, values: np.ndarray, kept: np.ndarray, notes: list[str]) -> "Prepared":
        """New `values`, in the units of the old, for the signals that `kept` marks as True."""
        values, centre, scale = standardise(values[:, kept])
        return replace(
            self.only(kept),
            values=values,
            notes=[*self.notes, *notes],
            centre=self.centre[kept] + self.scale[kept] * centre,
            scale=self.scale[kept] * scale,
        )


def prepare(
    table: pd.DataFrame | np.ndarray,
    transform: str = "auto",
    mend: bool = False,
    trusted: Collection[str] = (),
) -> Prepared:
    """Faults in prices are noted, but for those `trusted`. With `mend` they are put right."""
    frame = as_table(table)
    notes, runs = frame.attrs["notes"], frame.attrs.get("runs", [])
    units, moves = frame.attrs.get("units", {}), list[MendedMove]()
    frame.attrs = {}
    frame = merge_repeated_times(_without_empty_rows(frame, notes), notes)
    frame = _usable_signals(on_common_clock(frame, notes), notes)
    # Log returns refuse a negative price, so it is mended before they are asked for.
    plan = plan_transform(frame, "auto" if mend and transform == "log-return" else transform, units)
    priced = holds_prices(frame, plan, units)
    if priced or (mend and transform == "log-return"):
        if set(plan.steps.values()) != {"none"}:
            frame = without_filled_days(frame, notes)
        mended, found = check_prices(frame, breaks_in(frame.index, runs), mend, trusted, notes)
        if mend:
            frame, moves = _usable_signals(mended, notes), found
            plan = plan_transform(frame, transform, units)
    steps = set(plan.steps.values())
    if steps == {"none"}:
        frame = bridge_slow_signals(frame, notes)
    frame, held = on_main_calendar(_without_empty_rows(frame, notes), plan.steps, notes)
    frame = apply_plan(frame, plan, runs, notes)
    if held is not None:
        frame = frame.mask(held.loc[frame.index])
    frame = _without_empty_rows(_usable_signals(frame, notes), notes)
    if transform == "rank-gaussian":
        frame = pd.DataFrame(normal_scores(frame.to_numpy()), frame.index, frame.columns)
        notes.append("Each value is then replaced by the normal score of its rank.")
    elif len(steps) == 1:
        (transform,) = steps
    _note_missing(frame, notes)
    values, centre, scale = standardise(frame.to_numpy())
    names, notes = list(frame.columns), list(dict.fromkeys(notes))
    taken, breaks = [plan.steps[name] for name in names], breaks_in(frame.index, runs)
    return Prepared(
        values,
        frame.index,
        names,
        transform,
        notes,
        taken,
        centre,
        scale,
        breaks,
        runs,
        units,
        priced,
        moves,
    )


def standardise(values: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Columns of mean 0 and variance 1, ignoring NaN; and their former means and deviations."""
    largest = np.nanmax(np.abs(values), axis=0)
    values = np.ascontiguousarray(values / largest)  # squares stay finite
    values -= (centre := np.nanmean(values, axis=0))
    values /= (scale := np.nanstd(values, axis=0))
    return values, centre * largest, scale * largest


def _without_empty_rows(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    empty = frame.isna().all(axis=1).to_numpy()
    notes += noted("Left out {} in which no signal has a value.", empty.sum())
    return frame[~empty] if empty.any() else frame


def _usable_signals(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    if len(frame) < 2:
        raise InputError(f"Only {counted(len(frame), 'row')} can be used. Give more rows.")
    counts = frame.count()
    second = max(counts.nlargest(2).min(), _ENOUGH_VALUES)
    sparse = counts < max(2, min(NEARLY_EMPTY * counts.quantile(0.75), second))
    # Differences of a steady ramp vary by rounding error alone.
    constant = ~sparse & (frame.max() - frame.min() <= 1e-11 * frame.abs().max())
    reasons = []
    if sparse.any():
        found = (f"{name} ({counted(n, 'value')})" for name, n in counts[sparse].items())
        reasons.append(f"Left out as nearly empty in {len(frame):,} rows: {listed(found, 20)}.")
    if constant.any():
        names = listed(frame.columns[constant], 20)
        reasons.append(f"Left out as constant over all {len(frame):,} rows: {names}.")
    keep = ~(sparse | constant)
    if keep.sum() < 2:
        need = f"A network needs at least two signals that vary, and the data has {keep.sum()}."
        raise InputError(" ".join([need, *reasons, "Add signals or rows."]))
    notes += reasons
    return frame if keep.all() else frame.loc[:, keep]


def _note_missing(frame: pd.DataFrame, notes: list[str]) -> None:
    missing = frame.isna().to_numpy()
    if not missing.any():
        return
    late, early = missing.argmin(axis=0), missing[::-1].argmin(axis=0)
    for phrase, counts in (
        ("Starting late", late),
        ("Ending early", early),
        ("Holidays and other holes", missing.sum(axis=0) - late - early),
    ):
        notes += noted(phrase + ": {}.", dict(zip(frame.columns, counts, strict=True)))
    notes.append(
        "No row is lost to a missing value: where a signal is missing, "
        "its edges are carried over from the nearest times at which it was seen."
    )
