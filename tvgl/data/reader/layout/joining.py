"""Series that each have times of their own, as one table."""

import numpy as np
import pandas as pd

from tvgl.data.limits import check_cells
from tvgl.data.reader.overrides import Reading
from tvgl.data.table import clock_seconds, typical_step
from tvgl.data.wording import noted

# Where no two signals share a time, the table grows as signals × samples and is nearly empty.
MOST_SPARSE_CELLS = 20_000_000


def join_on_time(parts: list[pd.DataFrame], reading: Reading) -> pd.DataFrame:
    """Each value keeps its own time, unless that takes too many rows."""
    parts = _in_one_zone(parts, reading)
    if len(parts) == 1:
        return parts[0]
    names = [name for part in parts for name in part.columns]
    counts = {name: count for part in parts for name, count in part.count().items()}
    timed = [part[part.index.notna()] if part.index.hasnans else part for part in parts]
    times = _union(timed)
    cells = len(times) * len(names)
    # Days and row numbers are not to be moved.
    is_clock = times.dtype.kind == "f" or (times.dtype.kind == "M" and not times.is_normalized)
    if thinned := is_clock and cells > max(MOST_SPARSE_CELLS, 4 * sum(counts.values())):
        timed = _on_median_step(timed, times[0], reading)
        times = _union(timed)
    check_cells(len(times), len(names))
    values, start = np.full((len(names), len(times)), np.nan), 0
    for part in timed:
        part = part if part.index.is_unique else part.groupby(level=0).mean()
        values[start : (start := start + part.shape[1]), times.get_indexer(part.index)] = part.T
    if not thinned:
        kept = np.count_nonzero(~np.isnan(values), axis=1)
        lost = {name: counts[name] - count for name, count in zip(names, kept, strict=True)}
        reading.notes += noted("Averaged duplicate times and left out unreadable ones: {}.", lost)
    return pd.DataFrame(values.T, times, names, copy=False)


def _union(parts: list[pd.DataFrame]) -> pd.Index:
    return parts[0].index.append([part.index for part in parts[1:]]).unique().sort_values()


def _on_median_step(
    parts: list[pd.DataFrame], origin: float | pd.Timestamp, reading: Reading
) -> list[pd.DataFrame]:
    steps = [typical_step(np.sort(clock_seconds(part.index))) for part in parts]
    seconds = float(f"{np.median(np.repeat(steps, [part.shape[1] for part in parts])):.2g}")
    step = pd.Timedelta(seconds=max(seconds, 1e-6)) if isinstance(origin, pd.Timestamp) else seconds
    reading.notes.append(
        f"The signals are on too many clocks to keep each sample's own time: they were averaged "
        f"over steps of {seconds:g} s, the median signal's. Choose fewer signals to keep them all."
    )
    return [part.set_axis(origin + np.round((part.index - origin) / step) * step) for part in parts]


def _in_one_zone(parts: list[pd.DataFrame], reading: Reading) -> list[pd.DataFrame]:
    zones = {str(getattr(part.index, "tz", None)) for part in parts}
    if len(zones) == 1:
        return parts
    if "None" in zones or all(part.index.is_normalized for part in parts):
        reading.notes.append("The series are in different time zones; each keeps its local time.")
        return [part.tz_localize(None) for part in parts]
    reading.notes.append("The series are in different time zones, and were converted to UTC.")
    return [part.tz_convert("UTC") for part in parts]
