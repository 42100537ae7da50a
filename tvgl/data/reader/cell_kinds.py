"""What a single cell holds, and what the name of a column suggests."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from tvgl.data.reader.cell_shapes import LONGEST_VALUE, NINES, shape_of
from tvgl.data.reader.numerals import is_missing, is_number
from tvgl.data.reader.times.date_styles import date_style

EMPTY, NUMBER, TIME, TEXT = "empty", "number", "time", "text"
LONGEST_NAME = 200
DATE_WORDS = {"date", "dates", "datum", "fecha", "data", "dt", "day", "month", "period", "дата"}
DATE_WORDS |= {"datetime", "year", "yr", "jahr", "日期", "日付"}
TIME_WORDS = DATE_WORDS | {"time", "timestamp", "ts", "t", "epoch", "unix", "elapsed", "seconds"}
TIME_WORDS |= {"secs", "sec", "millis", "zeit", "uhrzeit", "temps", "tiempo", "hora", "heure"}
TIME_WORDS |= {"время", "时间", "unixtime", "zeitstempel", "utc", "hhmmss"}
# In order of preference, as `field_key` spells them. Returns allow for splits; a price may not.
RETURN_FIELDS = ["ret", "mthret", "dlyret", "retadj", "return", "returns", "totalreturn", "retx"]
RETURN_FIELDS += ["dailyreturn", "monthlyreturn", "logreturn", "logret", "trtm"]
VALUE_FIELDS = ["adjclose", "adjustedclose", "closeadj", "adjusted", "adjprc", *RETURN_FIELDS]
VALUE_FIELDS += ["close", "closelast", "closeprice", "value", "obsvalue", "price", "prc", "prccd"]
VALUE_FIELDS += ["prccm", "mthprc", "dlyprc", "pxlast", "last", "reading", "val"]
VALUE_FIELDS += ["收盘", "收盘价", "收盤價", "終値", "종가", "schluss", "schlusskurs", "zuletzt"]
VALUE_FIELDS += ["cierre", "último", "clôture", "dernier", "chiusura", "fechamento", "закрытие"]
NAME_WORDS = {"ticker", "symbol", "name", "signal", "sensor", "variable", "channel", "pid", "id"}
NAME_WORDS |= {"code", "series", "tag", "permno", "station", "asset", "stock", "parameter", "key"}
NAME_WORDS |= {"field", "metric", "indicator", "instrument", "tic", "gvkey", "isin", "cusip", "ric"}


def kind_of_cell(cell: str) -> str:
    if len(cell) > LONGEST_VALUE:
        return TEXT
    return _kind_of_shape(cell.encode().translate(NINES))


@lru_cache(maxsize=4096)
def _kind_of_shape(written: bytes) -> str:
    shape = shape_of(written.decode())
    if is_missing(shape):
        return EMPTY
    if is_number(shape):
        return NUMBER
    return TIME if (style := date_style(shape)) and not style.is_bare else TEXT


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


def names_signals(column: str) -> bool:
    return not NAME_WORDS.isdisjoint(words_of(column)[-1:])


def field_key(name: str) -> str:
    return "".join(words_of(name))


def best_value_field(fields: Sequence[str]) -> str | None:
    """The field that holds the signal, such as the adjusted close, if its name shows it."""
    by_key = {field_key(name): name for name in reversed(fields)}
    return next((by_key[key] for key in VALUE_FIELDS if key in by_key), None)
