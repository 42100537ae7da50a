"""From levels to what the model sees: returns, differences or the readings themselves."""

import re
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np
import pandas as pd

from tvgl.data.prepare.breaks import after_long_gap, breaks_in
from tvgl.data.prepare.ranks import ranks
from tvgl.data.runs import Run
from tvgl.data.table import is_daily, seconds_of
from tvgl.data.units import is_physical, unit_of
from tvgl.data.wording import listed, noted
from tvgl.errors import InputError

TRANSFORMS = {
    "auto": "Automatic",
    "none": "As recorded",
    "diff": "Differences",
    "log-return": "Log returns",
    "rank-gaussian": "Rank-Gaussian (heavy tails)",
}
_NO_UNITS: Mapping[str, str] = MappingProxyType({})
_PRICE_FIELDS = re.compile(r"(?<![a-z])(open|high|low|close|bid|ask)(?![a-z])", re.IGNORECASE)
_LONG_STEP, _MOST_VARIANCE_RATIO = 100, 2.0


class Plan(NamedTuple):
    """What is done to each signal ("none", "diff" or "log-return"), and why."""

    steps: dict[str, str]
    reason: str


def plan_transform(
    frame: pd.DataFrame, transform: str, units: Mapping[str, str] = _NO_UNITS
) -> Plan:
    if not isinstance(transform, str) or transform not in TRANSFORMS:
        raise InputError(f"Unknown transform {transform!r}. Choose from {', '.join(TRANSFORMS)}.")
    if transform in ("auto", "rank-gaussian"):
        return _guess(frame, units)
    if transform == "log-return" and (negative := frame.columns[frame.min() <= 0]).size:
        raise InputError(
            f"Log returns need positive values, and these signals reach zero or less: "
            f"{listed(negative)}. Choose the transform diff or auto."
        )
    return Plan(dict.fromkeys(frame.columns, transform), "")


def holds_prices(frame: pd.DataFrame, plan: Plan, units: Mapping[str, str]) -> bool:
    """Daily prices are still prices when they are asked for as recorded, or as differences."""
    if not plan.reason and ("log-return" in plan.steps.values() or is_daily(frame.index)):
        plan = _guess(frame, units)
    return "log-return" in plan.steps.values()


def apply_plan(frame: pd.DataFrame, plan: Plan, runs: list[Run], notes: list[str]) -> pd.DataFrame:
    if plan.reason:
        notes.append(plan.reason)
    steps = np.array([plan.steps[name] for name in frame.columns])
    if (steps == "none").all():
        return frame
    breaks = breaks_in(frame.index, runs)
    values = changes(frame.to_numpy(), list(frame.columns), steps, breaks, notes)
    notes += across(breaks, runs)
    return pd.DataFrame(values, frame.index[1:], frame.columns)[~breaks[1:]]


def changes(
    levels: np.ndarray, names: list[str], steps: np.ndarray, breaks: np.ndarray, notes: list[str]
) -> np.ndarray:
    """Each signal's step taken, for all rows but the first. A change across a break is NaN."""
    changing, logged = steps != "none", steps == "log-return"
    stray = (levels <= 0) & logged
    counts = dict(zip(names, stray.sum(axis=0), strict=True))
    notes += noted("Prices of zero or less count as missing: {}.", counts)
    values = np.where(stray, np.nan, levels)
    np.log(values, out=values, where=logged)
    values[1:, changing] = np.diff(values[:, changing], axis=0)
    values[np.ix_(breaks, changing)] = np.nan
    return values[1:]


def across(breaks: np.ndarray, runs: list[Run]) -> list[str]:
    """The note on the changes that are left out, if any are."""
    what = "a seam or a long gap" if len(runs) > 1 else "a long gap in time"
    return noted(f"Left out {{}} across {what}.", breaks.sum(), "change")


def _guess(frame: pd.DataFrame, units: Mapping[str, str]) -> Plan:
    signals = {name: _scaled(column.to_numpy()) for name, column in frame.items()}
    wandering = {name for name, values in signals.items() if _wanders(values)}
    positive = {name for name, values in signals.items() if _is_positive(values)}
    fields = {found[1].lower() for name in wandering if (found := _PRICE_FIELDS.search(name))}
    if sum(is_physical(unit_of(name, units)) for name in signals) >= len(signals) / 2:
        levels = False
    elif is_daily(frame.index):
        levels = len(wandering) >= len(signals) / 2
    else:
        # Sensors wander too, so a fast clock needs nearly all signals to behave as prices do.
        walks = wandering & positive
        if isinstance(frame.index, pd.DatetimeIndex) and not _keeps_trading_hours(frame.index):
            walks = {name for name in walks if _is_martingale(signals[name])}
        quotes = {"open", "close"} <= fields or {"bid", "ask"} <= fields
        levels = quotes or len(walks) >= 0.75 * len(signals)
    if not levels:
        memoryless = np.median([_roughness(values) for values in signals.values()]) > 0.7
        centred = len(positive) <= len(signals) / 2
        kind = "returns or other changes" if memoryless and centred else "sensor readings"
        reason = f"The values look like {kind}, so they are used as they are (transform none)."
        return Plan(dict.fromkeys(signals, "none"), reason)

    steps = dict.fromkeys(signals, "log-return")
    for name in signals.keys() - positive:
        steps[name] = "diff" if _roughness(signals[name]) < 0.5 else "none"
    if len(positive) == len(signals):
        return Plan(steps, "The values look like prices, so their log returns are used.")
    words = {"log-return": "log returns of", "diff": "differences of", "none": "as recorded,"}
    parts = [
        f"{phrase} {listed(names, 6)}"
        for step, phrase in words.items()
        if (names := [name for name in steps if steps[name] == step])
    ]
    return Plan(steps, f"The values wander like prices or rates. Used: {'; '.join(parts)}.")


def _scaled(values: np.ndarray) -> np.ndarray:
    values = values[~np.isnan(values)]
    return values / np.abs(values).max()


def _is_positive(values: np.ndarray) -> bool:
    """Positive throughout, but for rare zeros far below the rest, which stand for no quote."""
    if values.min() != 0:
        return bool(values.min() > 0)
    zero = values == 0
    beside = ~zero & (np.roll(zero, 1) | np.roll(zero, -1))
    usual_step = np.median(np.abs(np.diff(values)))
    return bool(zero.mean() <= 0.02 and values[beside].min() > 5 * usual_step)


def _keeps_trading_hours(index: pd.DatetimeIndex) -> bool:
    """Whether the rows stop every night or every weekend."""
    pauses = np.count_nonzero(after_long_gap(seconds_of(index)))
    weeks, saturdays = (index[-1] - index[0]).days // 7, np.mean(index.day_of_week == 5)
    return bool(pauses >= max(2, weeks) and saturdays < 0.02)


def _is_martingale(values: np.ndarray) -> bool:
    """Lo and MacKinlay's variance ratio: long steps vary as the sum of their short ones would."""
    steps = np.diff(values)
    spans = {min(span, len(values) // 20 + 1) for span in (10, _LONG_STEP)}
    ratios = [(values[k:] - values[:-k]).var() / (k * steps.var()) for k in spans]
    steady = all(1 / _MOST_VARIANCE_RATIO < ratio < _MOST_VARIANCE_RATIO for ratio in ratios)
    return steady and bool(np.mean(steps == 0) < 0.25)


def _roughness(values: np.ndarray) -> float:
    """One less the lag-1 autocorrelation: 1 for noise, near 0 for a level."""
    return float(np.mean(np.diff(values) ** 2) / (2 * values.var())) if values.var() else 1.0


def _wanders(values: np.ndarray) -> bool:
    """Whether this looks like a random walk: no pull to a mean, and no momentum either."""
    if _is_positive(values):
        values = np.log(values[values > 0])
    if len(values) < 8:
        return False
    # Length × roughness is the Dickey–Fuller statistic, which a random walk keeps under 30.
    # Ranks keep one bad quote from hiding the walk.
    most = min(0.4, 30 / len(values))
    if _roughness(values) > most and _roughness(ranks(values)) > most:
        return False
    span = min(10, len(values) // 4)
    long_steps = values[span:] - values[:-span]
    return bool(long_steps.var() <= 0.4 * span**2 * np.diff(values).var() or span < 10)
