"""Readings as levels that can be compared: totals become rates, and angles no longer wrap."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from tvgl.data.prepare.angles import dial_of
from tvgl.data.prepare.rows import Prepared
from tvgl.data.table import seconds_of, typical_step
from tvgl.data.units import unit_of
from tvgl.data.wording import listed
from tvgl.models.sensors.kinds import KINDS, counted_gains, recognise

_REPEATS = 0.8  # the correlation at which a total's rate mostly repeats a signal that is measured
_DONE = {
    "counter": "Running totals, used as rates",
    "angle": "Angles that wrap, unwrapped",
    "switch": "On/off signals, of which the flips count",
    "clock": "Set aside as clocks, which only count time or rows",
    "gauge": "Kept out of the network as gauges or set points, which seldom step",
    "ignore": "Set aside as asked",
}


class Levels(NamedTuple):
    rows: Prepared  # every signal in which a change may be looked for
    in_network: np.ndarray  # which of those are no gauge
    dials: dict[str, tuple[float, float]]  # of each angle, its lowest value and a full turn


def as_levels(prepared: Prepared, told: Mapping[str, str]) -> Levels:
    """`told` overrules the guesses of kinds."""
    seconds, values = seconds_of(prepared.index), prepared.values.copy()
    centre, scale, steps = prepared.centre.copy(), prepared.scale.copy(), list(prepared.steps)
    kinds, dials = {}, {}
    for column, name in enumerate(prepared.names):
        seen = np.flatnonzero(np.isfinite(values[:, column]))
        readings = values[seen, column] * scale[column] + centre[column]
        kind = told.get(name) or "level"
        if name not in told and steps[column] == "none":
            kind = recognise(readings, seconds[seen], unit_of(name, prepared.units))
        kinds[name] = kind
        if kind == "angle":
            turn = 360 if np.ptp(readings) > 2 * np.pi else 2 * np.pi
            dials[name] = dial_of(readings) or (-turn / 2 if readings.min() < 0 else 0.0, turn)
            levels = np.unwrap(readings, period=dials[name][1])
        elif kind == "counter":
            levels, steps[column] = _rates(readings, seconds[seen], prepared.breaks[seen]), "rate"
        else:
            continue
        values[seen, column], centre[column], scale[column] = levels, 0.0, 1.0
        if not np.nanstd(levels) > 1e-9 * np.nanmax(np.abs(levels)):
            kinds[name] = "clock"

    repeats = _repeated(values, kinds, told)
    kept = np.array(
        [k not in ("clock", "ignore") and name not in repeats for name, k in kinds.items()]
    )
    own_units = replace(prepared, centre=centre, scale=scale, steps=steps)
    rows = own_units.with_values(values, kept, _notes(kinds, repeats))
    return Levels(rows, np.array([kinds[name] != "gauge" for name in rows.names], bool), dials)


def _rates(totals: np.ndarray, seconds: np.ndarray, breaks: np.ndarray) -> np.ndarray:
    gains = counted_gains(totals)
    paces = np.diff(seconds)
    paces[paces == 0] = typical_step(seconds)
    rates = np.append(np.nan, (np.diff(totals) if gains is None else gains) / paces)
    return np.where(breaks, np.nan, rates)


def _repeated(values: np.ndarray, kinds: dict[str, str], told: Mapping[str, str]) -> dict[str, str]:
    """The totals whose rate is measured too, as an odometer's is, and by which signal."""
    totals = [kind == "counter" and name not in told for name, kind in kinds.items()]
    measured = [kind == "level" for kind in kinds.values()]
    if not any(totals) or sum(measured) < 2:
        return {}
    rates, levels = (
        np.nan_to_num((part - np.nanmean(part, axis=0)) / np.nanstd(part, axis=0))
        for part in (values[:, totals], values[:, measured])
    )
    likeness, sources = np.abs(rates.T @ levels) / len(values), list(compress(kinds, measured))
    return {
        name: sources[alike.argmax()]
        for name, alike in zip(compress(kinds, totals), likeness, strict=True)
        if alike.max() > _REPEATS
    }


def _notes(kinds: dict[str, str], repeats: dict[str, str]) -> list[str]:
    notes = [
        f"{words}: {listed(names, 20)}."
        for kind, words in _DONE.items()
        if (names := [name for name in kinds if kinds[name] == kind and name not in repeats])
    ]
    notes += [
        f"Set aside {name}, a running total whose rate mostly repeats {source}."
        for name, source in repeats.items()
    ]
    if notes:
        notes.append(
            f"To overrule how a signal is used, give its kind in the setting kinds: "
            f"{', '.join(KINDS)}."
        )
    return notes
