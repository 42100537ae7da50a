"""The names of columns: making them fit for use, and what they suggest."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

LONGEST_NAME = 200
DATE_WORDS = {"date", "dates", "datum", "fecha", "data", "dt", "day", "month", "period", "дата"}
DATE_WORDS |= {"datetime", "year", "yr", "jahr", "日期", "日付"}
TIME_WORDS = DATE_WORDS | {"time", "timestamp", "ts", "t", "epoch", "unix", "elapsed", "seconds"}
TIME_WORDS |= {"secs", "sec", "millis", "zeit", "uhrzeit", "temps", "tiempo", "hora", "heure"}
TIME_WORDS |= {"время", "时间", "unixtime", "zeitstempel", "utc", "hhmmss"}
NAME_WORDS = {"ticker", "symbol", "name", "signal", "sensor", "variable", "channel", "pid", "id"}
NAME_WORDS |= {"code", "series", "tag", "permno", "station", "asset", "stock", "parameter", "key"}
NAME_WORDS |= {"field", "metric", "indicator", "instrument", "tic", "gvkey", "isin", "cusip", "ric"}


def clean_name(text: str) -> str:
    """A name on one line, without control characters or terminal colour codes."""
    text = re.sub(r"\x1b\[[0-9;]*m|[\u200b\ufeff]", "", text[: 2 * LONGEST_NAME])
    text = re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)
    return " ".join(unicodedata.normalize("NFC", text).split())[:LONGEST_NAME]


def words_of(name: str) -> list[str]:
    """`GPS TimeStamp (ms)` as gps, time, stamp, ms."""
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def names_time(name: str) -> bool:
    return not TIME_WORDS.isdisjoint(words_of(name))


def names_signals(column: str, words: set[str] = NAME_WORDS) -> bool:
    return not words.isdisjoint(words_of(column)[-1:])


def field_key(name: str) -> str:
    return "".join(words_of(name))


def told_apart(names: list[str], fuller: Iterable[str]) -> list[str]:
    """The names, with the fuller form in place of each that repeats."""
    uses = Counter(names)
    return [full if uses[name] > 1 else name for name, full in zip(names, fuller, strict=True)]
