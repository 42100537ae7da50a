"""Times in words, and as positions on a plot's axis."""

import re
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate

_DAY = 86_400_000
_CLOCK, _CLOCK_AND_DAY = "time of day", "time of day, over days"  # as the name of an index
_SECONDS = re.compile(r"(, until|measured from|up to) (\d+(?:\.\d+)?) s\b")


def worded(result: Estimate) -> pd.Index:
    """The `times` for the functions below. Their name tells if they were read off a clock."""
    return as_read(result.times, result.table.attrs, result.settings.run)


def as_read(times: pd.Index, attrs: dict, run: str | None) -> pd.Index:
    """The same, of any times in a table that has these `attrs`."""
    reading = attrs.get("reading")
    is_clock = isinstance(reading, dict) and "clock" in str(reading.get("time_as"))
    # Runs that are laid end to end have left their own times.
    is_moved = len(attrs.get("runs", ())) > 1 and not run
    if not is_clock or is_moved or times.dtype.kind != "f":
        return times.rename(None)
    return times.rename(_CLOCK_AND_DAY if times[-1] - times[0] >= _DAY / 1000 else _CLOCK)


def is_clock(times: pd.Index) -> bool:
    return times.name in (_CLOCK, _CLOCK_AND_DAY) and times.dtype.kind == "f"


def clock_time(seconds: float, times: pd.Index, decimals: int | None = None) -> str:
    """Without `decimals`, with as many as it has."""
    moment = pd.Timestamp(round(seconds, 6 if decimals is None else decimals), unit="s").round("us")
    text = f"{moment:%H:%M:%S.%f}"
    text = text.rstrip("0") if decimals is None else text[: len("00:00:00.") + decimals]
    day = f"Day {int(seconds * 1000 // _DAY) + 1}, " if times.name == _CLOCK_AND_DAY else ""
    return day + text.removesuffix(".")


def with_clock_times(sentence: str, times: pd.Index) -> str:
    """An event's sentence gives its times in seconds, as the table of events does."""
    if not is_clock(times):
        return sentence
    return _SECONDS.sub(lambda found: f"{found[1]} {clock_time(float(found[2]), times)}", sentence)


def positions(times: pd.Index) -> np.ndarray:
    """Each time as a number: milliseconds of wall-clock time for dates, as Plotly counts them."""
    if isinstance(times, pd.DatetimeIndex):
        micro = times.tz_localize(None).to_numpy().astype("datetime64[us]").astype(np.int64)
        # When clocks go back, an hour is repeated; the axis must not run backwards.
        return np.maximum.accumulate(micro / 1000)
    return times.to_numpy(dtype=float)


def position(time: Any) -> float:
    return float(positions(pd.Index([time]))[0])


def holding(starts: np.ndarray, places: Any) -> Any:
    """For each of these positions, the last of the `starts` that is not after it; else 0."""
    return np.maximum(np.searchsorted(starts, places, "right") - 1, 0)


def usual_step(values: np.ndarray) -> float:
    steps = np.diff(values)
    return float(np.median(steps[steps > 0])) if (steps > 0).any() else 1.0


def labels(times: pd.Index, window: int | str | None = None) -> list[str]:
    """`24 Feb 2020`, `39.5 s` or `Row 120`, with as much detail as tells the times apart."""
    step = usual_step(positions(times))
    if not isinstance(times, pd.DatetimeIndex):
        if times.dtype.kind != "f":
            return [f"Row {row:,}" for row in times]
        decimals = int(np.ceil(-np.log10(step) - 1e-6))
        if is_clock(times):
            return [clock_time(seconds, times, max(decimals, 0)) for seconds in times]
        return [f"{seconds:,.{max(decimals, 1)}f} s" for seconds in times]
    by_period = isinstance(window, str) and len(times) > 1
    if by_period and step >= 27 * _DAY and (times[1:].day <= 7).all():
        return times.strftime("%b %Y").tolist()
    pattern = "%d %b %Y"
    if step < 0.9 * _DAY and (times != times.normalize()).any():
        pattern += " %H:%M" if step >= 60_000 else " %H:%M:%S" if step >= 1000 else " %H:%M:%S.%f"
    words = [text.lstrip("0") for text in times.strftime(pattern)]
    if pattern.endswith("%f") and step >= 1:
        return [text[:-3] for text in words]
    return [f"Week of {text}" for text in words] if by_period and step == 7 * _DAY else words


def exact_label(time: Any, times: pd.Index) -> str:
    """One time among `times`, with all the detail that it has."""
    if is_clock(times):
        return clock_time(time, times)
    if not isinstance(time, pd.Timestamp):
        return f"{time:,.12g} s" if times.dtype.kind == "f" else f"Row {time:,.12g}"
    day = f"{time.day} {time:%b %Y}"
    clock = f"{time:%H:%M:%S.%f}".rstrip("0").removesuffix(".").removesuffix(":00")
    return day if time == time.normalize() else f"{day} {clock}"


def exact_span(start: Any, end: Any, times: pd.Index) -> str:
    """`39.1 s to 44.8 s`. A day that both ends share is given once."""
    first, last = exact_label(start, times), exact_label(end, times)
    has_clock = isinstance(start, pd.Timestamp) and start != start.normalize()
    if has_clock and start.date() == end.date():
        last = last.rpartition(" ")[2]
    return f"{first} to {last}"


def gaps(times: pd.Index, rows_a_slice: float = 1.0) -> np.ndarray:
    """The slices after which the record stops for a while. A long weekend does not count."""
    values = positions(times)
    step = usual_step(values)
    return np.flatnonzero(np.diff(values) - step > max(0.75 * step, 4.5 * step / rows_a_slice))
