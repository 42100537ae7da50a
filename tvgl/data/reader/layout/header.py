"""The names of the columns, from among titles, details, unit rows and multi-row headers."""

import re
from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain

from tvgl.data.reader.cell_kinds import (
    EMPTY,
    NUMBER,
    TIME,
    best_value_field,
    clean_name,
    field_key,
    names_time,
)
from tvgl.data.reader.layout.data_block import Layout, Row
from tvgl.data.reader.overrides import Reading, pick
from tvgl.data.table import unique_names
from tvgl.data.wording import counted, listed

MOST_HEADER_ROWS = 12
UNIT = re.compile(
    r"[\[(].*[\])]|\w{0,7}(/\w{1,6}\^?\d?)+|.?[%°$€#-].{0,4}|units?|sec\.ms|y+.m+.d+.*|h+:m+.*"
    r"|[kmµμuhc]?(s|m|g|v|a|w|n|j|t|wh|ah|va|pa|hz|bar|nm|l|ohm|ω|mol)\^?[23²³]?|[cfk]|ft|in|lbs?"
    r"|secs?|min|h|deg ?[cf]?|rad|rpm|psi[ag]?|mph|kph|kmh|kn|knots|pp[mb]|db[am]?|lux|lambda|afr"
    r"|(volt|amp|watt|degree|second|meter|metre)s?|percent|inhg|mmhg|usd|eur|gbp|pcs|count"
    r"|unix time",
    re.IGNORECASE,
)
# A line above the data that names one column: `Channel : Speed`, `# Column 2 = Speed`.
LISTED = re.compile(r"\W*+([^\W\d]++(?: [^\W\d]++)?)?[ \[]*+(\d*+)\]? *+[:=,;\t.)]\s*+(.*\w.*)")
NAME_LINE = re.compile(
    "|ch|chan|channel|col|column|name|signal|field|var|variable|label|sensor|parameter"
    "|(channel|column|signal) name"
)
PLAIN_WORDS = re.compile(r"[^\W\d_][^\W_]*\.?( [^\W_]+\.?){0,2}")


@dataclass(frozen=True)
class Header:
    names: dict[int, str]  # of the columns to read, by position
    units: dict[str, str]
    unnamed: set[str]  # the names that are only column numbers
    row: Row  # as written, to recognise it further down


def stated_header(names: Row, units: Row, skip: Container[int] = ()) -> Header:
    row = [clean_name(name) for name in names]
    return _header({c: name for c, name in enumerate(row) if c not in skip}, units, row)


def _header(labels: dict[int, str], units: Row, row: Row) -> Header:
    names = dict(
        zip(labels, unique_names(label or str(c) for c, label in labels.items()), strict=True)
    )
    bare = {c: re.sub(r"^[\[(](.*)[\])]$", r"\1", clean_name(u)) for c, u in enumerate(units)}
    return Header(
        names,
        units={name: bare[c] for c, name in names.items() if bare.get(c, "") not in ("", "-")},
        unnamed={name for c, name in names.items() if not labels[c]},
        row=row,
    )


def find_header(
    above: list[Row], lines: list[str], layout: Layout, value: str | None, reading: Reading
) -> Header:
    """Read the rows above the data, taking the one that names the most columns."""
    rows = _header_rows(above, layout)
    signals = [
        column
        for column, kind in enumerate(layout.kinds)
        if kind in (NUMBER, EMPTY) and column != layout.anchor
    ] or [layout.anchor]
    used = {column for column, kind in enumerate(layout.kinds) if kind != EMPTY}

    def merit(row: Row) -> tuple[object, ...]:
        distinct = len({row[column] for column in signals if column in used} - {""})
        words = any(re.search(r"[^\W\d]", row[column]) for column in signals)
        filled = sum(bool(row[column]) for column in signals)
        comment = row[0].startswith("#")
        return (
            words,
            distinct,
            not _is_units(row),
            not comment,
            names_time(row[layout.anchor]),
            filled,
        )

    full = [row for row in rows if sum(bool(row[column]) for column in used) >= len(used) / 2]
    best = max(reversed(full), key=merit, default=None)
    if (best is None or not _names_all(best, signals)) and (
        listing := _listed_names(lines, layout)
    ):
        reading.notes.append("The columns are named by the list above the data.")
        return stated_header(*listing)
    if best is None:
        reading.notes.append("There is no header, so columns are named by number from 0.")
        best = [""] * layout.width
    labels = dict(enumerate(best))
    stack = _stacked_rows(rows, best, signals, layout.anchor)
    # Bloomberg names each series further up, above its settings and an empty row.
    further = [
        _header_rows([row], layout) for row in above[:MOST_HEADER_ROWS] if best_value_field(best)
    ]
    if level := _second_level([*rows, *chain(*further)], best, signals):
        stack = [level, best]
    elif len(stack) > 1:
        labels = {c: " ".join(row[c] for row in stack if row[c]) for c in labels}
        reading.notes.append(f"The names are spread over {len(stack)} rows, which were joined.")
    if level:
        kept = from_levels([level, best], signals, value, reading)
        dropped = set(signals) - kept.keys()
        labels = {c: kept.get(c, name) for c, name in labels.items() if c not in dropped}
    if rows and not any(rows[-1][column] for column in signals):
        labels[layout.anchor] = rows[-1][layout.anchor] or best[layout.anchor]  # "Date,,,"
    if skipped := sum(any(map(str.strip, row)) for row in above) - bool(full) * len(stack):
        reading.notes.append(f"Skipped {counted(skipped, 'row')} of titles, details or units.")

    others = (row for row in rows if row not in stack and sum(map(bool, row)) > (layout.width > 2))
    return _header(labels, next(filter(_is_units, others), []), best)


def _names_all(row: Row, signals: list[int]) -> bool:
    """Unlike a line of a list or of settings, which may have as many cells by chance."""
    key = LISTED.fullmatch(",".join(row))
    is_entry = key and NAME_LINE.fullmatch((key[1] or "").lower()) and (key[2] or not key[1])
    return not is_entry and sum(bool(row[column]) for column in signals) > len(signals) / 2


def _listed_names(lines: list[str], layout: Layout) -> tuple[Row, Row] | None:
    """Names, and units if there are as many, from lines that give one each."""
    entries = defaultdict(list)
    for match in filter(None, (LISTED.fullmatch(line[:300].strip()) for line in lines)):
        if match[1] or match[2]:
            entries[(match[1] or "").lower().rstrip("_")].append(match[3].strip(' ",;\t'))
    for key, names in entries.items():
        timeless = len(names) == layout.width - 1  # the list may leave the time out
        if NAME_LINE.fullmatch(key) and len(names) > 1 and (timeless or len(names) == layout.width):
            units = next(
                (u for k, u in entries.items() if "unit" in k and len(u) == len(names)), []
            )
            first = ["Time" if layout.kinds[0] == TIME else ""] * timeless
            return [*first, *names], [*[""] * timeless, *units]
    return None


def _stacked_rows(rows: list[Row], best: Row, signals: list[int], anchor: int) -> list[Row]:
    """The rows over which names such as `Engine / Speed` are wrapped, or `best` alone.

    Codes, such as tickers or `nmot_w`, are whole names, and so is a row that names its own time.
    """

    if best not in rows:
        return [best]
    # Names that are distinct as they stand need no labels of groups, which repeat.
    distinct = len({best[column] for column in signals} - {""}) == len(signals)
    least_distinct = 0.7 if distinct and all(map(_is_units, rows[rows.index(best) + 1 :])) else 0.3

    def is_part(row: Row) -> bool:
        cells = [row[column] for column in signals if row[column]]
        words = [c for c in cells if PLAIN_WORDS.fullmatch(c)]
        plain = len(words) > 0.8 * len(cells) and not "".join(cells).isupper()
        varied = len(set(cells)) > max(1, least_distinct * len(signals))
        return plain and varied and not _is_units(row) and not row[0].startswith("#")

    if not is_part(best):
        return [best]
    start = stop = rows.index(best)
    while start > 0 and is_part(rows[start - 1]):
        start -= 1
    while stop + 1 < len(rows) and is_part(rows[stop + 1]):
        stop += 1
    stack = rows[start : stop + 1]
    anchors = [row[anchor] for row in stack if row[anchor]]
    whole = len(anchors) > 1 and field_key(" ".join(anchors)) not in (
        "timestamp",
        "elapsedtime",
        "datetime",
    )
    return [best] if whole or len(stack) > 3 else stack


def _header_rows(above: list[Row], layout: Layout) -> list[Row]:
    """The last run of rows above the data, each lined up with the columns."""
    rows: list[Row] = []
    for cells in reversed(above[-MOST_HEADER_ROWS:]):
        row = [clean_name(cell) for cell in cells]
        if not any(row):
            if any(sum(map(bool, found)) > 1 for found in rows):
                break
            continue
        if row[0].startswith("# "):  # a header written as a comment, as numpy.savetxt does
            row[0] = row[0][2:]
        one_short = len(row) == layout.width - 1 > 1 and layout.kinds[-1] != EMPTY
        if one_short and (not names_time(row[0]) or layout.kinds[1] != NUMBER):
            row.insert(0, "")  # R leaves out the name of the first column
        rows.insert(0, (row + [""] * layout.width)[: layout.width])
    return rows


def _is_units(row: Row) -> bool:
    cells = [cell for cell in row if cell]
    return sum(bool(UNIT.fullmatch(cell)) for cell in cells) > 0.6 * len(cells)


def _second_level(rows: list[Row], best: Row, signals: list[int]) -> Row | None:
    """If names repeat, the row that tells them apart. A merged cell covers those after it."""
    named = [column for column in signals if best[column]]
    if len({best[column] for column in named}) == len(named):
        return None
    for row in rows:
        spread = [*accumulate(row, lambda left, cell: cell or left, initial="")][1:]
        pairs = {(best[column], spread[column]) for column in named}
        # A row that never repeats holds channel numbers or the like, unless it names the series.
        repeats = len({spread[column] for column in named}) < len(named)
        if len(pairs) == len(named) and (repeats or best_value_field(best)):
            return spread
    return None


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
