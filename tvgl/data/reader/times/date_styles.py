"""Where the year, month, day and clock sit in a date of a given shape."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache

from tvgl.data.reader.cell_shapes import LONGEST_VALUE

Span = tuple[int, int]

# English, German, French, Spanish, Italian, Portuguese and Dutch, without accents.
MONTHS = (
    "january januar janner janvier enero gennaio janeiro januari",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
WEEKDAYS = (
    "monday tuesday wednesday thursday friday saturday sunday "
    "montag dienstag mittwoch donnerstag freitag samstag sonntag"
)
FILLERS = {"st", "nd", "rd", "th", "of", "de", "at", "t", "m", "uhr", *"年月日년월일"}
# The year before the first of each era, in Japan and Taiwan.
ERAS = {"r": 2018, "令和": 2018, "h": 1988, "平成": 1988, "s": 1925, "昭和": 1925}
ERAS |= {"民國": 1911, "民国": 1911}
ERA = re.compile(rf"\s*({'|'.join(ERAS)}) ?(?=(9+|元)\D+9+\D+9)(元)?", re.IGNORECASE)
ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "bst": 1, "cet": 1, "cest": 2, "eet": 2}
ZONE_HOURS |= {"eest": 3, "msk": 3, "jst": 9, "aest": 10, "aedt": 11, "est": -5, "edt": -4}
ZONE_HOURS |= {"cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7}
HALF = r"(?: ?(?P<half>[ap])\.?m\b\.?)"
ZONE = (
    rf"(?: ?(?P<zone>{'|'.join(ZONE_HOURS)})\b)?"
    r"(?: ?(?P<sign>[-+])(?P<zone_hour>99?)(?::?(?P<zone_minute>99))?(?!9))?"
    r"(?: ?\(.*\)| ?\[.*\]| [a-z]+/[a-z_]+| (?:utc|ist|et)\b)?"
)
FRACTION = r"(?:[.,:](?P<fraction>9+))?"
CLOCKS = [
    re.compile(pattern + ZONE, re.IGNORECASE)
    for pattern in (
        rf"(?<!9)(?P<hour>9{{1,3}})[:h](?P<minute>99?)(?::(?P<second>99?))?{FRACTION}(?!9){HALF}?",
        r"(?<=9[ t_])(?P<hour>99?)[-._](?P<minute>99)"
        rf"(?:[-._](?P<second>99){FRACTION})?(?![9./]){HALF}?",
        rf"(?<=9[ t_-])(?P<hour>99)(?P<minute>99)(?P<second>99){FRACTION}(?!9)",
        rf"(?<=9{{8}})[ t_]?(?P<hour>99)(?P<minute>99)(?P<second>99)?{FRACTION}(?!9)",
        rf"(?<= )(?P<hour>99?){HALF}",
        r"(?<=[-/.]99[ t])(?P<hour>99)$",
    )
]


@dataclass
class DateStyle:
    """Spans of the numeric fields, and the fields that words give.

    A date such as 01/02/2020 has `first`, `middle` and `last` in place of day, month and year,
    because only the whole column can tell their order. So the 10 of "Feb 10" is `short`, a day or
    a year, and 02/10 has no `last`.
    """

    spans: dict[str, Span] = field(default_factory=dict)
    month: int | None = None
    half: str | None = None  # "a" or "p"
    zone_hours: int | None = None
    zone_sign: int = 1
    era: int = 0

    @property
    def has_date(self) -> bool:
        return not self.spans.keys().isdisjoint(("year", "first", "short", "day"))

    @property
    def is_bare(self) -> bool:
        """02/10 is as likely a range, and Sep1 a name, unless the column is known to be time."""
        start, stop = self.spans.get("short", (0, 0))
        return not self.has_clock and (stop - start == 1 or set(self.spans) == {"first", "middle"})

    @property
    def has_clock(self) -> bool:
        return "minute" in self.spans or "hour" in self.spans


@lru_cache(maxsize=4096)
def date_style(shape: str) -> DateStyle | None:
    """How to read cells of this shape, or None if they are neither dates nor clock times."""
    if "9" not in shape or len(shape) > LONGEST_VALUE:
        return None
    for clock in (*CLOCKS, None):
        style, rest = DateStyle(), shape
        if clock:
            if not (match := clock.search(shape)):
                continue
            _take_clock(match, style)
            rest = shape[: match.start()] + " " * len(match[0]) + shape[match.end() :]
            if not rest.strip() and clock is CLOCKS[0]:
                if "fraction" in style.spans and "second" not in style.spans:  # a lap time, 2:36.5
                    style.spans["second"] = style.spans["minute"]
                    style.spans["minute"] = style.spans.pop("hour")
                return style
        if _take_date(rest, style):
            return style
    return None


def _take_clock(match: re.Match[str], style: DateStyle) -> None:
    groups = match.groupdict()
    for name in ("hour", "minute", "second", "fraction", "zone_hour", "zone_minute"):
        if groups.get(name):
            style.spans[name] = match.span(name)
    style.half = (groups.get("half") or "").lower() or None
    if groups["sign"]:
        style.zone_hours, style.zone_sign = 0, -1 if groups["sign"] == "-" else 1
    elif groups["zone"]:
        style.zone_hours = ZONE_HOURS.get(groups["zone"].casefold(), 0)


def _take_date(text: str, style: DateStyle) -> bool:
    if re.search(r"[^\w\s/.,:'-]", text):
        return False
    part = None
    if era := ERA.match(text):
        style.era, text = ERAS[era[1].lower()], " " * era.end() + text[era.end() :]
    for word in re.findall(r"[^\W\d_]+", text):
        word = word.lower()
        if month := _month(word):
            style.month = month
        elif word in ("q", "w"):
            part = "quarter" if word == "q" else "week"
        elif word not in FILLERS and not (len(word) > 1 and f" {word}" in f" {WEEKDAYS}"):
            return False
    numbers = [match.span() for match in re.finditer("9+", text)]
    widths = "".join(str(min(stop - start, 9)) for start, stop in numbers)
    if widths == "8" and not style.month:
        start = numbers[0][0]
        numbers = [(start, start + 4), (start + 4, start + 6), (start + 6, start + 8)]
        widths = "422"
    if era:
        layouts = {"[12][12]": "month day"} if era[3] else {"[123][12][12]": "year month day"}
    elif style.month:
        layouts = {"[12][24]": "day year", "4[12]": "year day", "4": "year", "[12]": "short"}
    else:
        small = part or "month"
        layouts = {"4[12]": f"year {small}", "[12]4": f"{small} year"}
        if not part:
            layouts |= {"4[12][12]": "year month day", "[12][12][24]": "first middle last"}
            layouts |= {"3[12][12]": "first middle last"} if re.search("[/年]", text) else {}
            layouts |= {"[12][12]": "first middle"} if re.search(r"[-/月]|9\.9+\.", text) else {}
    for pattern, names in layouts.items():
        if re.fullmatch(pattern, widths):
            style.spans |= dict(zip(names.split(), numbers, strict=True))
            return True
    return False


def _month(word: str) -> int | None:
    word = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", word))
    matches = [number for number, names in enumerate(MONTHS, 1) if f" {word}" in f" {names}"]
    return matches[0] if len(word) >= 3 and len(matches) == 1 else None
