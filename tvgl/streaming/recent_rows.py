"""The latest rows, in the form that the models and the search for events take a whole table in."""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import pandas as pd

from tvgl.data.prepare.rows import Prepared, standardise
from tvgl.streaming.replay import Outline, SliceRows

ROWS_KEPT = 600
_FEWEST_VALUES = 3
_LEAP = 3.0  # deviations


@dataclass(frozen=True)
class RecentRows:
    """The last `kept` rows, or three times the newest slice if that is more."""

    outline: Outline
    rows: SliceRows | None = None
    kept: int = ROWS_KEPT

    def including(self, new: SliceRows) -> "RecentRows":
        if self.rows is None:
            return replace(self, rows=new)
        kept = max(self.kept, 3 * len(new.times))
        index = self.rows.times.append(new.times)[-kept:]
        values = np.vstack([self.rows.values, new.values])[-kept:]
        breaks = np.append(self.rows.breaks, new.breaks)[-kept:]
        return replace(self, rows=SliceRows(index, values, breaks, new.position))

    def ends_with_a_leap(self, rows: int) -> bool:
        """Whether a step in the last `rows` rows is so large that it may be a shock."""
        assert self.rows is not None
        squares = np.nan_to_num(np.diff(self.rows.values, axis=0)) ** 2
        return len(squares) > rows and bool(
            (squares[-rows:] > _LEAP**2 * squares[:-rows].mean(axis=0)).any()
        )

    def prepared(self) -> Prepared | None:
        """The signals that vary, if two or more do."""
        assert self.rows is not None
        outline = self.outline
        frame = pd.DataFrame(self.rows.values)
        spread = frame.max() - frame.min() > 1e-11 * frame.abs().max()
        varies = (spread & (frame.count() >= _FEWEST_VALUES)).to_numpy()
        if varies.sum() < 2:
            return None
        values, centre, scale = standardise(self.rows.values[:, varies])
        return Prepared(
            values,
            self.rows.times,
            list(compress(outline.names, varies)),
            outline.settings.transform,
            [],
            list(compress(outline.steps, varies)),
            centre,
            scale,
            self.rows.breaks,
            [],
            outline.units,
        )
