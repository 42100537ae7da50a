"""Which of a ticker's fields, such as its open, close and volume, is the signal."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np
import pandas as pd

from tvgl.data.reader.layout.data_block import Row
from tvgl.data.reader.names import field_key
from tvgl.data.reader.overrides import Reading, pick
from tvgl.data.wording import listed

# In order of preference, as `field_key` spells them. Returns allow for splits; a price may not.
RETURN_FIELDS = ["ret", "mthret", "dlyret", "retadj", "return", "returns", "totalreturn", "retx"]
RETURN_FIELDS += ["dailyreturn", "monthlyreturn", "logreturn", "logret", "trtm"]
VALUE_FIELDS = ["adjclose", "adjustedclose", "closeadj", "adjusted", "adjprc", *RETURN_FIELDS]
VALUE_FIELDS += ["close", "closelast", "closeprice", "value", "obsvalue", "price", "prc", "prccd"]
VALUE_FIELDS += ["prccm", "mthprc", "dlyprc", "pxlast", "last", "reading", "val"]
VALUE_FIELDS += ["收盘", "收盘价", "收盤價", "終値", "종가", "schluss", "schlusskurs", "zuletzt"]
VALUE_FIELDS += ["cierre", "último", "clôture", "dernier", "chiusura", "fechamento", "закрытие"]


def best_value_field(fields: Sequence[str]) -> str | None:
    """The field that holds the signal, such as the adjusted close, if its name shows it."""
    by_key = {field_key(name): name for name in reversed(fields)}
    return next((by_key[key] for key in VALUE_FIELDS if key in by_key), None)


def closing_field(table: pd.DataFrame) -> str | None:
    """By its name, or else by what bars do: an open and a close lie between a low and a high in
    every row, in either order, and each open starts from the close before it."""
    if named := best_value_field(list(table)):
        return named
    bars = table.iloc[:500, :12].dropna(axis=1, how="all").dropna()
    if len(values := bars.to_numpy().T) < 4 or len(bars) < 20:
        return None
    under = (values[:, None] <= values[None]).all(axis=2) & ~np.eye(len(values), dtype=bool)
    # Bars touch their bounds now and then, which tells those from a volume or a colder sensor.
    under &= (values[:, None] >= 0.999 * values[None]).any(axis=2)
    inner = np.flatnonzero(under.any(axis=0) & under.any(axis=1))
    ratios = {}
    for opening, close in permutations(inner, 2):
        overnight = np.abs(values[opening, 1:] - values[close, :-1]).mean()
        if 0.2 < np.mean(values[close] > values[opening]) < 0.8:
            ratios[overnight / np.abs(values[close, 1:] - values[opening, :-1]).mean()] = close
    return str(bars.columns[ratios[min(ratios)]]) if ratios and min(ratios) < 0.7 else None


def from_levels(
    levels: list[Row], signals: Sequence[int], value: str | None, reading: Reading
) -> dict[int, str]:
    """One field of each ticker where one of two levels holds price fields; else all joined."""
    for fields, tickers in (levels[::-1], levels) if len(levels) == 2 else ():
        choices = list(dict.fromkeys(fields[column] for column in signals if fields[column]))
        if best_value_field(choices):
            chosen, words = choose_value(choices, value, reading)
            reading.notes.append(f"The header has two levels; the signal is {words}.")
            return {column: tickers[column] for column in signals if fields[column] == chosen}
    return {column: " ".join(level[column] for level in levels).strip() for column in signals}


def choose_value(fields: list[str], value: str | None, reading: Reading) -> tuple[str, str]:
    """The field that is the signal, and that choice in words."""
    chosen = pick(value, fields, "value field") if value else best_value_field(fields) or fields[0]
    reading.found |= {"value": chosen, "values": fields}
    others = listed(field for field in fields if field != chosen)
    return chosen, f"{chosen}{others and f' (not {others})'}"
