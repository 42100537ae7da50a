"""Good data as a reference: its model and its regimes say what is normal, for any run."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.regimes.features import Signals
from tvgl.analysis.regimes.labelling import label_rows
from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import full_decomposition
from tvgl.data.prepare.clocks import on_common_clock
from tvgl.data.reader.frames import as_table
from tvgl.data.table import clock_seconds, typical_step
from tvgl.data.wording import counted, listed
from tvgl.errors import InputError
from tvgl.monitoring.check import Check, check_run
from tvgl.monitoring.incidents import Watch
from tvgl.monitoring.matching import matched_signals, require_same_rate
from tvgl.monitoring.normal import Normal, learn_normal
from tvgl.monitoring.recipe import Recipe, paces_of
from tvgl.monitoring.scoring import Scorer, Tolerance, tolerances_of
from tvgl.monitoring.terms import Terms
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
        check = check_run(watch, table, [*given.attrs["notes"], *notes, *found], work.part(0.5, 1))
        if table is given:
            return check
        frames = {name: getattr(check, name) for name in ("scores", "expected", "margin")}
        return replace(
            check,
            **{name: each.reindex(given.index, method="ffill") for name, each in frames.items()},
        )

    def watch(self, run: pd.DataFrame, tolerance: Tolerance = None) -> tuple[Watch, list[str]]:
        """A watch that has yet to be fed, for a run or a feed that opens so; and the notes."""
        notes = require_same_rate(self.table.index, run.index)
        recipe = self._survey[0]
        names, unmatched = matched_signals(self.table, run, recipe)
        tolerances = tolerances_of(tolerance, names, list(self.table))
        normal = self._normals.get(tuple(names)) or self._learn(names)
        if aside := [name for name in self.table if name not in recipe.names]:
            notes.append(f"Set aside by the model, and so not checked: {listed(aside, 20)}.")
        if normal.terms.waves and not isinstance(run.index, pd.DatetimeIndex):
            notes.append("The run has no dates, so the reference's calendar cannot be used.")
        return Watch(Scorer(normal, tolerances)), [*notes, *unmatched, *self._extent(normal)]

    @cached_property
    def _survey(self) -> tuple[Recipe, np.ndarray, np.ndarray]:
        """How the model takes each signal, its cycle in rows, and each row's regime."""
        table, stride = self.table, -(-len(self.table) // _SURVEYED)
        sample = table.iloc[::stride]
        parts = full_decomposition(sample, self._settings)
        read, ignored = parts.readings, dict(self._settings.kinds or ())
        labels = np.zeros(len(read.index), dtype=np.int64)
        if len(parts.residuals.names) > 1 and len(labels) >= FEWEST_ROWS:
            labels = label_rows(Signals.of(parts), read.breaks, None, LongWork())
        places = (read.index.searchsorted(table.index, side="right") - 1).clip(0)
        # What never moved has no place in a network, but it is news when it does.
        constant = sample.max() == sample.min()
        names = [
            name
            for name in table
            if name in read.names or (constant[name] and ignored.get(name) != "ignore")
        ]
        steps = dict(zip(read.names, read.steps, strict=True)) | dict.fromkeys(parts.dials, "diff")
        cycles = dict(zip(read.names, parts.periods, strict=True))
        centre = pd.Series(read.centre, read.names).reindex(names).fillna(sample.max())
        centre[list(parts.dials.keys() & {*names})] = 0.0
        scale = pd.Series(read.scale, read.names).reindex(names)
        recipe = Recipe(
            names,
            np.array([steps.get(name, "none") for name in names]),
            np.array([parts.dials.get(name, (0.0, 0.0))[1] for name in names]),
            centre.to_numpy(),
            scale.fillna(centre.abs().replace(0.0, 1.0)).to_numpy(),
            typical_step(clock_seconds(table.index)),
            table.attrs.get("units", {}),
        )
        periods = [round(stride * max(cycles.get(name, ()), default=0)) for name in names]
        return recipe, np.array(periods, dtype=np.int64), labels[places]

    def _learn(self, names: list[str]) -> Normal:
        recipe, periods, labels = self._survey
        kept = np.isin(recipe.names, names)
        terms = Terms.of(periods[kept], self.table.index, recipe.pace)
        normal = learn_normal(recipe.only(kept), terms, self.table, labels)
        self._normals[tuple(names)] = normal
        return normal

    def _extent(self, normal: Normal) -> list[str]:
        """How much the reference has shown."""
        recipe, index = normal.recipe, self.table.index
        runs = recipe.breaks(index, paces_of(index), self.table.attrs.get("runs", [])).sum()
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
        if wandering := [
            n for n, w in zip(recipe.names, normal.limits.wandering, strict=True) if w
        ]:
            notes.append(
                f"The reference is too short to know the normal level of {listed(wandering, 20)}, "
                "which never settled in it. Jumps, noise and sticking are seen there, and a slow "
                "drift is not."
            )
        return notes


def _on_one_clock(table: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    resampled = on_common_clock(table, notes)
    resampled.attrs = table.attrs
    return resampled
