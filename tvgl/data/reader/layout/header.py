"""The names of the columns, from among titles, details, unit rows and multi-row headers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from tvgl.data.reader.cell_kinds import EMPTY, NUMBER, best_value_field, clean_name, names_time
from tvgl.data.reader.layout.data_block import Layout, Row
from tvgl.data.reader.overrides import Reading, pick
from tvgl.data.table import unique_names
from tvgl.data.wording import counted, listed

MOST_HEADER_ROWS = 12
UNIT = re.compile(
    r"[\[(].*[\])]|\w{1,4}(/\w{1,4}\^?\d?)+|.?[%°$€#-].?|units?|[kmµuhc]?(s|m|g|v|a|w|pa|hz|bar|nm|l)"
    r"|sec|min|deg ?[cf]?|rad|rpm|psi|mph|kph|pp[mb]|usd|eur|gbp|pcs|count|y+.m+.d+.*|h+:m+.*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Header:
    names: dict[int, str]  # of the columns to read, by position
    units: dict[str, str]
    unnamed: set[str]  # the names that are only column numbers
    row: Row  # as written, to recognise it further down


def find_header(above: list[Row], layout: Layout, value: str | None, reading: Reading) -> Header:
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
    if best is None:
        reading.notes.append("There is no header, so columns are named by number from 0.")
        best = [""] * layout.width
    labels = dict(enumerate(best))
    if level := _second_level(rows, best, signals):
        kept = from_levels([level, best], signals, value, reading)
        dropped = set(signals) - kept.keys()
        labels = {c: kept.get(c, name) for c, name in labels.items() if c not in dropped}
    if rows and not any(rows[-1][column] for column in signals):
        labels[layout.anchor] = rows[-1][layout.anchor] or best[layout.anchor]  # "Date,,,"
    if skipped := sum(any(map(str.strip, row)) for row in above) - bool(full) - bool(level):
        reading.notes.append(f"Skipped {counted(skipped, 'row')} of titles, details or units.")

    names = unique_names(label or str(column) for column, label in labels.items())
    units = next((row for row in rows if row != best and _is_units(row)), [""] * len(best))
    return Header(
        names=dict(zip(labels, names, strict=True)),
        units={name: units[column] for column, name in zip(labels, names, strict=True)},
        unnamed={name for name, label in zip(names, labels.values(), strict=True) if not label},
        row=best,
    )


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
        spread: Row = list(accumulate(row, lambda left, cell: cell or left))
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
