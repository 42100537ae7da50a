"""Readings as levels that can be compared: totals become rates, and angles no longer wrap."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import compress

import numpy as np

from tvgl.data.prepare.rows import Prepared
from tvgl.data.table import seconds_of, typical_step
from tvgl.data.wording import listed
from tvgl.errors import InputError
from tvgl.models.sensors.kinds import KINDS, SET_ASIDE, counted_gains, recognise, turn_of

_REPEATS = 0.8  # the correlation at which a total's rate mostly repeats a signal that is measured
_DONE = {
    "counter": "Running totals, used as rates",
    "angle": "Angles that wrap, unwrapped",
    "switch": "On/off signals, of which the flips count",
    "clock": "Set aside as clocks, which only count time or rows",
    "gauge": "Set aside as gauges that seldom step",
    "ignore": "Set aside as asked",
}


def as_levels(prepared: Prepared, told: Mapping[str, str]) -> tuple[Prepared, dict[str, str]]:
    """The signals that are kept, and the kind of every signal. `told` overrules the guesses."""
    if unknown := [name for name in told if name not in prepared.names]:
        raise InputError(
            f"kinds names {listed(unknown, 4)}, which is not among the signals that vary. "
            f"Choose from: {listed(prepared.names)}."
        )
    seconds, values = seconds_of(prepared.index), prepared.values.copy()
    centre, scale = prepared.centre.copy(), prepared.scale.copy()
    kinds = {}
    for column, name in enumerate(prepared.names):
        seen = np.flatnonzero(np.isfinite(values[:, column]))
        readings = values[seen, column] * scale[column] + centre[column]
        guess = recognise(readings, seconds[seen]) if prepared.steps[column] == "none" else "level"
        kinds[name] = kind = told.get(name, guess)
        if kind == "angle":
            turn = turn_of(readings) or (360 if np.ptp(readings) > 2 * np.pi else 2 * np.pi)
            levels = np.unwrap(readings, period=turn)
        elif kind == "counter":
            levels = _rates(readings, seconds[seen], prepared.breaks[seen])
        else:
            continue
        values[seen, column], centre[column], scale[column] = levels, 0.0, 1.0
        if not np.nanstd(levels) > 1e-9 * np.nanmax(np.abs(levels)):
            kinds[name] = "clock"

    repeats = _repeated(values, kinds, told)
    kept = np.array([kind not in SET_ASIDE and name not in repeats for name, kind in kinds.items()])
    notes = _notes(kinds, repeats)
    if kept.sum() < 2:
        raise InputError(" ".join(["Fewer than two signals are left for a network.", *notes]))
    own_units = replace(prepared, centre=centre, scale=scale)
    return own_units.with_values(values, kept, notes), kinds


def set_aside(prepared: Prepared, told: Mapping[str, str]) -> list[str]:
    """The signals that `as_levels` leaves out; none where it would refuse the rows."""
    try:
        kept = set(as_levels(prepared, told)[0].names)
    except InputError:
        return []
    return [name for name in prepared.names if name not in kept]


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
