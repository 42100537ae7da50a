"""Two periods that the user names, pair by pair."""

from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.dependence import dispersion
from tvgl.analysis.events.scan import normal_scores
from tvgl.analysis.events.subject import subject_of
from tvgl.analysis.events.ties import fisher
from tvgl.analysis.settings import Settings
from tvgl.data.subset import format_time, parse_time
from tvgl.data.wording import counted, shortened
from tvgl.errors import InputError

FEWEST_ROWS = 10


def compare_periods(
    table: pd.DataFrame, settings: Settings, before: Any, after: Any
) -> pd.DataFrame:
    """The table that `Result.compare` returns."""
    from scipy.special import ndtr  # slow to import

    subject = subject_of(table, settings)
    periods = [_rows_in(period, subject.index) for period in (before, after)]
    if shared := np.count_nonzero(periods[0] & periods[1]):
        raise InputError(
            f"The two periods share {counted(shared, 'row')}. End one before the other starts."
        )
    rows = np.full((len(subject.index), len(subject.signals)), np.nan)
    for run in subject.runs:
        rows[run.first : run.first + len(run.steady)] = normal_scores(run.steady)
    first, second = np.triu_indices(rows.shape[1], 1)
    (was, was_noise), (now, now_noise) = (
        [part[first, second] for part in _correlations(rows[period])] for period in periods
    )
    z = np.nan_to_num(np.abs(fisher(now) - fisher(was)) / np.sqrt(was_noise + now_noise))
    order = np.argsort(-z, kind="stable")
    holm = np.maximum.accumulate(2 * ndtr(-z[order]) * np.arange(len(z), 0, -1))
    names = np.array([signal.name for signal in subject.signals], dtype=object)
    pairs = {"source": names[first], "target": names[second], "before": was, "after": now}
    columns = {name: column[order] for name, column in pairs.items()}
    return pd.DataFrame(columns | {"p_value": np.minimum(holm, 1.0)})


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


def _correlations(rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(p, p) over the rows that each pair shares, and the variance of their Fisher z."""
    seen, rows = np.isfinite(rows).astype(float), np.nan_to_num(rows)
    counts, squares = seen.T @ seen, (rows**2).T @ seen
    counts[counts < FEWEST_ROWS] = np.nan
    found = rows.T @ rows / np.sqrt(squares * squares.T + 1e-24)
    return np.where(np.isnan(counts), np.nan, found), dispersion(rows) / (counts - 3)
