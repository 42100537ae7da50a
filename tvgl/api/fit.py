"""From a table to a result."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from tvgl.analysis.fit import fit_slices
from tvgl.analysis.pair_weights import as_weights, common_lam, lam_by_pair
from tvgl.analysis.settings import OPENING, OPTIONS, Settings
from tvgl.analysis.slicing import slice_table
from tvgl.analysis.tuning.choose import select_for
from tvgl.api.result import Result
from tvgl.data.reader.frames import as_table
from tvgl.errors import InputError
from tvgl.models import MODELS
from tvgl.parallel.long_work import Cancel, LongWork, Progress
from tvgl.parallel.notebook import shows_progress

ByPair: TypeAlias = Mapping[tuple[str, str], float] | pd.DataFrame | np.ndarray


@shows_progress
def fit(
    table: Any,
    window: int | str = "auto",
    transform: str = "auto",
    penalty: str = "l2",
    lam: float | str | ByPair = "auto",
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
    pair_weights: ByPair | None = None,
    workers: int | str = "auto",
    client: Any = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Result:
    """Estimate a network for each slice of `table`, whose rows are observations."""
    given = locals()
    options = {name: given[name] for name in OPTIONS}
    work = LongWork(progress, cancel, workers, client)
    if isinstance(lam, Mapping | list) or getattr(lam, "ndim", 0) > 0:
        options["lam"] = "auto"
        return _fit_by_pair(as_table(table), lam, Settings(**options), work)
    return fit_table(table, Settings(**options), **work.keywords)


def _fit_by_pair(table: pd.DataFrame, lam: Any, settings: Settings, work: LongWork) -> Result:
    """The settings keep one λ and weights on it, so that a slider or a search can move them all."""
    if settings.pair_weights:
        raise InputError("Give lam as one number with pair_weights, or by pair without them.")
    pairs, slices = lam_by_pair(lam, table), slice_table(table, settings)
    settings = replace(settings, lam=common_lam(pairs, table.shape[1]))
    if settings.lam == "auto":
        best, work = select_for(slices, settings, work.part(0.0, 0.7)), work.part(0.7, 1.0)
        settings = replace(settings, penalty=best.penalty, lam=best.lam, beta=best.beta)
    return Result.of(fit_slices(table, slices, as_weights(pairs, settings), **work.keywords))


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
