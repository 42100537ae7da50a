"""Daily data that each exchange stamps at an hour of its own."""

import numpy as np
import pandas as pd

from tvgl.data.wording import counted

DAY, HOUR = 86_400, 3_600
# Midnight comes at this hour of UTC or later, on the day before, in every zone east of Greenwich.
_EARLIEST_EASTERN_MIDNIGHT = 10.5 * HOUR


def on_local_dates(frame: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Daily signals that are stamped at different hours, joined on each one's own date."""
    index = frame.index
    if not isinstance(index, pd.DatetimeIndex) or len(index) < 4 or not index.is_unique:
        return frame
    if index[3] - index[0] < pd.Timedelta(minutes=30) or index.is_normalized:
        return frame
    present = frame.notna().to_numpy()
    if present.all():
        return frame
    seconds = wall_seconds(index)
    stamps = [seconds[column] for column in present.T]
    hours = np.array([own[0] % DAY if len(own) else np.nan for own in stamps])
    days = [np.round((own - hour) / DAY) for own, hour in zip(stamps, hours, strict=True)]
    for own, hour, day in zip(stamps, hours, days, strict=True):
        if (np.diff(day) < 1).any() or (np.abs(own - hour - day * DAY) > 4 * HOUR).any():
            return frame
    if np.nanmin(hours) == np.nanmax(hours):
        return frame
    midnights = str(index.tz) == "UTC" or (hours == 0).any()
    days = [
        day + _is_a_day_behind(day, hour, midnights) for day, hour in zip(days, hours, strict=True)
    ]
    dates = np.unique(np.concatenate(days))
    if len(dates) >= len(index):
        return frame
    values = np.full((len(dates), frame.shape[1]), np.nan)
    for signal, (day, column) in enumerate(zip(days, frame.to_numpy().T, strict=True)):
        values[np.searchsorted(dates, day), signal] = column[present[:, signal]]
    notes.append(
        "The signals are daily, but stamped at different hours: joined them by local date, "
        f"which turns {counted(len(index), 'row')} into {len(dates):,}."
    )
    joined = pd.DatetimeIndex(dates.astype("datetime64[D]"), name=index.name).as_unit(index.unit)
    return pd.DataFrame(values, joined, frame.columns)


def _is_a_day_behind(days: np.ndarray, hour: float, midnights: bool) -> bool:
    """Tokyo's Monday begins on Sunday in UTC. The weekends tell, and failing them the hour."""
    # Day 0 was a Thursday.
    gain = np.sum((days + 3) % 7 >= 5) - np.sum((days + 4) % 7 >= 5)
    if abs(gain) > 0.1 * len(days) and np.median(np.diff(days, prepend=0)) < 8:
        return bool(gain > 0 and hour > 0)
    return midnights and hour >= _EARLIEST_EASTERN_MIDNIGHT


def wall_seconds(index: pd.DatetimeIndex) -> np.ndarray:
    return index.tz_localize(None).to_numpy().astype("datetime64[s]").astype(float)
