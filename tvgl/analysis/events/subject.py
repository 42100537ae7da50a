"""The rows that events are looked for in: a table as its model sees it, before any slicing."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from tvgl.analysis.events.sentences import Signal
from tvgl.analysis.events.series.readings import readings_of
from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import prepare_for_model
from tvgl.data.prepare.rows import Prepared, prepare
from tvgl.data.runs import run_numbers
from tvgl.errors import InputError
from tvgl.models.markets.decomposition import Market, decompose
from tvgl.models.markets.volatility import own_scale
from tvgl.models.sensors.levels import as_levels
from tvgl.models.sensors.own_past import still_rows

_FEWEST_ROWS = 30  # of a run
_ROWS_BETWEEN_GAPS = 100  # with fewer, the gaps are part of the clock, as nights or weekends are


@dataclass(frozen=True)
class Run:
    """n rows of p signals with no seam among them. All are NaN where missing."""

    first: int  # its first row in the whole
    values: np.ndarray  # in their own units
    moves: np.ndarray  # returns, or what each signal's own past does not predict
    steady: np.ndarray  # the moves without their volatility and any common factors
    gaps: np.ndarray  # the rows after a gap, across which a level may have drifted unseen
    market: Market | None = None


@dataclass(frozen=True)
class Subject:
    index: pd.Index
    signals: list[Signal]
    runs: list[Run]


def subject_of(table: pd.DataFrame, settings: Settings) -> Subject:
    """Under the paper's model, which takes nothing out, the data decide as for "auto"."""
    model, prepared = prepare_for_model(table, _looking(table, settings))
    return subject_from(prepared, model, settings, table.attrs.get("units", {}))


def subject_from(
    prepared: Prepared, model: str, settings: Settings, units: Mapping[str, str]
) -> Subject:
    """Any `model` but "markets" is taken as sensors."""
    kinds: dict[str, str] = {}
    if model != "markets":
        try:
            prepared, kinds = as_levels(prepared, dict(settings.kinds or ()))
        except InputError:  # Nearly all are clocks or gauges, which the paper's model accepts.
            if settings.model == "sensors":
                raise
    signals = [
        Signal(name, units.get(name, ""), "rate" if kinds.get(name) == "counter" else step)
        for name, step in zip(prepared.names, prepared.steps, strict=True)
    ]
    values = prepared.values * prepared.scale + prepared.centre
    seams = np.flatnonzero(np.diff(run_numbers(prepared.index, prepared.runs))) + 1
    runs = []
    for start, stop in pairwise([0, *seams, len(values)]):
        if stop - start >= _FEWEST_ROWS:
            rows = values[start:stop]
            if model == "markets":
                runs.append(_market_run(start, rows, settings.factors))
            else:
                runs.append(_sensor_run(start, rows, prepared.breaks[start:stop]))
    return Subject(prepared.index, signals, runs)


def _looking(table: pd.DataFrame, settings: Settings) -> Settings:
    if settings.transform == "rank-gaussian":  # Ranks have no units to speak in.
        settings = replace(settings, transform="auto")
    if settings.model != "paper":
        return settings
    # A result does not say whether its transform was asked for.
    if settings.transform == "log-return" and prepare(table).transform == "log-return":
        settings = replace(settings, transform="auto")
    return replace(settings, model="auto")


def _market_run(first: int, returns: np.ndarray, factors: int | str) -> Run:
    market = decompose(returns, factors)
    moves = returns - np.nanmedian(returns, axis=0)
    return Run(first, returns, moves, market.rest, np.empty(0, dtype=int), market)


def _sensor_run(first: int, levels: np.ndarray, breaks: np.ndarray) -> Run:
    moves, moving = np.full((2, *levels.shape), np.nan)
    for column, values in enumerate(levels.T):
        if readings := readings_of(values):
            moves[readings.rows[1:], column] = readings.moves(seed=column)
            still = still_rows((values - np.nanmean(values)) / np.nanstd(values))
            moving[:, column] = np.where(still, np.nan, moves[:, column])  # Its ties are unknown.
    moves[breaks] = moving[breaks] = np.nan
    gaps = np.flatnonzero(breaks[1:]) + 1
    if np.median(np.diff([0, *gaps, len(levels)])) < _ROWS_BETWEEN_GAPS:
        gaps = gaps[:0]
    return Run(first, levels, moves, moving / own_scale(moving), gaps)
