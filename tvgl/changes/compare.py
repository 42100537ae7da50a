"""Two periods that the user names, pair by pair or signal by signal. Holm corrects the p-values."""

from typing import Any

import numpy as np
import pandas as pd

from tvgl.changes.correlations import (
    FEWEST_ROWS,
    autocorrelations,
    correlations,
    effective_rows,
    fisher,
)
from tvgl.data.subset import format_time, parse_time
from tvgl.data.wording import counted, shortened
from tvgl.errors import InputError
from tvgl.models.decomposition import FullDecomposition


def compare_periods(
    parts: FullDecomposition, before: Any, after: Any, of: str = "pairs"
) -> pd.DataFrame:
    """The table that `Result.compare` returns."""
    if not isinstance(of, str) or of not in ("pairs", "signals"):
        raise InputError(f'of is {shortened(repr(of))}. Give "pairs" or "signals".')
    return compare_rows(parts, period_rows(parts, before, after), of)


def period_rows(parts: FullDecomposition, before: Any, after: Any) -> list[np.ndarray]:
    periods = [_rows_in(period, parts.readings.index) for period in (before, after)]
    if shared := np.count_nonzero(periods[0] & periods[1]):
        raise InputError(
            f"The two periods share {counted(shared, 'row')}. End one before the other starts."
        )
    return periods


def compare_rows(parts: FullDecomposition, sides: list[np.ndarray], of: str) -> pd.DataFrame:
    """Each of the two `sides` marks some rows, which need not follow on."""
    table, tails = (_pairs if of == "pairs" else _signals)(parts, sides)
    return table.iloc[np.argsort(tails, kind="stable")].reset_index(drop=True)


def _pairs(parts: FullDecomposition, periods: list[np.ndarray]) -> tuple[pd.DataFrame, np.ndarray]:
    names = np.array(parts.residuals.names, dtype=object)
    first, second = np.triu_indices(len(names), 1)
    columns, tails = {"source": names[first], "target": names[second]}, []
    for prefix, rows in (("", parts.scores), ("raw_", parts.readings.values[:, parts.columns])):
        z, variance = 0.0, 0.0
        for name, sign, period in zip(("before", "after"), (-1, 1), periods, strict=True):
            matrix = correlations(rows[period].astype(float))
            effective = effective_rows(rows[period], matrix)[first, second]
            columns[prefix + name] = found = matrix[first, second]
            z, variance = z + sign * fisher(found), variance + 1 / np.maximum(effective - 3, 0.5)
        tails.append(_two_sided(z / np.sqrt(variance), np.inf))
        columns[f"{prefix}p_value"] = _holm(tails[-1])
    return pd.DataFrame(columns), tails[0]


def _signals(
    parts: FullDecomposition, periods: list[np.ndarray]
) -> tuple[pd.DataFrame, np.ndarray]:
    """Welch's test of the means, and Levene's of the swings, with rows counted at their worth."""
    readings = parts.readings
    sides = [pd.DataFrame(readings.values[period]) for period in periods]
    # A cycle is no noise, and periods that differ by their place in it alone have not changed.
    steady = sides if parts.market else [pd.DataFrame(parts.adjusted[period]) for period in periods]
    move = np.fmin(*(np.abs(late.mean() - early.mean()) for early, late in (sides, steady)))
    sizes = [(side - side.mean()).abs() ** 0.25 for side in sides]  # a root, for heavy tails
    tests = {
        "level": (
            _welch(move, steady),
            [s.mean() * readings.scale + readings.centre for s in sides],
        ),
        "volatility": (
            _welch(sizes[1].mean() - sizes[0].mean(), sizes),
            [side.std(ddof=0) * readings.scale for side in sides],
        ),
    }
    table = pd.concat(
        pd.DataFrame({"signal": readings.names, "measure": measure, "before": was, "after": now})
        for measure, (_, (was, now)) in tests.items()
    )
    tails = np.concatenate([found for found, _ in tests.values()])
    return table.assign(p_value=_holm(tails)), tails


def _welch(difference: pd.Series, sides: list[pd.DataFrame]) -> np.ndarray:
    variances, freedoms = [], []
    for side in sides:
        memory = np.maximum(1 + 2 * autocorrelations(side.to_numpy()).sum(axis=0), 1.0)
        counts = side.count().where(side.count() >= FEWEST_ROWS)
        freedoms.append(np.maximum(counts / memory / 2 - 1, 0.5))
        variances.append(side.var() / np.maximum(counts / memory - 2, 0.5) + 1e-24)
    whole = sum(variances)
    freedom = whole**2 / sum(
        each**2 / count for each, count in zip(variances, freedoms, strict=True)
    )
    return _two_sided(np.asarray(difference / np.sqrt(whole)), np.asarray(freedom))


def _two_sided(statistic: np.ndarray, freedom: np.ndarray | float) -> np.ndarray:
    from scipy.special import stdtr  # slow to import

    return np.nan_to_num(2 * stdtr(freedom, -np.abs(statistic)), nan=1.0)


def _holm(tails: np.ndarray) -> np.ndarray:
    order, adjusted = np.argsort(tails, kind="stable"), np.empty(len(tails))
    adjusted[order] = np.maximum.accumulate(tails[order] * np.arange(len(tails), 0, -1))
    return np.minimum(adjusted, 1.0)


def _rows_in(period: Any, index: pd.Index) -> np.ndarray:
    if not isinstance(period, tuple | list) or len(period) != 2:
        raise InputError(
            f'A period is a start and an end, such as ("2019-01", "2019-12"), '
            f"not {shortened(repr(period))}."
        )
    start, end = period
    within = (index >= parse_time(start, index, "start")) & (index <= parse_time(end, index, "end"))
    if within.sum() < FEWEST_ROWS:
        raise InputError(
            f"The period from {shortened(start)} to {shortened(end)} holds "
            f"{counted(within.sum(), 'row')}, and a comparison needs {FEWEST_ROWS}. Widen it: the "
            f"data runs from {format_time(index[0])} to {format_time(index[-1])}."
        )
    return np.asarray(within)
