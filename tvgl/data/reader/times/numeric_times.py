"""Times written as plain numbers: 20240131, epoch seconds, spreadsheet days, elapsed seconds."""

import numpy as np
import pandas as pd

from tvgl.data.reader.cell_kinds import DATE_WORDS, words_of
from tvgl.data.reader.times.written_dates import DAY, add_seconds, calendar_days

EPOCH = np.datetime64("1970-01-01", "us")
SPREADSHEET_EPOCH = np.datetime64("1899-12-30", "us")
# Name: (how many make a second, spellings).
UNITS = {
    "nanoseconds": (1e9, {"ns", "nanos"}),
    "microseconds": (1e6, {"us", "µs", "μs", "usec", "micros"}),
    "milliseconds": (1e3, {"ms", "msec", "millis"}),
    "seconds": (1.0, {"s", "sec", "secs"}),
    "minutes": (1 / 60, {"min", "mins"}),
    "hours": (1 / 3600, {"h", "hr", "hrs"}),
}


def times_from_numbers(values: np.ndarray, label: str, counts_rows: bool) -> tuple[pd.Index, str]:
    """The times, and in words what the numbers were taken for. `label` is the name and unit."""
    values = np.where(np.abs(values) < 1e19, values, np.nan)
    known = values[~np.isnan(values)]
    if not len(known):
        return pd.Index(values), ""
    words = set(words_of(label))
    unit = next((name for name, (_, short) in UNITS.items() if words & {name, *short}), None)
    low, high = np.quantile(known, [0.02, 0.98], method="nearest")
    whole = bool((known == np.round(known)).all())
    says_date = bool(words & DATE_WORDS) and not unit

    if whole and not unit and (packed := _packed_dates(values, low, says_date)):
        return packed
    if (says_date or (counts_rows and whole)) and low >= 1678 and high <= 2261:
        return _years(values), "years"
    if low >= 10_000 and high <= 80_000 and (says_date or (not unit and _in_days(known))):
        seconds = np.round(values * DAY, 0 if _in_days(known) else 3)
        return pd.DatetimeIndex(add_seconds(SPREADSHEET_EPOCH, seconds)), "spreadsheet days"
    for name, (per_second, _) in list(UNITS.items())[:4]:
        earliest = -3e9 if says_date else 3e8  # a logger's own clock seldom runs for ten years
        if unit in (None, name) and low / per_second >= earliest and 3e8 < high / per_second < 5e9:
            return pd.DatetimeIndex(add_seconds(EPOCH, values / per_second)), f"epoch {name} (UTC)"
    if whole and not unit and (counts_rows or says_date):
        return pd.Index(values if len(known) < len(values) else values.astype(np.int64)), "a count"
    return pd.Index(values / UNITS[unit or "seconds"][0]), unit or "seconds"


def clock_from_numbers(values: np.ndarray) -> np.ndarray | None:
    """Seconds since midnight from hours, HHMM, HHMMSS or a spreadsheet's fraction of a day."""
    known = values[~np.isnan(values)]
    if not len(known) or known.min() < 0 or known.max() > 240_000:
        return None
    if known.max() < 1:
        return np.round(values * DAY, 3)
    if known.max() <= 24:
        return values * 3600
    digits = values * 100 if known.max() <= 2400 else values
    hours, minutes, seconds = digits // 10_000, digits // 100 % 100, digits % 100
    if np.nanmax(minutes) < 60 and np.nanmax(seconds) < 60:
        return 3600 * hours + 60 * minutes + seconds
    return values if known.max() <= DAY else None


def _in_days(values: np.ndarray) -> bool:
    """Whether odd fractions, such as 45292.041667, come to whole seconds when taken as days."""

    def whole(numbers: np.ndarray, within: float) -> float:
        return float(np.mean(np.abs(numbers - np.round(numbers)) < within))

    return whole(values * 1_000, 1e-4) < 0.9 and whole(values * DAY, 0.05) > 0.95


def _packed_dates(values: np.ndarray, low: float, says_date: bool) -> tuple[pd.Index, str] | None:
    layouts = {6: ["YYYYMM"], 8: ["YYYYMMDD"], 10: ["YYYYMMDDhh"], 12: ["YYYYMMDDhhmm"]}
    layouts |= {14: ["YYYYMMDDhhmmss"]}
    candidates = layouts.get(len(str(int(low))), [])
    if says_date and low > 10_000:
        candidates = [*candidates, "YYMMDD", "DDMMYYYY", "MMDDYYYY"]
    for layout in candidates:
        if np.nanmedian(values) >= 10 ** len(layout) or (layout == "YYMMDD" and low < 80_000):
            continue

        def part(letter: str, absent: int, layout: str = layout) -> np.ndarray:
            if letter not in layout:
                return np.full_like(values, absent)
            after = len(layout) - 1 - layout.rindex(letter)
            return values // 10**after % 10 ** layout.count(letter)

        year = part("Y", 0)
        if layout == "YYMMDD":
            year += np.where(year < 50, 2000, 1900)
        hour, minute, second = part("h", 0), part("m", 0), part("s", 0)
        on_clock = (hour <= 24) & (minute < 60) & (second < 60)
        seconds = np.where(on_clock, 3600 * hour + 60 * minute + second, np.nan)
        dates = add_seconds(calendar_days(year, part("M", 1), part("D", 1)), seconds)
        if np.count_nonzero(~np.isnat(dates)) >= 0.98 * np.count_nonzero(~np.isnan(values)):
            return pd.DatetimeIndex(dates), layout
    return None


def _years(values: np.ndarray) -> pd.DatetimeIndex:
    """2020, 2020.25 or, with the month after the point, 2020.04."""
    year, ones = np.floor(values), np.ones_like(values)
    month = np.round((values - year) * 100, 6)
    if np.isin(month[~np.isnan(month)], range(1, 13)).all():
        return pd.DatetimeIndex(calendar_days(year, month, ones))
    days = np.round((values - year) * 365.25)
    return pd.DatetimeIndex(add_seconds(calendar_days(year, ones, ones), days * DAY))
