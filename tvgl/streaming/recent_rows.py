"""The latest rows, in the form that the models and the search for events take a whole table in."""

from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import pandas as pd

from tvgl.data.prepare.rows import Prepared, standardise
from tvgl.streaming.replay import Outline, SliceRows

ROWS_KEPT = 600
_FEWEST_VALUES = 3


@dataclass(frozen=True)
class RecentRows:
    """The newest slice whole, after as many earlier rows as make `ROWS_KEPT`."""

    outline: Outline
    rows: SliceRows | None = None

    def including(self, new: SliceRows) -> "RecentRows":
        if self.rows is None or len(new.times) >= ROWS_KEPT:
            return replace(self, rows=new)
        index = self.rows.times.append(new.times)[-ROWS_KEPT:]
        values = np.vstack([self.rows.values, new.values])[-ROWS_KEPT:]
        breaks = np.append(self.rows.breaks, new.breaks)[-ROWS_KEPT:]
        return replace(self, rows=SliceRows(index, values, breaks, new.position))

    def prepared(self, most: int | None = None) -> Prepared | None:
        """The last `most` rows of the signals that vary in them, if two or more do."""
        assert self.rows is not None
        part, outline = slice(-most if most else 0, None), self.outline
        frame = pd.DataFrame(self.rows.values[part])
        spread = frame.max() - frame.min() > 1e-11 * frame.abs().max()
        varies = (spread & (frame.count() >= _FEWEST_VALUES)).to_numpy()
        if varies.sum() < 2:
            return None
        values, centre, scale = standardise(self.rows.values[part][:, varies])
        return Prepared(
            values,
            self.rows.times[part],
            list(compress(outline.names, varies)),
            outline.settings.transform,
            [],
            list(compress(outline.steps, varies)),
            centre,
            scale,
            self.rows.breaks[part],
            [],
        )
