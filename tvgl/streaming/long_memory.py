"""Whether a stream has seen the like of a change before.

The long past is decomposed as a table is, which takes out its cycles, and labelled by regime. A
change has a precedent if what it measures lies within what one regime has shown before.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
import pandas as pd

from tvgl.analysis.regimes.features import Signals
from tvgl.analysis.regimes.labelling import label_rows
from tvgl.analysis.regimes.merging import Labeller
from tvgl.changes.change import Change
from tvgl.errors import InputError
from tvgl.models import MODELS
from tvgl.models.base import Choices
from tvgl.models.decomposition import FullDecomposition, normal_scores
from tvgl.models.sensors.cleaning import resolution
from tvgl.monitoring.shocks import conditional_residuals
from tvgl.parallel.long_work import LongWork
from tvgl.streaming.recent_rows import ROWS_KEPT, RecentRows
from tvgl.streaming.replay import Outline, SliceRows

MOST_ROWS, _MOST_VALUES = 10_000, 100_000  # A review of so many takes a second or two.
# The shares of new rows from which the regimes are found afresh: always, and before an alert.
_STALE, _DOUBTFUL = 0.5, 0.02
_FEWEST_ROWS = 4
# A precedent may fall short by this share: of a level's spread, a leap, or the change itself.
SLACK = 1 / 3


class LongMemory:
    """Rows count from the stream's first."""

    def __init__(self, outline: Outline) -> None:
        kept = max(min(MOST_ROWS, _MOST_VALUES // len(outline.names)), ROWS_KEPT)
        self._kept, self.rows = RecentRows(outline, kept=kept), 0
        self._labels, self._labelled = np.empty(0, dtype=np.int64), 0

    def add(self, rows: SliceRows) -> None:
        self._kept, self.rows = self._kept.including(rows), self.rows + len(rows.times)

    def review(self, work: LongWork) -> "Past | None":
        if (prepared := self._kept.prepared()) is None:
            return None
        try:
            kinds = dict(self._kept.outline.settings.kinds or ())
            parts = MODELS["sensors"].split(prepared, Choices(kinds=kinds))
        except InputError:
            return None
        assert isinstance(parts, FullDecomposition)
        return Past(parts, lambda stale: self._regimes(parts, stale, work))

    def _regimes(self, parts: FullDecomposition, stale: float, work: LongWork) -> np.ndarray:
        """Regimes that are known are carried on, which is far quicker than finding them."""
        count, seams = len(parts.readings.index), parts.readings.breaks
        if not parts.residuals.names:
            return np.zeros(count, dtype=np.int64)
        signals, new = Signals.of(parts), self.rows - self._labelled
        if new > stale * count:
            self._labels, self._labelled = label_rows(signals, seams, None, work), self.rows
            return self._labels
        labels = np.append(pd.factorize(self._labels[new - count :])[0], np.full(new, -1))
        labeller = Labeller.within(labels, signals.features(signals.has_memory), 1.0 - seams)
        return labeller.relabel(labels, seeds=True)


class Past:
    """`parts` end with the stream's newest row. `regimes` labels their rows."""

    def __init__(self, parts: FullDecomposition, regimes: Callable[[float], np.ndarray]) -> None:
        self._parts, self._regimes = parts, cache(regimes)

    def has_seen_shock(self, name: str, rows_ago: int) -> bool:
        """Whether the signal has leapt about as far that way, alone and beside the others."""
        parts = self._parts
        if name not in parts.readings.names:
            return False
        column, moves = parts.readings.names.index(name), parts.moves
        leaps = np.column_stack([moves[:, column], conditional_residuals(moves)[:, column]])
        leaps = np.nan_to_num(leaps * np.sign(leaps[-rows_ago]))
        return bool(np.all(leaps[:-rows_ago].max(axis=0) >= (1 - SLACK) * leaps[-rows_ago]))

    def has_seen(self, change: Change, recent: FullDecomposition) -> bool:
        """`change` was found in `recent`, which end with the same row."""
        return any(self._is_usual(change, recent, self._regimes(s)) for s in (_STALE, _DOUBTFUL))

    def _is_usual(self, change: Change, recent: FullDecomposition, labels: np.ndarray) -> bool:
        ahead = len(labels) - len(recent.readings.index)
        since, row, until = (ahead + each for each in (change.since, change.row, change.until))
        names = [recent.readings.names[column] for column in change.pair or change.signals[:1]]
        columns = pd.Index(self._parts.readings.names).get_indexer(names)
        if columns.min() < 0:
            return False
        regime = labels[until - 1]
        later = row + np.flatnonzero(labels[row:until] == regime)
        is_known = np.count_nonzero(labels[:row] == regime) >= _FEWEST_ROWS
        if len(later) < _FEWEST_ROWS:  # What was measured is the switch to that regime.
            return bool(is_known)
        (now,) = self._measured(change.measure, columns, later, len(later))
        (was,) = self._measured(change.measure, columns, np.arange(since, row), row - since)
        # One signal may do what it has done in any regime. Ties are what tell regimes apart.
        for each in [regime] if change.pair else np.unique(labels[:row]):
            earlier = np.flatnonzero(labels[:row] == each)
            if len(earlier) < _FEWEST_ROWS:
                continue
            usual = self._measured(change.measure, columns, earlier, min(len(earlier), len(later)))
            if not len(usual := usual[np.isfinite(usual)]):
                continue
            slack = SLACK * np.nan_to_num(abs(was - np.median(usual)))
            if change.measure == "level":  # Regimes may lie far apart, and a fault between them.
                slack = SLACK * np.nanstd(self._parts.adjusted[earlier, columns[0]])
            if usual.min() - slack <= now <= usual.max() + slack:
                return True
        return False

    def _measured(
        self, measure: str, columns: np.ndarray, rows: np.ndarray, width: int
    ) -> np.ndarray:
        """In every window of `width` of those rows."""
        parts = self._parts
        values = parts.adjusted[:, columns[0]]
        if len(columns) == 2:
            values, other = normal_scores(parts.moves[:, columns]).T
        elif measure in ("steps", "slope"):
            values = np.diff(values, prepend=np.nan)
        windows = pd.Series(values[rows]).rolling(width, max(width // 2, 1))
        if len(columns) == 2:
            found = windows.corr(pd.Series(other[rows]))
        elif measure in ("level", "slope"):
            found = windows.mean()
        else:
            # A coarse sensor that stands still may yet be moving by less than its step.
            readings = parts.readings.values[:, columns[0]]
            found = np.log(windows.std() + resolution(readings[np.isfinite(readings)]) + 1e-6)
        return found.to_numpy()[width - 1 :]
