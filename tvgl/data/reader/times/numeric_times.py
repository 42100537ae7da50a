"""Times written as plain numbers: 20240131, epoch seconds, spreadsheet days, elapsed seconds."""

import numpy as np
import pandas as pd

from tvgl.data.local_dates import DAY
from tvgl.data.reader.names import DATE_WORDS, words_of
from tvgl.data.reader.overrides import TIME_UNITS, Reading
from tvgl.data.reader.times.regularity import regular_step
from tvgl.data.reader.times.written_dates import add_seconds, calendar_days, past_midnight
from tvgl.data.table import typical_step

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
    "days": (1 / DAY, set()),  # only if asked for: in a name, the word says that it is a date
}
# Layout: what turns such a number into HHMMSS.
PACKED_CLOCKS = {"HHMMSS": 1, "HHMM": 100, "HHMMSSmmm": 1e-3}
CLOCK = "a clock time, "


def number_meaning(
    values: np.ndarray, label: str, counts_rows: bool, asked: str | None, reading: Reading
) -> str:
    """In words, what the numbers stand for. `label` is the column's name and unit."""
    if not len(known := values[np.abs(values) < 1e19]):
        return "seconds"
    words = set(words_of(label.replace("sec.ms", "s")))
    stated = (name for name, (_, short) in UNITS.items() if short and words & {name, *short})
    reading.found["time_unit"] = unit = TIME_UNITS[asked] if asked else next(stated, None)
    low, high = np.quantile(known, [0.02, 0.98], method="nearest")
    whole = bool((known == np.round(known)).all())
    says_date = bool(words & DATE_WORDS) and not unit

    if whole and not unit and (layout := _packed_layout(known, low, says_date)):
        return layout
    if (says_date or (counts_rows and whole and not asked)) and low >= 1678 and high <= 2261:
        return "years"
    on_clock = not (says_date or counts_rows or asked) and unit in (None, "seconds")
    if on_clock and (clock := _packed_clock(known, words)):
        return CLOCK + clock
    if low >= 10_000 and high <= 80_000 and (says_date or (not unit and _in_days(known))):
        return "spreadsheet days"
    guessing = whole and not (unit or says_date or counts_rows)
    step = regular_step(pd.unique(known[:2_000])) if guessing else 0.0
    for name, (per_second, _) in list(UNITS.items())[:4]:
        earliest = -3e9 if says_date else 3e8  # a logger's own clock seldom runs for ten years
        since_1970 = low / per_second >= earliest and 3e8 < high / per_second < 5e9
        if unit in (None, name) and since_1970 and not _is_no_clocks_step(step / per_second):
            return f"epoch {name} (UTC)"
    if low >= 1e6 and _is_no_clocks_step(step):  # a processor's ticks, a second or more after boot
        unit = "nanoseconds" if step >= 1e6 and low >= 1e10 else "microseconds"
    if guessing and typical_step(known) >= 10:
        reading.notes.append(
            f"The time states no unit. If it is not in {unit or 'seconds'}, "
            'set the time unit (time_unit="ms", --time-unit ms).'
        )
    return unit or ("a count" if whole and (counts_rows or says_date) else "seconds")


def _is_no_clocks_step(seconds: float) -> bool:
    """Nobody logs every 4,000 s: slow steps are counted in quarters of an hour, and not tens."""
    if seconds < 980 or seconds % 900 == 0:
        return False
    leading = seconds / 10 ** np.floor(np.log10(seconds))
    return bool(np.isclose(leading, [1, 1.25, 2, 2.5, 4, 5, 8, 10], rtol=0.02).any())


def times_from_numbers(values: np.ndarray, meaning: str) -> pd.Index:
    values = np.where(np.abs(values) < 1e19, values, np.nan)
    if meaning in UNITS:
        return pd.Index(values / UNITS[meaning][0])
    if factor := PACKED_CLOCKS.get(meaning.removeprefix(CLOCK)):
        return pd.Index(past_midnight(_clock_seconds(values * factor)))
    if meaning == "a count":
        return pd.Index(values if np.isnan(values).any() else values.astype(np.int64))
    if meaning == "spreadsheet days":
        seconds = np.round(values * DAY, 0 if _in_days(values[~np.isnan(values)]) else 3)
        return pd.DatetimeIndex(add_seconds(SPREADSHEET_EPOCH, seconds))
    if meaning.startswith("epoch"):
        return pd.DatetimeIndex(add_seconds(EPOCH, values / UNITS[meaning.split()[1]][0]))
    return _years(values) if meaning == "years" else _packed_dates(values, meaning)


def are_packed_days(values: np.ndarray) -> bool:
    """Whether all are dates such as 20240131, which no signal is, whatever the column's name."""
    if not np.all((values > 19_000_000) & (values < 21_000_000) & (values == np.round(values))):
        return False
    return len(np.unique(values)) > 2 and not _packed_dates(values, "YYYYMMDD").hasnans


def clock_from_numbers(values: np.ndarray) -> np.ndarray | None:
    """Seconds since midnight from hours, HHMM, HHMMSS or a spreadsheet's fraction of a day."""
    known = values[~np.isnan(values)]
    if not len(known) or known.min() < 0 or known.max() > 240_000:
        return None
    if known.max() < 1:
        return np.round(values * DAY, 3)
    if known.max() <= 24:
        return values * 3600
    seconds = _clock_seconds(values * 100 if known.max() <= 2400 else values)
    if np.count_nonzero(~np.isnan(seconds)) == len(known):
        return seconds
    return values if known.max() <= DAY else None


def _clock_seconds(digits: np.ndarray) -> np.ndarray:
    """From HHMMSS.ss; NaN where no clock shows that."""
    hours, minutes, seconds = digits // 10_000, digits // 100 % 100, digits % 100
    shown = (digits >= 0) & (digits <= 240_000) & (minutes < 60) & (seconds < 60.000001)
    return np.where(shown, np.round(3600 * hours + 60 * minutes + seconds, 6), np.nan)


def _packed_clock(known: np.ndarray, words: set[str]) -> str | None:
    """Such numbers leap where a minute or hour ends, as from 5959 to 10000, and time does not."""
    if "hhmmss" in words:
        return "HHMMSSmmm" if np.median(known) > 240_000 else "HHMMSS"
    if "hhmm" in words:
        return "HHMM"
    whole, highest = (known == np.round(known)).all(), known.max()
    layout = "HHMMSSmmm" if highest > 240_000 else "HHMMSS"
    if whole and highest <= 2400 and (known.min() >= 100 or highest >= 2300):
        layout = "HHMM"
    digits = known * PACKED_CLOCKS[layout]
    seconds = _clock_seconds(digits)
    if np.isnan(seconds).mean() > 0.001 or (layout == "HHMMSSmmm" and not whole):
        return None
    steps = np.abs((np.diff(seconds) + DAY / 2) % DAY - DAY / 2)
    leaps = np.round(np.abs(np.diff(digits)) - steps, 3)[steps > 0]
    steps = steps[steps > 0]
    if len(steps) < 2 or not (ends := leaps > 1.5 * leaps.min() + 1).any():
        return None
    even = np.median(steps[ends]) <= 2 * np.quantile(steps[~ends], 0.9)
    return layout if even else None


def _in_days(values: np.ndarray) -> bool:
    """Whether odd fractions, such as 45292.041667, come to whole seconds when taken as days."""
    thousandths, seconds = (np.abs(v - np.round(v)) for v in (values * 1_000, values * DAY))
    return bool(np.mean(thousandths < 1e-4) < 0.9 and np.mean(seconds < 0.05) > 0.95)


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
    year = np.floor(values)
    month = np.round((values - year) * 100, 6)
    if np.isin(month[~np.isnan(month)], range(1, 13)).all():
        return pd.DatetimeIndex(calendar_days(year, month))
    days = np.round((values - year) * 365.25)
    return pd.DatetimeIndex(add_seconds(calendar_days(year), days * DAY))
