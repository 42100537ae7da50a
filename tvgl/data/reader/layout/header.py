"""The names of the columns, from among titles, details, unit rows and multi-row headers."""

import re
from collections.abc import Container, Iterable
from dataclasses import dataclass
from itertools import accumulate, chain, pairwise

from tvgl.data.reader.cell_kinds import EMPTY, NUMBER
from tvgl.data.reader.layout.data_block import Layout, Row
from tvgl.data.reader.layout.names_and_units import (
    is_only_units,
    is_units,
    listed_names,
    names_all,
    stacked_rows,
)
from tvgl.data.reader.layout.value_fields import best_value_field, from_levels
from tvgl.data.reader.names import clean_name, names_time
from tvgl.data.reader.overrides import Reading
from tvgl.data.table import unique_names
from tvgl.data.wording import noted

MOST_HEADER_ROWS = 12
TICKER_LINE = re.compile(r'(?im)^\W*(?:ticker|symbol)"?\s*[:=,;\t]\W*(\w[\w.=-]*)(\W+\1)*\W*$')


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
    distinct = unique_names(label or str(column) for column, label in labels.items())
    names = dict(zip(labels, distinct, strict=True))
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
    signals = [column for column in layout.numeric if column != layout.anchor] or [layout.anchor]
    used = {column for column, kind in enumerate(layout.kinds) if kind != EMPTY}

    def merit(row: Row) -> tuple[object, ...]:
        return (
            any(re.search(r"[^\W\d]", row[column]) for column in signals),  # has words
            not is_only_units(row),
            len({row[column] for column in signals if column in used} - {""}),
            not is_units(row),
            not row[0].startswith("#"),
            names_time(row[layout.anchor]),
            sum(bool(row[column]) for column in signals),
        )

    full = [row for row in rows if sum(bool(row[column]) for column in used) >= len(used) / 2]
    full = [row for row in full if not _is_preamble(row, used)]
    best = max(reversed(full), key=merit, default=None)
    if (best is None or not names_all(best, signals)) and (listing := listed_names(lines, layout)):
        reading.notes.append("The columns are named by the list above the data.")
        return stated_header(*listing)
    if best is None:
        reading.notes.append("There is no header, so columns are named by number from 0.")
        best = [""] * layout.width
    labels = dict(enumerate(best))
    stack = stacked_rows(rows, best, signals, layout.anchor)
    # Bloomberg names each series further up, above its settings and an empty row.
    further = above[:MOST_HEADER_ROWS] if best_value_field(best) else []
    levels = chain(rows, *(_header_rows([row], layout) for row in further))
    if level := _second_level(levels, best, signals):
        stack = [level, best]
        if not best_value_field(best):  # The row that spans neighbouring columns begins each name.
            stack.sort(key=lambda row: sum(row[a] != row[b] for a, b in pairwise(signals)))
        kept = from_levels(stack, signals, value, reading)
        dropped = set(signals) - kept.keys()
        labels = {c: kept.get(c, name) for c, name in labels.items() if c not in dropped}
    elif len(stack) > 1:
        labels = {c: " ".join(row[c] for row in stack if row[c]) for c in labels}
        reading.notes.append(f"The names are spread over {len(stack)} rows, which were joined.")
    if ticker := TICKER_LINE.search("".join(lines)[:10_000] if len(signals) > 1 else ""):
        reading.found["ticker"] = ticker[1]
    alone = rows and not any(rows[-1][column] for column in signals)
    if alone and (full or names_time(rows[-1][layout.anchor])):
        labels[layout.anchor] = rows[-1][layout.anchor] or best[layout.anchor]  # "Date,,,"
    skipped = sum(any(map(str.strip, row)) for row in above) - bool(full) * len(stack)
    reading.notes += noted("Skipped {} of titles, details or units.", skipped)

    others = (row for row in rows if row not in stack and sum(map(bool, row)) > (layout.width > 2))
    return _header(labels, next(filter(is_units, others), []), best)


def _is_preamble(row: Row, used: set[int]) -> bool:
    """Such as a station and its position, which have figures and leave columns over."""
    figures = sum(bool(re.fullmatch(r"-?\d+\.\d+", cell)) for cell in row[:8])
    gaps = [column for column in used if not row[column]]
    return bool(gaps) and figures > (gaps == [0]) and bool(re.search(r"[^\W\d]", "".join(row)))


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


def _second_level(rows: Iterable[Row], best: Row, signals: list[int]) -> Row | None:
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
