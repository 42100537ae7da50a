"""From a table to a result."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.fit import fit_slices
from tvgl.analysis.settings import OPENING, OPTIONS, Settings
from tvgl.analysis.slicing import slice_table
from tvgl.api.result import Result
from tvgl.data.reader.frames import as_table
from tvgl.models import MODELS
from tvgl.parallel.long_work import Cancel, LongWork, Progress
from tvgl.parallel.notebook import shows_progress


@shows_progress
def fit(
    table: pd.DataFrame | np.ndarray,
    window: int | str = "auto",
    transform: str = "auto",
    penalty: str = "l2",
    lam: float | str = "auto",
    beta: float | str = "auto",
    refine: bool = False,
    *,
    criterion: str = "heldout",
    detrend: bool | int | str = False,
    lags: int = 0,
    model: str = "paper",
    factors: int | str = "auto",
    kinds: Mapping[str, str] | None = None,
    run: str | int | None = None,
    workers: int | str = "auto",
    client: Any = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Result:
    """Estimate a network for each slice of `table`, whose rows are observations."""
    given = locals()
    settings = Settings(**{name: given[name] for name in OPTIONS})
    return fit_table(table, settings, **LongWork(progress, cancel, workers, client).keywords)


def fit_table(table: Any, settings: Settings, **work: Any) -> Result:
    table = as_table(table)
    return Result.of(fit_slices(table, slice_table(table, settings), settings, **work))


@shows_progress
def fit_afresh(table: Any, asked: Mapping[str, Any], **work: Any) -> Result:
    """As the dashboard opens: what is not `asked` for is what suits the data, not the paper's."""
    table, settings = as_table(table), Settings(**OPENING | dict(asked))
    slices = slice_table(table, settings)
    if "penalty" not in asked:
        settings = replace(settings, penalty=MODELS[slices.model].penalty)
    return Result.of(fit_slices(table, slices, settings, **work))
