"""Whether a stream has seen the like of a change before.

The long past is decomposed as a table is, which takes out its cycles, and labelled by regime. A
change has a precedent if what it measures lies within what one regime has shown before.
"""

from functools import partial

import numpy as np
import pandas as pd

from tvgl.analysis.regimes.features import Signals
from tvgl.analysis.regimes.labelling import label_rows
from tvgl.analysis.regimes.merging import Labeller
from tvgl.changes.change import Change
from tvgl.data.prepare.ranks import normal_scores
from tvgl.models.decomposition import FullDecomposition
from tvgl.models.sensors.cleaning import resolution
from tvgl.monitoring.shocks import conditional_residuals
from tvgl.parallel.long_work import LongWork
from tvgl.streaming.past_model import ROWS_KEPT, Recent
from tvgl.streaming.replay import Outline, SliceRows

MOST_ROWS, _MOST_VALUES = 10_000, 100_000  # A review of so many takes a second or two.
# The shares of new rows from which the regimes are found afresh: always, and before an alert.
_STALE, _DOUBTFUL = 0.5, 0.02
_FEWEST_ROWS = 4
# A precedent may fall short by this share: of a level's spread, a leap, or the change itself.
SLACK = 1 / 3


class LongMemory:
    """Rows count from the stream's first. Every decomposition here ends with its newest."""

    def __init__(self, outline: Outline) -> None:
        kept = max(min(MOST_ROWS, _MOST_VALUES // len(outline.names)), ROWS_KEPT)
        self.kept, self.rows = Recent(outline, kept), 0
        self._labels, self._labelled = np.empty(0, dtype=np.int64), 0

    def add(self, rows: SliceRows) -> None:
        self.kept, self.rows = self.kept.including(rows), self.rows + len(rows.times)

    def has_seen(
        self,
        past: FullDecomposition | None,
        change: Change,
        recent: FullDecomposition,
        work: LongWork,
    ) -> bool:
        """`past` is the decomposition of what is kept, and `change` was found in `recent`."""
        if past is None:
            return False
        names = [recent.readings.names[column] for column in change.pair or change.signals[:1]]
        columns = pd.Index(past.readings.names).get_indexer(names)
        ahead = len(past.readings.index) - len(recent.readings.index)
        bounds = [ahead + row for row in (change.since, change.row, change.until)]
        return columns.min() >= 0 and any(
            _is_usual(past, change.measure, columns, bounds, self._regimes(past, stale, work))
            for stale in (_STALE, _DOUBTFUL)
        )

    def _regimes(self, past: FullDecomposition, stale: float, work: LongWork) -> np.ndarray:
        """Regimes that are known are carried on, which is far quicker than finding them."""
        count, new = len(past.readings.index), self.rows - self._labelled
        if new > stale * count or not past.residuals.names:
            self._labels, self._labelled = label_rows(past, work, gaps=True), self.rows
            return self._labels
        labels = np.append(pd.factorize(self._labels[new - count :])[0], np.full(new, -1))
        signals, prices = Signals.of(past), 1.0 - past.readings.breaks
        labeller = Labeller.within(labels, signals.features(signals.has_memory), prices)
        return labeller.relabel(labels, seeds=True)


def has_leapt(past: FullDecomposition | None, name: str, rows_ago: int) -> bool:
    """Whether the signal has leapt about as far that way before, alone and beside the others."""
    if past is None or name not in past.readings.names:
        return False
    column, moves = past.readings.names.index(name), past.moves
    leaps = np.column_stack([moves[:, column], conditional_residuals(moves)[:, column]])
    leaps = np.nan_to_num(leaps * np.sign(leaps[-rows_ago]))
    return bool(np.all(leaps[:-rows_ago].max(axis=0) >= (1 - SLACK) * leaps[-rows_ago]))


def _is_usual(
    past: FullDecomposition,
    measure: str,
    columns: np.ndarray,
    bounds: list[int],
    labels: np.ndarray,
) -> bool:
    since, row, until = bounds
    regime, measured = labels[until - 1], partial(_measured, past, measure, columns)
    later = row + np.flatnonzero(labels[row:until] == regime)
    if len(later) < _FEWEST_ROWS:  # What was measured is the switch to that regime.
        return bool(np.count_nonzero(labels[:row] == regime) >= _FEWEST_ROWS)
    (now,), (was,) = measured(later, len(later)), measured(np.arange(since, row), row - since)
    # One signal may do what it has done in any regime. Ties are what tell regimes apart.
    for each in [regime] if len(columns) == 2 else np.unique(labels[:row]):
        if len(earlier := np.flatnonzero(labels[:row] == each)) < _FEWEST_ROWS:
            continue
        usual = pd.Series(measured(earlier, min(len(earlier), len(later)))).dropna()
        slack = SLACK * np.nan_to_num(abs(was - usual.median()))
        if measure == "level":  # Regimes may lie far apart, and a fault between them.
            slack = SLACK * pd.Series(past.adjusted[earlier, columns[0]]).std(ddof=0)
        if usual.min() - slack <= now <= usual.max() + slack:
            return True
    return False


def _measured(
    past: FullDecomposition, measure: str, columns: np.ndarray, rows: np.ndarray, width: int
) -> np.ndarray:
    """In every window of `width` of those rows."""
    values = past.adjusted[:, columns[0]]
    if len(columns) == 2:
        values, other = normal_scores(past.moves[:, columns]).T
    elif measure in ("steps", "slope"):
        values = np.diff(values, prepend=np.nan)
    windows = pd.Series(values[rows]).rolling(width, max(width // 2, 1))
    if len(columns) == 2:
        found = windows.corr(pd.Series(other[rows]))
    elif measure in ("level", "slope"):
        found = windows.mean()
    else:
        # A coarse sensor that stands still may yet be moving by less than its step.
        readings = past.readings.values[:, columns[0]]
        found = np.log(windows.std() + resolution(readings[np.isfinite(readings)]) + 1e-6)
    return found.to_numpy()[width - 1 :]
