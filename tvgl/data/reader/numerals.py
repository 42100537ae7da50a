"""Numbers as people write them: `$1,234.50`, `1.234,5 €`, `(12)`, `38.1K`, `-0.4%`."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tvgl.data.reader.shapes import LONGEST_VALUE, by_shape, joined, shape_of

MISSING_SPELLINGS = (
    "|.|..|...|-|--|---|?|*|**|***|:|_|na|n/a|n.a.|n.a|n/d|nd|n.d.|n/v|k.a.|nan|-nan|nat|null|none|"
    "nil|missing|no data|<na>|(na)|\\n|undefined|#n/a|#n/a n/a|#na|#nv|#null!|#div/9!|#value!|"
    "#ref!|#num!|#name?|#wert!|9.#qnan|-9.#ind"
)
MISSING = frozenset(MISSING_SPELLINGS.split("|"))  # as shapes: #DIV/0! is #div/9!
WORDS = {"true": 1.0, "false": 0.0} | {
    sign + word: float(sign + "inf") for sign in ("", "+", "-") for word in ("inf", "infinity", "∞")
}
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
# Groups of three, or the Indian 12,34,567.
DIGITS = {
    mark: re.compile(rf"(?:9*|9{{1,3}}(?:,99)*(?:[{group}'’ ]999)+)(?:[{mark}]9*)?")
    for mark, group in ((".", ","), (",", "."))
}


class Style(NamedTuple):
    negative: bool
    power: int  # of ten, from a suffix such as K
    has_exponent: bool


@lru_cache(maxsize=4096)
def number_style(shape: str, decimal: str) -> Style | None:
    """How to read cells of this shape, or None if they are not numbers."""
    match = DECORATED.fullmatch(shape.strip()) if len(shape) <= LONGEST_VALUE else None
    if not match or not DIGITS[decimal].fullmatch(match["digits"]):
        return None
    bracketed = bool(match["open"]) or match["inner"] == "("
    minuses = [match["sign"], match["inner"], match["close"]].count("-")
    if bracketed != (match["close"] == ")") or minuses > 1:
        return None
    return Style(bracketed or minuses > 0, POWERS.get(match["suffix"], 0), bool(match["exponent"]))


def is_missing(shape: str) -> bool:
    return shape.strip().lower() in MISSING


def is_number(shape: str) -> bool:
    return bool(
        number_style(shape, ".") or number_style(shape, ",") or shape.strip().lower() in WORDS
    )


def decimal_votes(cells: Iterable[str]) -> dict[str, int]:
    """How many cells prove each decimal mark; under "?", how many read both ways (`1,234`)."""
    votes = {".": 0, ",": 0, "?": 0}
    for cell in cells:
        shape = shape_of(cell[: LONGEST_VALUE + 1])
        point, comma = number_style(shape, "."), number_style(shape, ",")
        if bool(point) != bool(comma):
            votes["." if point else ","] += 1
        elif point and (mark := re.search("9([.,])9", shape)):
            votes[mark[1] if re.match(r"\D*0", cell) else "?"] += 1
    return votes


def parse_numbers(cells: Sequence[str], decimal: str) -> tuple[np.ndarray, np.ndarray]:
    """The cells' values, and a mask of those that are neither numbers nor missing."""
    values, unreadable = np.full(len(cells), np.nan), np.zeros(len(cells), dtype=bool)
    if not len(cells):
        return values, unreadable
    lines = joined(cells)
    tidy = re.sub(rb"Rs\.|kr\.|Fr\.", b"", lines) if b"r." in lines or b"s." in lines else lines
    digits = {mark: _digits_only(tidy, mark) for mark in decimal}
    for shape, rows in by_shape(lines):
        # A cell that only the other mark can explain, such as 1,5 among 2.25, has one reading.
        mark = decimal if number_style(shape, decimal) else ",."[decimal == ","]
        style = number_style(shape, mark)
        if style is None:
            values[rows] = WORDS.get(shape.strip().lower(), np.nan)
            unreadable[rows] = np.isnan(values[rows[0]]) and not is_missing(shape)
            continue
        if style.has_exponent:
            magnitudes = np.array([_scientific(cells[row], mark) for row in rows]) * 10**style.power
        else:
            if mark not in digits:
                digits[mark] = _digits_only(tidy, mark)
            found = digits[mark][rows]
            magnitudes = (found + b"e%d" % style.power if style.power else found).astype(float)
        values[rows] = -magnitudes if style.negative else magnitudes
    return values, unreadable


def _digits_only(lines: bytes, decimal: str) -> np.ndarray:
    unwanted = bytes(set(range(256)) - set(b"0123456789\n" + decimal.encode()))
    return np.array(lines.translate(bytes.maketrans(b",", b"."), unwanted).split(b"\n"), object)


def _scientific(cell: str, decimal: str) -> float:
    match = re.search(r"([.,]?[0-9][0-9.,'’ ]*)[eEdD]([-+]?[0-9]+)", joined([cell]).decode())
    assert match
    return float(re.sub(f"[^0-9{decimal}]", "", match[1]).replace(",", ".") + "e" + match[2])
