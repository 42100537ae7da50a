"""Numbers as people write them: `$1,234.50`, `1.234,5 €`, `(12)`, `38.1K`, `-0.4%`."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from tvgl.data.reader.cell_shapes import (
    LONGEST_VALUE,
    NINES,
    as_cells,
    by_shape,
    digit_places,
    shape_of,
    whole_numbers,
)

MISSING_SPELLINGS = (
    "|.|..|...|-|--|---|?|*|**|***|:|_|na|n/a|n.a.|n.a|n/d|nd|n.d.|n/v|k.a.|nan|-nan|nat|null|none|"
    "nil|missing|no data|<na>|(na)|\\n|undefined|#n/a|#n/a n/a|#na|#nv|#null!|#div/9!|#value!|"
    "#ref!|#num!|#name?|#wert!|9.#qnan|-9.#ind"
)
MISSING = frozenset(MISSING_SPELLINGS.split("|"))  # as shapes: #DIV/0! is #div/9!
WORDS = {"true": 1.0, "false": 0.0} | {
    sign + word: float(sign + "inf") for sign in ("", "+", "-") for word in ("inf", "infinity", "∞")
}
EXACT_DIGITS = 15
FLAGGED = "Values flagged {} were kept, without the flag."
UNREADABLE = "Cells that are not numbers count as missing: {}."
POWERS = {"k": 3, "K": 3, "M": 6, "Mio": 6, "B": 9, "bn": 9, "Mrd": 9, "T": 12}
CURRENCY = (
    r"(?:[A-Z]{0,2}\$|[€£¥₹₩₽₺₪฿¢₿円元]|USD|EUR|GBP|JPY|CHF|CAD|AUD|CNY|INR|SEK|NOK|DKK|PLN|BRL"
    r"|kr\.?|zł|Kč|Rs\.?|Fr\.)"
)
UNITS = "%|°[CF]?|km/h|mph|m/s|rpm|m?V|m?A|k?Wh?|[hk]?Pa|m?bar|psi|[km]m|kg|pp[mb]|dBm?|Nm"
DECORATED = re.compile(
    rf"'?(?P<open>\()? ?(?P<sign>[-+])? ?(?:{CURRENCY} ?)?(?P<inner>[-+(])? ?"
    r"(?P<digits>[.,]?9(?:[9.,'’ ]*9)?\.?)(?P<exponent>[eEdD][-+]?9{1,3})?"
    rf" ?(?P<suffix>{'|'.join(POWERS)})? ?(?:{UNITS}|{CURRENCY})?"
    rf" ?(?P<close>[-)])?(?: ?(?:%|{CURRENCY}))?"
)
# Statistics offices mark a value as provisional, estimated, a break and so on: `6.9 p`, `: c`.
FLAG = re.compile(r"(?<=[9:])( [bcdefnpruz]{1,3}| s| ?\([a-zA-Z]\)| ?[*†]+)$|(?<=9) ?[eprEPR]$")
# Groups of three, or the Indian 12,34,567.
DIGITS = {
    mark: re.compile(rf"(?:9*|9{{1,3}}(?:,99)*(?:[{group}'’ ]999)+)(?:[{mark}]9*)?")
    for mark, group in ((".", ","), (",", "."))
}


class Style(NamedTuple):
    negative: bool
    digits: int  # before any exponent
    power: int  # of ten, from the decimal mark and from a suffix such as K
    exponent_sign: int


@lru_cache(maxsize=4096)
def number_style(shape: str, decimal: str) -> Style | None:
    """How to read cells of this shape, or None if they are not numbers."""
    bare = shape.strip().removesuffix(flag_of(shape))
    match = DECORATED.fullmatch(bare) if len(shape) <= LONGEST_VALUE else None
    if not match or not DIGITS[decimal].fullmatch(match["digits"]):
        return None
    bracketed = bool(match["open"]) or match["inner"] == "("
    minuses = [match["sign"], match["inner"], match["close"]].count("-")
    if bracketed != (match["close"] == ")") or minuses > 1:
        return None
    return Style(
        negative=bracketed or minuses > 0,
        digits=match["digits"].count("9"),
        power=POWERS.get(match["suffix"], 0) - match["digits"].partition(decimal)[2].count("9"),
        exponent_sign=-1 if "-" in (match["exponent"] or "") else 1,
    )


@lru_cache(maxsize=4096)
def flag_of(shape: str) -> str:
    """A letter that touches a whole number is no flag, as in the byte 1E or the name 2p."""
    flag = FLAG.search(shape.strip())
    return flag[0] if flag and (not flag[0].isalpha() or re.search("[.,]9", shape)) else ""


def is_missing(shape: str) -> bool:
    return shape.strip().removesuffix(flag_of(shape)).lower() in MISSING


def is_number(shape: str) -> bool:
    return any(number_style(shape, mark) for mark in ".,") or shape.strip().lower() in WORDS


def decimal_votes(cells: Iterable[str]) -> dict[str, int]:
    """How many cells prove each decimal mark; under "?", how many read both ways (`1,234`)."""
    votes = {".": 0, ",": 0, "?": 0, "": 0}
    for cell in cells:
        vote = _vote(cell[: LONGEST_VALUE + 1].encode().translate(NINES))
        if vote == "?" and (leading_zero := re.match(r"\D*0+([.,])", cell)):
            vote = leading_zero[1]
        votes[vote] += 1
    return votes


@lru_cache(maxsize=4096)
def _vote(written: bytes) -> str:
    shape = shape_of(written.decode())
    point, comma = number_style(shape, "."), number_style(shape, ",")
    if bool(point) != bool(comma):
        return "." if point else ","
    return "?" if point and re.search("9[.,]9", shape) else ""


def parse_numbers(
    column: pd.Series | Sequence[str], decimal: str, flags: set[str] | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """The cells' values, and a mask of those that are neither numbers nor missing.

    The flags that are taken off values are added to `flags`.
    """
    values, unreadable = np.full(len(column), np.nan), np.zeros(len(column), dtype=bool)
    for shape, rows, characters in by_shape(as_cells(column)):
        # A cell that only the other mark can explain, such as 1,5 among 2.25, has one reading.
        style = number_style(shape, decimal) or number_style(shape, ",."[decimal == ","])
        if style:
            values[rows] = _values(characters, digit_places(shape.encode()), style)
            if flags is not None and flag_of(shape):
                flags.add(flag_of(shape).strip())
        elif (word := shape.strip().lower()) in WORDS:
            values[rows] = WORDS[word]
        else:
            unreadable[rows] = not is_missing(shape)
    return values, unreadable


def _values(characters: np.ndarray, places: list[int], style: Style) -> np.ndarray:
    mantissa, exponent = places[: style.digits], places[style.digits :]
    if exponent or len(mantissa) > EXACT_DIGITS:
        powers = style.power + style.exponent_sign * whole_numbers(characters, exponent)
        digits = np.ascontiguousarray(characters[:, mantissa]).view(f"S{len(mantissa)}").ravel()
        values = np.array([float(b"%be%d" % pair) for pair in zip(digits, powers, strict=True)])
    else:  # one exact operation on exact numbers, so the result is correctly rounded
        values = whole_numbers(characters, mantissa)
        values = values * 10.0**style.power if style.power > 0 else values / 10.0**-style.power
    return -values if style.negative else values
