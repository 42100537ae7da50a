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
    """Estimate a network for each slice of time, by the time-varying graphical lasso.

    The signals are transformed and standardised, and the rows are cut into slices. The defaults
    are the paper's. For real data, start with `model="auto", refine=True`.

    Args:
        table: a row a time and a column a signal: any frame or array that `tvgl.read` takes.
        window: the rows in a slice, or a period such as "W" or "1s".
        transform: "none", "diff", "log-return" or "rank-gaussian". "auto" turns prices to returns.
        penalty: the kind of change expected: "l1" (a few edges), "l2" (the whole network),
            "laplacian" (smooth drift), "linf" (a block) or "node". "auto" compares all five.
        lam: λ ≥ 0; larger gives fewer edges. Or a λ for each pair, as a dict, frame or array.
        beta: β ≥ 0; larger gives fewer and smaller changes.
        refine: the guided fit, whose edges are tested and which changes at the events.
        criterion: what judges an "auto" penalty, λ or β: "heldout", "ebic", "bic" or "aic".
        detrend: remove a moving mean: True, or its span as rows or a period.
        lags: also find links from one signal to another up to this many rows later.
        model: what is taken out first: "paper" (nothing), "markets" (volatility and factors) or
            "sensors" (cycles and each signal's own past). "auto" chooses from the data.
        factors: how many common factors the market model takes out.
        kinds: overrules a guess about a signal, as {"odometer": "level"} or {"XYZ": "unmended"}.
        run: one of the table's runs or subjects; by default all, end to end.
        pair_weights: multiplies a pair's λ, as {("A", "B"): 0}. 0 favours an edge; inf forbids it.
        workers: how many local processes. "auto" starts them only where they pay.
        client: a Dask client, or a scheduler's address such as "tcp://host:8786".
        progress: called with the fraction done and a few words.
        cancel: asked often; once it returns True, the work raises `Cancelled`.

    Returns:
        A `Result`. Its `settings` say what each "auto" became, and its `notes` what was assumed.

    References:
        Hallac, Park, Boyd and Leskovec, "Network Inference via the Time-Varying Graphical Lasso",
        KDD 2017.
    """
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
