"""Set each row beside the rows before it, so that the network can tie past to present."""

from dataclasses import replace

import numpy as np

from tvgl.data.limits import MAX_SIGNALS, check_cells
from tvgl.data.prepare.rows import Prepared
from tvgl.data.prepare.transforms import LONG_GAP_STEPS
from tvgl.data.table import seconds_of, typical_step, unique_names
from tvgl.data.wording import counted
from tvgl.errors import InputError


def add_lags(prepared: Prepared, lags: int) -> Prepared:
    """Columns become all p signals now, then all p one row earlier, and so on up to `lags`.

    No row is lost: a past that was not seen, at the start or after a long gap, is missing.
    """
    if not lags:
        return prepared
    rows, signals = prepared.values.shape
    if 2 * lags >= rows:
        raise InputError(
            f"lags={lags} needs more than the {rows:,} rows there are. Use fewer lags."
        )
    names = lagged_names(prepared.names, lags)
    check_cells(rows, len(names))
    run = unbroken_runs(seconds_of(prepared.index))
    values = np.full((rows, lags + 1, signals), np.nan)
    for lag in range(lags + 1):
        known = np.flatnonzero(run[lag:] == run[: rows - lag])
        values[known + lag, lag] = prepared.values[known]
    if (np.isfinite(values[:, -1]).sum(axis=0) < 2).any():
        raise InputError(
            f"With lags={lags}, a signal has no past left between the gaps in time. Use fewer lags."
        )

    note = f"Each row is set beside the {counted(lags, 'row')} before it, to find lagged links"
    if run[-1]:
        note += f"; none reaches across {counted(run[-1], 'long gap')} in time"
    return replace(
        prepared,
        values=values.reshape(rows, -1),
        names=names,
        notes=[*prepared.notes, f"{note}."],
    )


def lagged_names(names: list[str], lags: int) -> list[str]:
    """The names of all the columns: `A`, `B`, `A (t−1)`, `B (t−1)`…"""
    if (columns := len(names) * (lags + 1)) > MAX_SIGNALS:
        raise InputError(
            f"lags={lags} turns {len(names):,} signals into {columns:,}, and the limit is "
            f"{MAX_SIGNALS:,}. Use fewer lags or fewer signals."
        )
    earlier = [f"{name} (t−{lag})" for lag in range(1, lags + 1) for name in names]
    return unique_names([*names, *earlier])


def unbroken_runs(seconds: np.ndarray) -> np.ndarray:
    """For each row, how many long gaps come before it."""
    long = np.diff(seconds) > LONG_GAP_STEPS * typical_step(seconds)
    if long.mean() > 0.25:  # so irregular a clock has no usual step
        long[:] = False
    return np.append(0, np.cumsum(long))
