"""CSV, TSV and space-separated text: judge the first rows, then let pandas parse the rest."""

import csv
import io
import re
from collections.abc import Container, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.limits import MAX_SIGNALS, check_cells, check_columns
from tvgl.data.reader.cell_kinds import NUMBER, TEXT, TIME, kind_of_cell
from tvgl.data.reader.cell_shapes import LONGEST_VALUE, decoded
from tvgl.data.reader.channel_list import LEADING, Channel, pick_channels, unwanted_columns
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.layout.body import Body, TextTable
from tvgl.data.reader.layout.data_block import Layout, Row, find_layout, stated_layout
from tvgl.data.reader.layout.header import find_header, stated_header
from tvgl.data.reader.layout.separators import (
    SPACES,
    cells_of,
    find_decimals,
    find_separator,
    find_wrapping,
    split_aligned,
    split_rows,
    unwrapped,
)
from tvgl.data.reader.names import names_time
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.errors import InputError

HEAD_LINES, HEAD_BYTES, LONGEST_LINE = 1_000, 100_000, 1_000_000
CHUNK_CELLS = 500_000
# How much longer than the first cells of its column a date or a decorated number may be.
SPARE_BYTES = 24
COMMON_MISSING = ["", "NA", "N/A", "n/a", "NaN", "nan", "null", "NULL", "None", ".", "-", "#N/A"]


def judge(content: bytes, asked: Overrides, reading: Reading, separator: str = "") -> TextTable:
    if not content or content.isspace():
        raise InputError("The file is empty. Export it again.")
    lines = _head(content)
    if not separator:
        reading.found["separator"] = separator = asked.separator or find_separator(lines)
    _widest(lines, separator)
    starts, rows = zip(*split_rows(lines, separator), strict=True)
    layout = find_layout(list(rows))
    above, first_line = list(rows[: layout.first_row]), starts[layout.first_row]
    if separator == SPACES:
        above = [split_aligned(lines[start], layout.width) for start in starts[: len(above)]]
    header = find_header(above, lines[:first_line], layout, asked.value, reading)
    offset = sum(len(line.encode()) for line in lines[:first_line])
    later = [row for _, row in split_rows(_spread(content, offset), separator)]
    decimals = find_decimals(layout, later, separator, asked.decimal, reading)
    return TextTable(separator, layout, header, first_line, offset, *decimals)


def read(content: bytes, asked: Overrides, reading: Reading, separator: str = "") -> Columns:
    if not separator and (outer := find_wrapping(_head(content), asked.separator, reading)):
        lines = (unwrapped(line.decode(), outer) + "\n" for line in io.BytesIO(content))
        content = "".join(lines).encode()
    text = judge(content, asked, reading, separator)
    header = text.header
    names = [name for c, name in header.names.items() if text.layout.kinds[c] == NUMBER]
    if len(names) > MAX_SIGNALS + LEADING and kind_of_cell(names[-1]) != TIME:
        if not asked.signals:  # refused before the rows are parsed
            offered = [Channel(n, header.units.get(n, "")) for n in names if not names_time(n)]
            pick_channels(offered, asked, reading)
        few_dates = len(header.names) - len(names) < LEADING  # or else each may have its own
        if few_dates and (unwanted := unwanted_columns(names, asked, reading)):
            content, text = _without_columns(content, text, unwanted)
    return _parse(content, text, reading, guessed=True)


def _without_columns(content: bytes, text: TextTable, names: set[str]) -> tuple[bytes, TextTable]:
    """pandas spends far more on each column than it costs to cut the column out of the lines."""
    layout, header, narrow = text.layout, text.header, io.StringIO()
    kept = [column for column, name in header.names.items() if name not in names]

    def cut(row: Row) -> Row:
        return [row[column] for column in kept if column < len(row)] + row[layout.width :]

    def moved(by_column: dict[int, str]) -> dict[int, str]:
        return {place: by_column[c] for place, c in enumerate(kept) if c in by_column}

    rows = split_rows(list(map(decoded, io.BytesIO(content[text.offset :]))), text.separator)
    csv.writer(narrow, delimiter=text.separator).writerows(cut(row) for _, row in rows)
    sample, anchor = list(map(cut, layout.sample)), kept.index(layout.anchor)
    return narrow.getvalue().encode(), text._replace(
        layout=Layout(0, cut(layout.kinds), anchor, sample),
        header=replace(header, names=moved(header.names), row=cut(header.row)),
        offset=0,
        decimals=moved(text.decimals),
    )


def read_rows(
    content: bytes,
    separator: str,
    names: Row,
    units: Row,
    asked: Overrides,
    reading: Reading,
    skip: Container[int] = (),
) -> Columns:
    """Rows alone, for a format that states its columns. Those at the places `skip` are left out."""
    check_columns(len(names))
    layout = stated_layout([row for _, row in split_rows(_head(content), separator)], len(names))
    stated = asked.decimal or ("." if separator == "," else None)
    decimals = find_decimals(layout, [], separator, stated, reading)
    text = TextTable(separator, layout, stated_header(names, units, skip), 0, 0, *decimals)
    return _parse(content, text, reading, guessed=False)


def _parse(content: bytes, text: TextTable, reading: Reading, guessed: bool) -> Columns:
    content = _without_torn_end(content, text.separator, text.layout, reading)
    line_count = content.count(b"\n") + 1
    for width, quoting in _attempts(content, text):
        check_cells(line_count, width)
        body = Body(text, line_count)
        try:
            with _chunks(content, text, width, quoting) as chunks:
                for chunk in chunks:
                    body.add(chunk)
        except (pd.errors.ParserError, OverflowError):
            continue
        around, strays = body.unused()
        unused = (around + text.first_line, strays) if guessed else None
        return Columns(body.finish(reading), text.header.units, text.header.unnamed, unused=unused)
    raise InputError("The rows cannot be split into columns. Save the file again as CSV.")


def _widest(lines: Iterable[str], separator: str) -> int:
    widest = max(len(line.split(separator.strip(SPACES) or None)) for line in lines)
    check_columns(widest)
    return widest


def _head(content: bytes) -> list[str]:
    file, lines = io.BytesIO(content), list[str]()
    while len(lines) < HEAD_LINES and (file.tell() < HEAD_BYTES or len(lines) < 20):
        if not (line := file.readline(LONGEST_LINE)):
            break
        if len(line) == LONGEST_LINE:
            raise InputError(
                f"Line {len(lines) + 1} is over 1 MB long. Give a table with a row a line "
                f"and at most {MAX_SIGNALS:,} signals."
            )
        lines.append(line.decode())
    return lines


def _spread(content: bytes, offset: int) -> list[str]:
    """Lines from all over the file: the first rows may be whole numbers, or empty."""
    file, lines = io.BytesIO(content), {}
    for position in np.linspace(offset, len(content), 24, endpoint=False):
        file.seek(int(position))
        file.readline()
        lines[file.tell()] = file.readline(LONGEST_LINE // 10).decode(errors="ignore")
    return list(lines.values())


def _without_torn_end(content: bytes, separator: str, layout: Layout, reading: Reading) -> bytes:
    """A logger that lost power stops in mid-number, which would read as a wrong value."""
    start = content.rfind(b"\n") + 1
    last = content[start : start + LONGEST_LINE].decode(errors="ignore")
    if start and re.match(r'\s*"?[0-9]', last) and all(row[-1] for row in layout.sample[:-1]):
        cells = cells_of(last, separator)
        if len(cells) < layout.width or last.count('"') % 2:
            reading.notes.append("Left out the last row, which is cut short.")
            return content[:start]
    return content


def _column_types(text: TextTable) -> list[str | None]:
    """None where pandas can parse the numbers. Else a type that makes no object a cell."""
    layout, decimal = text.layout, text.decimal
    plain = re.compile(rf"\s*[-+]?[0-9]*[{decimal}]?[0-9]*([eE][-+]?[0-9]+)?\s*")
    types: list[str | None] = []
    for column, kind in enumerate(layout.kinds):
        cells = [row[column] for row in layout.sample[:: len(layout.sample) // 20 + 1]]
        numbers = (cell for cell in cells if kind_of_cell(cell) == NUMBER)
        # With a comma for both, numbers are quoted, and pandas would read 1.234 its own way.
        own_mark = text.decimals.get(column) != decimal or decimal == text.separator
        if kind == TEXT:
            types.append("category")
        elif kind == TIME or own_mark or not all(map(plain.fullmatch, numbers)):
            longest = max(len(cell.encode()) for cell in cells) or SPARE_BYTES
            types.append(f"S{min(longest + SPARE_BYTES, 2 * LONGEST_VALUE) // 8 * 8}")
        else:
            types.append(None)
    return types


def _attempts(content: bytes, text: TextTable) -> Iterator[tuple[int, int]]:
    """Widths and quoting rules to try: as the first rows show, then with room for odd lines."""
    # One spare column shows a row with a cell too many, which pandas may otherwise cut off.
    yield text.layout.width + 1, csv.QUOTE_MINIMAL
    widest = max(text.layout.width, _widest(map(decoded, io.BytesIO(content)), text.separator))
    yield widest + 1, csv.QUOTE_MINIMAL
    yield widest + 1, csv.QUOTE_NONE


def _chunks(content: bytes, text: TextTable, width: int, quoting: Any) -> Any:
    """In chunks, so that one word in a footer does not turn a whole column into strings."""
    file = io.BytesIO(content)
    file.seek(text.offset)
    separator, decimal, types = text.separator, text.decimal, _column_types(text)
    kinds = dict(enumerate([*types, *["S8"] * (width - len(types))]))
    missing = {column: COMMON_MISSING for column, kind in kinds.items() if kind is None}
    return pd.read_csv(
        file,
        sep=r"\s+" if separator == SPACES else separator,
        header=None,
        names=range(width),
        dtype={column: kind for column, kind in kinds.items() if kind},
        na_values=missing,
        keep_default_na=False,
        decimal="." if decimal == separator else decimal,
        quoting=quoting,
        skipinitialspace=True,
        skip_blank_lines=False,
        low_memory=False,
        chunksize=max(min(2_000, 8 * CHUNK_CELLS // width), CHUNK_CELLS // width, 20),
    )
