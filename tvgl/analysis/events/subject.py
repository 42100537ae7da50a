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
from tvgl.data.table import seconds_of, typical_step
from tvgl.errors import InputError
from tvgl.models.markets.decomposition import Market, decompose
from tvgl.models.markets.volatility import own_scale
from tvgl.models.sensors.kinds import turn_of
from tvgl.models.sensors.levels import as_levels
from tvgl.models.sensors.own_past import still_rows

_FEWEST_ROWS = 30  # of a run
_DRIFTS = 3.0  # times its step from row to row
_ROWS_BETWEEN_GAPS = 100  # with fewer, the gaps are part of the clock, as nights or weekends are


@dataclass(frozen=True)
class Run:
    """n rows of p signals with no seam among them. All are NaN where missing."""

    first: int  # its first row in the whole
    values: np.ndarray  # in their own units
    moves: np.ndarray  # returns, or what each signal's own past does not predict
    steady: np.ndarray  # the moves without their volatility and any common factors
    gaps: list[np.ndarray]  # for each signal, the rows after a gap in which it may have drifted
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
    given = prepared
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
    for column, signal in enumerate(signals):
        if kinds.get(signal.name) == "angle":
            signals[column] = signal._replace(dial=_dial(given, signal.name))
    values = prepared.values * prepared.scale + prepared.centre
    seams = np.flatnonzero(np.diff(run_numbers(prepared.index, prepared.runs))) + 1
    runs = []
    for start, stop in pairwise([0, *seams, len(values)]):
        if stop - start >= _FEWEST_ROWS:
            rows = values[start:stop]
            if model == "markets":
                runs.append(_market_run(start, rows, settings.factors))
            else:
                seconds = seconds_of(prepared.index[start:stop])
                runs.append(_sensor_run(start, rows, prepared.breaks[start:stop], seconds))
    return Subject(prepared.index, signals, runs)


def _dial(prepared: Prepared, name: str) -> tuple[float, float] | None:
    column = prepared.names.index(name)
    readings = prepared.values[:, column] * prepared.scale[column] + prepared.centre[column]
    readings = readings[np.isfinite(readings)]
    turn = turn_of(readings)
    return (-turn / 2 if readings.min() < -turn / 100 else 0.0, turn) if turn else None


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
    return Run(
        first, returns, moves, market.rest, [np.empty(0, dtype=int)] * returns.shape[1], market
    )


def _sensor_run(first: int, levels: np.ndarray, breaks: np.ndarray, seconds: np.ndarray) -> Run:
    moves, moving = np.full((2, *levels.shape), np.nan)
    for column, values in enumerate(levels.T):
        if readings := readings_of(values):
            moves[readings.rows[1:], column] = readings.moves(seed=column)
            still = still_rows((values - np.nanmean(values)) / np.nanstd(values))
            moving[:, column] = np.where(still, np.nan, moves[:, column])  # Its ties are unknown.
    moves[breaks] = moving[breaks] = np.nan
    return Run(first, levels, moves, moving / own_scale(moving), _gaps(levels, breaks, seconds))


def _gaps(levels: np.ndarray, breaks: np.ndarray, seconds: np.ndarray) -> list[np.ndarray]:
    """A signal that holds its level for as long as a gap lasts is searched across it."""
    gaps = np.flatnonzero(breaks[1:]) + 1
    between = np.median(np.diff([0, *gaps, len(levels)]))
    if not len(gaps) or between < _ROWS_BETWEEN_GAPS:
        return [gaps[:0]] * levels.shape[1]
    unseen = np.max(seconds[gaps] - seconds[gaps - 1]) / typical_step(seconds)
    parts = np.split(levels, gaps)
    near, far = (
        pd.DataFrame(np.vstack([part[lag:] - part[:-lag] for part in parts])).abs().mean()
        for lag in (1, int(np.clip(unseen, 1, between / 2)))
    )
    return [gaps[:0] if holds else gaps for holds in far < _DRIFTS * near]
