"""Whether a run can be held against a reference: its signals, their units, and its rate."""

import math

import numpy as np
import pandas as pd

from tvgl.data.table import clock_seconds, typical_step
from tvgl.data.units import unit_of
from tvgl.data.wording import listed
from tvgl.errors import InputError
from tvgl.monitoring.recipe import Recipe

_SAME_RATE = 1.3
_SCALINGS = (10, 100, 1e3, 1e5, 1e6, 60, math.degrees(1))  # prefixes, bars, minutes and radians
_SPEEDS, _IMPERIAL = (3.6, 1.609, 2.237), (3.281, 6.895, 14.5, 25.4)  # feet, psi and inches
_CONVERSIONS = [(factor, 0.0) for factor in (*_SCALINGS, *_SPEEDS, *_IMPERIAL)]
_CONVERSIONS += [(1.8, 32.0), (1.0, 273.15)]  # temperatures
_CONVERSIONS += [(1 / factor, -offset / factor) for factor, offset in _CONVERSIONS]
_QUANTILES = (0.02, 0.25, 0.5, 0.75, 0.98)
_NEARER = 8.0  # times, by which a conversion must bring the run to the reference
_SAMPLED = 2000


def require_same_rate(reference: pd.Index, run: pd.Index) -> list[str]:
    """Returns notes, where the rates cannot be compared."""
    usual, own = (typical_step(clock_seconds(index)) for index in (reference, run))
    untimed = [index.dtype.kind == "i" for index in (reference, run)]
    if len(run) < 3:
        return []
    if untimed[0] != untimed[1] and (usual if untimed[0] else own) == 1:
        which = "reference" if untimed[0] else "run"
        return [f"The {which} has no times, so its rows are taken to come at the other's rate."]
    if not 1 / _SAME_RATE < own / usual < _SAME_RATE:
        unit = "" if all(untimed) else " s"
        raise InputError(
            f"The run is at another rate: it has a row every {own:g}{unit}, and the reference "
            f"every {usual:g}{unit}. Noise and memory depend on the rate, so resample the faster "
            "one in the way that the slower was recorded."
        )
    return []


def matched_signals(
    reference: pd.DataFrame, run: pd.DataFrame, recipe: Recipe
) -> tuple[list[str], list[str]]:
    """Those of the recipe's signals that can be checked; and notes on the rest."""
    wanted = {name: signal.step for name, signal in recipe.signals.items()}
    present = [name for name in wanted if name in run and run[name].notna().any()]
    notes, kept = list[str](), []
    if absent := [name for name in wanted if name not in present]:
        notes.append(f"Missing from the run, and so not checked: {listed(absent, 20)}.")
    if extra := [name for name in run if name not in reference]:
        notes.append(f"Not in the reference, and so not checked: {listed(extra, 20)}.")
    for name in present:
        usual, own = (unit_of(name, each.attrs.get("units", {})) for each in (reference, run))
        if usual and own and usual.casefold() != own.casefold():
            why = f"is in {own}, and in {usual} in the reference"
        elif wanted[name] == "none" and (formula := _conversion(reference[name], run[name])):
            why = f"seems to be in another unit, as {formula} would match the reference"
        else:
            kept.append(name)
            continue
        notes.append(f"{name} {why}, so it is not checked. Convert it to have it checked.")
    if not kept:
        raise InputError(
            " ".join(["No signal of the run can be checked.", *notes[:4]])
            + " Signals are matched by name: give both the same names and units."
        )
    return kept, notes


def _conversion(good: pd.Series, given: pd.Series) -> str:
    """A common change of unit under which the whole run would look like the reference, if any."""
    reference, run = (each.dropna().to_numpy() for each in (good, given))
    reference, run = (each[:: len(each) // _SAMPLED + 1] for each in (reference, run))
    usual, own = np.quantile(reference, _QUANTILES), np.quantile(run, _QUANTILES)
    width = np.ptp(reference)
    if not width or not np.ptp(run):
        return ""
    converted = np.array([own, *(own * factor + offset for factor, offset in _CONVERSIONS)])
    distances = np.abs(converted - usual).mean(axis=1)
    # A run may visit only a part of the reference's range.
    beyond = np.abs(converted - np.clip(converted, reference.min(), reference.max()))
    fits = (beyond.max(axis=1) < width / 2) & (beyond[0].min() > width / 2)
    fits |= (_NEARER * distances < distances[0]) & (distances < width / 2)
    # A unit is wrong from the first row on, where a fault sets in later.
    opening = np.quantile(run[: len(run) // 10 + 1], _QUANTILES)
    early = [np.abs(opening * factor + offset - usual).mean() for factor, offset in _CONVERSIONS]
    fits[1:] &= np.array(early) <= np.abs(opening - usual).mean()
    if not fits.any():
        return ""
    factor, offset = _CONVERSIONS[int(np.where(fits, distances, np.inf).argmin()) - 1]
    return f"its readings × {factor:.4g}" + (f" {offset:+.5g}".replace("-", "−") if offset else "")
