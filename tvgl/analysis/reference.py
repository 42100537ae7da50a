"""Good data as a reference: its model and its regimes say what is normal, for any run."""

from dataclasses import replace
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.regimes.labelling import label_rows
from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import full_decomposition
from tvgl.data.prepare.clocks import on_common_clock
from tvgl.data.reader.frames import as_table
from tvgl.data.table import clock_seconds, typical_step
from tvgl.data.wording import counted, listed
from tvgl.errors import InputError
from tvgl.models.decomposition import FullDecomposition
from tvgl.monitoring.check import Check, check_run
from tvgl.monitoring.incidents import Watch
from tvgl.monitoring.matching import matched_signals, require_same_rate
from tvgl.monitoring.normal import Normal, learn_normal
from tvgl.monitoring.recipe import Recipe, Signal
from tvgl.monitoring.scoring import Scorer, Tolerance, tolerances_of
from tvgl.parallel.long_work import LongWork

FEWEST_ROWS = 40
_SURVEYED = 2500  # rows, evenly spread, in which regimes, cycles and kinds are looked for


class Reference:
    """Learnt on first use, and again only for a run that lacks some of the signals."""

    def __init__(self, table: Any, settings: Settings | None = None) -> None:
        self._settings, self._notes = settings or Settings(model="auto"), list[str]()
        self.table = _on_one_clock(as_table(table), self._notes)
        self._normals: dict[tuple[str, ...], Normal] = {}
        if len(self.table) < FEWEST_ROWS:
            raise InputError(
                f"The reference has {counted(len(self.table), 'row')}, and learning what is normal "
                f"takes at least {FEWEST_ROWS}. Give more good data."
            )

    def check(self, run: Any, tolerance: Tolerance = None, work: LongWork | None = None) -> Check:
        """Signals on clocks of their own are resampled, and each row takes the last score."""
        given, work, notes = as_table(run), work or LongWork(), list[str]()
        table = _on_one_clock(given, notes)
        work.report(0.0, "Learning what is normal")
        watch, found = self.watch(table, tolerance)
        notes = [*given.attrs["notes"], *notes, *found]
        return check_run(watch, table, given.index, notes, work.part(0.5, 1))

    def watch(self, run: pd.DataFrame, tolerance: Tolerance = None) -> tuple[Watch, list[str]]:
        """A watch that has yet to be fed, for a run or a feed that opens so; and the notes."""
        notes = require_same_rate(self.table.index, run.index)
        recipe, labels = self._survey
        names, unmatched = matched_signals(self.table, run, recipe)
        tolerances = tolerances_of(tolerance, names, list(self.table))
        if (key := tuple(names)) not in self._normals:
            own = replace(recipe, signals={name: recipe.signals[name] for name in names})
            self._normals[key] = learn_normal(own, self.table, labels)
        normal = self._normals[key]
        if aside := [name for name in self.table if name not in recipe.signals]:
            notes.append(f"Set aside by the model, and so not checked: {listed(aside, 20)}.")
        if recipe.waves and not isinstance(run.index, pd.DatetimeIndex):
            notes.append("The run has no dates, so the reference's calendar cannot be used.")
        return Watch(Scorer(normal, tolerances)), [*notes, *unmatched, *self._extent(normal)]

    @cached_property
    def _survey(self) -> tuple[Recipe, np.ndarray]:
        """How the model takes each signal, and each row's regime."""
        table, stride = self.table, -(-len(self.table) // _SURVEYED)
        sample = table.iloc[::stride]
        parts = full_decomposition(sample, self._settings)
        read, kinds, signals = parts.readings, dict(self._settings.kinds or ()), dict[str, Signal]()
        has_regimes = len(parts.residuals.names) > 1 and len(read.index) >= FEWEST_ROWS
        labels = label_rows(parts, LongWork(), None if has_regimes else 1, gaps=True)
        for name, (low, high) in sample.agg(["min", "max"]).items():
            if name in read.names:
                signals[name] = _signal(parts, read.names.index(name), stride)
            elif low == high and kinds.get(name) != "ignore":
                # What never moved has no place in a network, but it is news when it does.
                signals[name] = Signal("none", high, abs(high) or 1.0)
        pace = typical_step(clock_seconds(table.index))
        covered = len(table) * pace * isinstance(table.index, pd.DatetimeIndex)
        places = (read.index.searchsorted(table.index, side="right") - 1).clip(0)
        return Recipe(signals, table.attrs.get("units", {}), pace, covered), labels[places]

    def _extent(self, normal: Normal) -> list[str]:
        """How much the reference has shown."""
        recipe, index = normal.recipe, self.table.index
        runs = recipe.breaks(index, self.table.attrs.get("runs", [])).sum()
        regimes = counted(len(normal.deviations), "regime")
        notes = [
            *(f"In the reference: {note}" for note in self._notes),
            f"The reference has {counted(len(index), 'row')}, {counted(runs, 'unbroken run')} "
            f"and {regimes}.",
        ]
        if runs < 3:
            notes.append(
                "That is too few runs to know how good runs differ from each other, so a healthy "
                "run may be outside. Give three or more, or a tolerance."
            )
        if wandering := list(compress(recipe.names, normal.limits.wandering)):
            notes.append(
                f"The reference is too short to know the normal level of {listed(wandering, 20)}, "
                "which never settled in it. Jumps, noise and sticking are seen there, and a slow "
                "drift is not."
            )
        return notes


def _signal(parts: FullDecomposition, column: int, stride: int) -> Signal:
    read, period = parts.readings, round(stride * max(parts.periods[column], default=0))
    if dial := parts.dials.get(read.names[column]):
        return Signal("diff", 0.0, read.scale[column], period, turn=dial[1])
    return Signal(read.steps[column], read.centre[column], read.scale[column], period)


def _on_one_clock(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    resampled = on_common_clock(table, notes)
    resampled.attrs = table.attrs
    return resampled
