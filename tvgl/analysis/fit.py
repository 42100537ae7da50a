"""From a table to a result: prepare, slice, choose λ and β, solve."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.result import Result
from tvgl.analysis.scales import rule_of_thumb, slider_ranges
from tvgl.analysis.settings import DEFAULT_CRITERION, Settings
from tvgl.data.prepare import prepare
from tvgl.data.slices import Slices, cut
from tvgl.data.table import as_table
from tvgl.engine.memory import require_memory
from tvgl.engine.solve import solve

__all__ = ["fit", "fit_slices", "rule_of_thumb", "slice_table", "slider_ranges"]


def fit(
    table: pd.DataFrame | np.ndarray,
    window: int | str = "auto",
    transform: str = "auto",
    penalty: str = "l2",
    lam: float | str = "auto",
    beta: float | str = "auto",
    refine: bool = False,
    *,
    criterion: str = DEFAULT_CRITERION,
    detrend: bool | int | str = False,
    lags: int = 0,
    workers: int | str = "auto",
    client: Any = None,
    progress: Callable[[float, str], None] | None = None,
    cancel: Callable[[], bool] | None = None,
) -> Result:
    """Estimate a network for each slice of `table`, whose rows are observations."""
    settings = Settings(window, transform, penalty, lam, beta, refine, criterion, detrend, lags)
    table = as_table(table)
    slices = slice_table(table, settings)
    return fit_slices(
        table, slices, settings, progress=progress, cancel=cancel, workers=workers, client=client
    )


def slice_table(table: pd.DataFrame, settings: Settings) -> Slices:
    """The part of a fit that a new penalty, λ or β does not repeat."""
    return cut(prepare(table, settings.transform), settings.window, check_size=require_memory)


def fit_slices(
    table: pd.DataFrame,
    slices: Slices,
    settings: Settings,
    *,
    start: Result | None = None,
    progress: Callable[[float, str], None] | None = None,
    cancel: Callable[[], bool] | None = None,
    workers: int | str = "auto",
    client: Any = None,
) -> Result:
    """Solve for `slices`, starting from the earlier result `start` if it has their shape."""
    began = time.perf_counter()
    penalty = "l2" if settings.penalty == "auto" else settings.penalty
    lam, beta = rule_of_thumb(slices, penalty)
    settings = replace(
        settings,
        window=slices.window,
        transform=slices.transform,
        penalty=penalty,
        lam=lam if settings.lam == "auto" else settings.lam,
        beta=beta if settings.beta == "auto" else settings.beta,
    )
    fits = start is not None and start.precision.shape == slices.covariances.shape
    solution = solve(
        slices.covariances,
        settings.lam,
        settings.beta,
        penalty,
        slices.weights,
        slices.gaps,
        workers=workers,
        start=start.solution if start is not None and fits else None,
        progress=progress,
        cancel=cancel,
        names=slices.names,
        client=client,
    )
    return Result(
        table, slices, settings, solution, list(slices.notes), time.perf_counter() - began
    )
