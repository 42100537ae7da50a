"""Set each row beside the rows before it, so that the network can tie past to present."""

from dataclasses import replace

import numpy as np

from tvgl.data.limits import MAX_SIGNALS, check_cells
from tvgl.data.prepare.rows import Prepared
from tvgl.data.table import unique_names
from tvgl.data.wording import counted
from tvgl.errors import InputError


def add_lags(prepared: Prepared, lags: int) -> Prepared:
    """Columns become all p signals now, then all p one row earlier, and so on up to `lags`."""
    if not lags:
        return prepared
    rows, signals = prepared.values.shape
    if 2 * lags >= rows:
        raise InputError(
            f"lags={lags} needs more than the {rows:,} rows there are. Use fewer lags."
        )
    names = lagged_names(prepared.names, lags)
    check_cells(rows, len(names))
    values = beside_their_past(prepared.values, prepared.breaks, lags)
    if (np.isfinite(values[:, -signals:]).sum(axis=0) < 2).any():
        raise InputError(
            f"With lags={lags}, a signal has no past left between the gaps in time. Use fewer lags."
        )

    note = f"Each row is set beside the {counted(lags, 'row')} before it, to find lagged links"
    if prepared.breaks.any():
        what = "break" if len(prepared.runs) > 1 else "long gap"
        note += f"; none reaches across {counted(prepared.breaks.sum(), what)} in time"
    return replace(
        prepared,
        values=values,
        names=names,
        notes=[*prepared.notes, f"{note}."],
        steps=prepared.steps * (lags + 1),
        centre=np.tile(prepared.centre, lags + 1),
        scale=np.tile(prepared.scale, lags + 1),
    )


def beside_their_past(values: np.ndarray, breaks: np.ndarray, lags: int) -> np.ndarray:
    """(n, p) to (n, p × (lags + 1)). A past not seen, at the start or over a break, is NaN."""
    copies = [values]
    for _ in range(lags):
        copies.append(np.roll(copies[-1], 1, axis=0))
        copies[-1][0] = copies[-1][breaks] = np.nan
    return np.hstack(copies)


def lagged_names(names: list[str], lags: int) -> list[str]:
    """The names of all the columns: `A`, `B`, `A (t−1)`, `B (t−1)`…"""
    if (columns := len(names) * (lags + 1)) > MAX_SIGNALS:
        raise InputError(
            f"lags={lags} turns {len(names):,} signals into {columns:,}, and the limit is "
            f"{MAX_SIGNALS:,}. Use fewer lags or fewer signals."
        )
    earlier = [f"{name} (t−{lag})" for lag in range(1, lags + 1) for name in names]
    return unique_names([*names, *earlier])
