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


def number_meaning(values: np.ndarray, label: str, counts_rows: bool) -> str:
    """In words, what the numbers stand for. `label` is the column's name and unit."""
    if not len(known := values[np.abs(values) < 1e19]):
        return "seconds"
    words = set(words_of(label))
    unit = next((name for name, (_, short) in UNITS.items() if words & {name, *short}), None)
    low, high = np.quantile(known, [0.02, 0.98], method="nearest")
    whole = bool((known == np.round(known)).all())
    says_date = bool(words & DATE_WORDS) and not unit

    if whole and not unit and (layout := _packed_layout(known, low, says_date)):
        return layout
    if (says_date or (counts_rows and whole)) and low >= 1678 and high <= 2261:
        return "years"
    if low >= 10_000 and high <= 80_000 and (says_date or (not unit and _in_days(known))):
        return "spreadsheet days"
    for name, (per_second, _) in list(UNITS.items())[:4]:
        earliest = -3e9 if says_date else 3e8  # a logger's own clock seldom runs for ten years
        if unit in (None, name) and low / per_second >= earliest and 3e8 < high / per_second < 5e9:
            return f"epoch {name} (UTC)"
    return unit or ("a count" if whole and (counts_rows or says_date) else "seconds")


def times_from_numbers(values: np.ndarray, meaning: str) -> pd.Index:
    values = np.where(np.abs(values) < 1e19, values, np.nan)
    if meaning in UNITS:
        return pd.Index(values / UNITS[meaning][0])
    if meaning == "a count":
        return pd.Index(values if np.isnan(values).any() else values.astype(np.int64))
    if meaning == "spreadsheet days":
        seconds = np.round(values * DAY, 0 if _in_days(values[~np.isnan(values)]) else 3)
        return pd.DatetimeIndex(add_seconds(SPREADSHEET_EPOCH, seconds))
    if meaning.startswith("epoch"):
        return pd.DatetimeIndex(add_seconds(EPOCH, values / UNITS[meaning.split()[1]][0]))
    return _years(values) if meaning == "years" else _packed_dates(values, meaning)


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


def _packed_layout(known: np.ndarray, low: float, says_date: bool) -> str | None:
    digits = len(str(int(low)))
    layouts = ["YYYYMMDDhhmmss"[:digits]] if digits in (6, 8, 10, 12, 14) else []
    if says_date and low > 10_000:
        layouts += ["YYMMDD"] * bool(low >= 80_000) + ["DDMMYYYY", "MMDDYYYY"]
    fitting = (layout for layout in layouts if np.median(known) < 10 ** len(layout))
    return next((f for f in fitting if _packed_dates(known, f).notna().mean() >= 0.98), None)


def _packed_dates(values: np.ndarray, layout: str) -> pd.DatetimeIndex:
    def part(letter: str, absent: int) -> np.ndarray:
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
    return pd.DatetimeIndex(add_seconds(calendar_days(year, part("M", 1), part("D", 1)), seconds))


def _years(values: np.ndarray) -> pd.DatetimeIndex:
    """2020, 2020.25 or, with the month after the point, 2020.04."""
    year, ones = np.floor(values), np.ones_like(values)
    month = np.round((values - year) * 100, 6)
    if np.isin(month[~np.isnan(month)], range(1, 13)).all():
        return pd.DatetimeIndex(calendar_days(year, month, ones))
    days = np.round((values - year) * 365.25)
    return pd.DatetimeIndex(add_seconds(calendar_days(year, ones, ones), days * DAY))
