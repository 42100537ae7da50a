"""Local times through the hour that repeats when summer time ends."""

import numpy as np
import pandas as pd

from tvgl.data.local_dates import HOUR
from tvgl.data.reader.overrides import Reading
from tvgl.data.table import seconds_of, typical_step

# One for each moment at which clocks go back. Zones that share it write the same times.
ZONES = ["Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York"]
ZONES += ["Australia/Sydney", "America/Santiago", "America/Sao_Paulo", "Africa/Cairo"]


def zones_repeating(times: pd.DatetimeIndex) -> list[str]:
    """Those whose clocks showed any of these times twice."""
    return [zone for zone in ZONES if _shown_twice(times, zone).any()]


def through_clock_change(index: pd.Index, reading: Reading) -> pd.Index:
    """In the zone that makes the times regular, if they go back an hour as its clocks did."""
    if not isinstance(index, pd.DatetimeIndex) or index.tz or "utc_offset" in reading.found:
        return index
    rows = slice(None, None, -1 if index[0] > index[-1] else 1)
    times = index[rows]
    steps = np.diff(times.to_numpy(), prepend=times[:1].to_numpy()) / np.timedelta64(1, "s")
    back = (steps >= -HOUR) & (steps <= -HOUR / 2)
    # Hourly or sorted rows show no step back, but twice as many rows a time as usual.
    starts = np.union1d(0, np.flatnonzero(steps))
    counts = np.diff(starts, append=len(times))
    doubled = np.repeat(counts == 2 * np.median(counts), counts)
    second_half = np.arange(len(times)) >= np.repeat(starts + counts / 2, counts)
    for zone in zones_repeating(times[back | doubled]):
        repeated, later = _shown_twice(times, zone), np.zeros(len(times), dtype=bool)
        places = np.flatnonzero(repeated)
        for run in np.split(places, np.flatnonzero(np.diff(places) > 1) + 1):
            later[run] = second_half[run] if doubled[run].all() else np.cumsum(back[run]) > 0
        zoned = times.tz_localize(zone, ambiguous=~later, nonexistent="NaT")
        true = zoned.dropna().unique().sort_values()
        seconds, inside = seconds_of(true), true.isin(zoned[repeated])
        # A stray repeat in a clock that never changed would open a hole here.
        widest = np.diff(seconds)[inside[1:] | inside[:-1]].max(initial=0)
        unbroken = not zoned.hasnans and widest <= max(1.5 * typical_step(seconds), HOUR / 2)
        if later.any() and unbroken:
            reading.found["clock_zone"] = zone
            reading.notes.append(
                f"The clock goes back an hour on {times[later][0]:%Y-%m-%d}, as in {zone}. "
                "Times are as written, in that zone, and both of the hours are kept."
            )
            return zoned[rows]
    return index


def _shown_twice(times: pd.DatetimeIndex, zone: str) -> np.ndarray:
    return times.tz_localize(zone, ambiguous="NaT", nonexistent="shift_forward").isna()
