"""Local times through the hour that repeats when summer time ends."""

import numpy as np
import pandas as pd

from tvgl.data.reader.overrides import Reading
from tvgl.data.table import seconds_of, typical_step

# One for each moment at which clocks go back. Zones that share it write the same times.
ZONES = ["Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York"]
ZONES += ["Australia/Sydney", "America/Santiago", "America/Sao_Paulo", "Africa/Cairo"]
HOUR = 3_600


def zones_repeating(times: pd.DatetimeIndex) -> list[str]:
    """Those whose clocks showed any of these times twice."""
    return [zone for zone in ZONES if _shown_twice(times, zone).any()]


def through_clock_change(index: pd.Index, reading: Reading) -> pd.Index:
    """In the zone that makes the times regular, if they go back an hour as its clocks did."""
    if not isinstance(index, pd.DatetimeIndex) or index.tz or "utc_offset" in reading.found:
        return index
    rows = slice(None, None, -1 if index[0] > index[-1] else 1)
    times = index[rows]
    for zone in zones_repeating(times[1:][np.diff(times.asi8) <= 0].unique()):
        repeated = _shown_twice(times, zone)
        later = _second_pass(times, repeated)
        zoned = times.tz_localize(zone, ambiguous=~later, nonexistent="NaT")
        if not later.any() or zoned.hasnans:
            continue
        true = zoned.unique().sort_values()
        seconds, inside = seconds_of(true), true.isin(zoned[repeated])
        # A stray repeat in a clock that never changed would open a hole here.
        widest = np.diff(seconds)[inside[1:] | inside[:-1]].max()
        if widest <= max(1.5 * typical_step(seconds), HOUR / 2):
            reading.found["clock_zone"] = zone
            reading.notes.append(
                f"The clock goes back an hour on {times[later][0]:%Y-%m-%d}, as in {zone}. "
                "Times are as written, in that zone, and both of the hours are kept."
            )
            return zoned[rows]
    return index


def _shown_twice(times: pd.DatetimeIndex, zone: str) -> np.ndarray:
    return times.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna()


def _second_pass(times: pd.DatetimeIndex, repeated: np.ndarray) -> np.ndarray:
    """The rows after the step back or, where none shows, the later half of each time's rows."""
    later, places = np.zeros(len(times), dtype=bool), np.flatnonzero(repeated)
    usual = times[~repeated].value_counts().median()
    for run in np.split(places, np.flatnonzero(np.diff(places) > 1) + 1):
        ticks = pd.Series(times.asi8[run])
        back = (ticks.diff() < 0).cummax()
        alike = ticks.groupby(ticks)
        count = alike.transform("size")
        doubled = (count > usual) | (count == 2) & (len(run) == 2)
        later[run] = back if back.any() else doubled & (2 * alike.cumcount() >= count)
    return later
