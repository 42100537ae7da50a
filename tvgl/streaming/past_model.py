"""A model in a stream: fitted afresh to the recent rows, of which only the newest are taken."""

import re
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tvgl.analysis.slicing import require_network, split
from tvgl.data.prepare.rows import Prepared, standardise
from tvgl.data.subset import format_time
from tvgl.errors import InputError
from tvgl.models import MODELS
from tvgl.models.base import Choices
from tvgl.models.choice import choose_model
from tvgl.models.decomposition import Decomposition, FullDecomposition
from tvgl.streaming.replay import Outline, SliceRows

ROWS_KEPT = 600
FEWEST_VALUES = 3
# The automatic model may change until this many rows have come.
_ROWS_TO_CHOOSE = 200


class Rest(NamedTuple):
    """What a model leaves of a slice's n rows. A signal that it sets aside is at rest."""

    values: np.ndarray  # (n, p)
    floor: np.ndarray  # (p,) as in `Decomposition`
    resting: np.ndarray  # (p,) throughout the slice


class Recent(NamedTuple):
    """The last `kept` rows, or three times the newest slice if that is more."""

    outline: Outline
    kept: int = ROWS_KEPT
    rows: Any = None  # `SliceRows`, from the first slice on

    def including(self, new: SliceRows) -> "Recent":
        rows = self.rows.then(new) if self.rows else new
        return self._replace(rows=rows.rows(slice(-max(self.kept, 3 * len(new.times)), None)))

    def prepared(self) -> Prepared | None:
        """As a model takes a whole table: the signals that vary, if two or more do."""
        outline, (times, values, breaks, *_) = self.outline, self.rows
        spread = np.fmax.reduce(values) - np.fmin.reduce(values)
        varies = spread > 1e-11 * np.fmax.reduce(np.abs(values))
        varies &= np.isfinite(values).sum(axis=0) >= FEWEST_VALUES
        if varies.sum() < 2:
            return None
        values, centre, scale = standardise(values[:, varies])
        names, steps = (list(compress(each, varies)) for each in (outline.names, outline.steps))
        taken = outline.settings.transform, list[str](), steps, centre, scale
        return Prepared(values, times, names, *taken, breaks, [], outline.units)

    def decomposed(self, model: str) -> FullDecomposition | None:
        """For alerts, which go on where the user's number of factors does not fit the rows."""
        if (prepared := self.prepared()) is None:
            return None
        model = model if MODELS[model].takes_out else choose_model(prepared).model
        choices = Choices(kinds=dict(self.outline.settings.kinds or ()))
        try:
            parts = MODELS[model if model == "markets" else "sensors"].split(prepared, choices)
        except InputError:
            return None
        assert isinstance(parts, FullDecomposition)
        return parts


class PastModel:
    """Nothing of it is changed in place, so a shallow copy keeps its state."""

    def __init__(self, outline: Outline) -> None:
        settings, self._names = outline.settings, pd.Index(outline.names)
        self._choices = Choices(settings.factors, dict(settings.kinds or ()))
        self._choosing, self._told = settings.model == "auto", frozenset[str]()
        self.name = "paper" if self._choosing else settings.model
        self.recent = Recent(outline)
        self._parts: Decomposition | None = None
        if MODELS[self.name].choices:  # A choice that no rows could meet is refused at once.
            noise = np.random.default_rng(0).standard_normal((_ROWS_TO_CHOOSE, len(self._names)))
            trial = SliceRows(pd.RangeIndex(len(noise)), noise, np.zeros(len(noise), dtype=bool))
            if prepared := self.recent.including(trial).prepared():
                split(prepared, self.name, settings)

    def take(self, rows: SliceRows, notes: list[str]) -> Rest | None:
        """None under a model that takes nothing out."""
        self.recent, self._parts = self.recent.including(rows), None
        prepared = self.recent.prepared() if self._choosing or MODELS[self.name].takes_out else None
        if self._choosing and prepared:
            self.name, reason = choose_model(prepared)
            self._choosing = len(prepared.index) < _ROWS_TO_CHOOSE
            self._tell([f"Chose the model {self.name}, because {reason}."], notes)
        if not MODELS[self.name].takes_out:
            return None
        count, signals = rows.values.shape
        rest = Rest(np.zeros((count, signals)), np.ones(signals), np.ones(signals, dtype=bool))
        if prepared is None:
            return rest
        try:
            parts = MODELS[self.name].split(prepared, self._choices)
            self._parts = require_network(parts)
        except InputError as error:  # Later rows may well do.
            self._tell([f"No edges for now: {error}"], notes)
            return rest
        self._tell(parts.residuals.notes, notes)
        kept = self._names.get_indexer(parts.residuals.names)
        rest.values[:, kept] = parts.residuals.values[-count:]
        rest.floor[kept] = 0.0 if parts.floor is None else parts.floor
        rest.resting[kept] = parts.resting is not None and parts.resting[-count:].all(axis=0)
        return rest

    def decomposition(self) -> FullDecomposition | None:
        """Of the recent rows, for alerts: the network's own, wherever it has one."""
        own = self._parts
        return own if isinstance(own, FullDecomposition) else self.recent.decomposed(self.name)

    def _tell(self, found: list[str], notes: list[str]) -> None:
        """Each note once, with its time, as later rows may overturn it and do move its figures."""
        for note in found:
            if (gist := re.split(r"\(| from ", note)[0]) not in self._told:
                self._told |= {gist}
                notes.append(f"As of {format_time(self.recent.rows.times[-1])}: {note}")
