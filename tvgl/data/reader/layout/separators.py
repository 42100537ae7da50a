"""The separator and the decimal mark of a text table."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress

from tvgl.data.reader.cell_kinds import NUMBER, TIME, kind_of_cell
from tvgl.data.reader.layout.data_block import Layout, Row
from tvgl.data.reader.numerals import decimal_votes
from tvgl.data.reader.overrides import Reading

SPACES = " "
SEPARATORS = ("\t", ";", ",", "|", SPACES)
QUOTED_LINE = re.compile(r'"((?:[^"]|"")*+)"')


def find_wrapping(lines: list[str], separator: str | None, reading: Reading) -> str | None:
    """A spreadsheet that expected another separator holds each row in one cell. It saves that
    in quotes, or with empty cells after it: then this gives its own separator, else None."""
    lines = [line.rstrip("\r\n") for line in lines if line.strip()]
    outer = max(";,", key=lambda mark: sum(line.endswith(mark) for line in lines))
    cells = [unwrapped(line, outer) for line in lines]
    changed = [cell for line, cell in zip(lines, cells, strict=True) if cell != line]
    if 2 * len(changed) <= len(lines) and not any(cell.count('"') > 3 for cell in changed):
        return None
    inner = separator or find_separator(cells)
    # Quotes around `1,5` are those of a single column of numbers.
    splits = sum(inner in cell and kind_of_cell(cell) != NUMBER for cell in cells)
    if 2 * splits <= len(cells) or (inner == outer and any(line[-1] == outer for line in lines)):
        return None
    reading.notes.append("Each row was saved as one cell of a spreadsheet, and was unpacked.")
    return outer


def unwrapped(line: str, outer: str) -> str:
    cell = line.rstrip("\r\n").rstrip(outer)
    return quoted[1].replace('""', '"') if (quoted := QUOTED_LINE.fullmatch(cell)) else cell


def split_rows(lines: list[str], separator: str) -> Iterator[tuple[int, Row]]:
    """Each row, with the number of the line on which it starts."""
    if separator == SPACES:
        lines = [line.replace("\t", " ").strip() + "\n" for line in lines]
    position = 0
    while position < len(lines):
        # A quoted cell may span a few lines; a quote that never closes is only a character.
        row, length = lines[position].rstrip("\r\n").split(separator), 1
        nearby = lines[position : position + 8]
        reader = csv.reader(nearby, delimiter=separator, skipinitialspace=True)
        with suppress(csv.Error):
            quoted = next(reader)
            if reader.line_num == 1 or "".join(nearby[: reader.line_num]).count('"') % 2 == 0:
                row, length = quoted, reader.line_num
        yield position, row
        position += length


def cells_of(line: str, separator: str) -> Row:
    return next(split_rows([line], separator))[1]


def split_aligned(line: str, width: int) -> Row:
    """A line above space-separated data, whose names may hold spaces themselves."""
    line = line.strip().lstrip("# ")
    readings = (
        cells_of(line, SPACES),
        re.split(r"\s{2,}|\t", line),
        re.split(r"\s+(?![(\[])", line),
    )
    for wanted in (width, width - 1):
        for row in readings:
            if len(row) == wanted:
                return row
    return [line]  # a title, or names that cannot be told apart


def find_separator(lines: list[str]) -> str:
    """The separator that leaves the most digits in cells that are numbers or dates."""
    if declared := re.fullmatch(r'"?sep=([\t;,|])"?\s*', lines[0], re.IGNORECASE):
        return declared[1]
    sample = [line[:300] for line in lines[:-10][:: len(lines) // 60 + 1] + lines[-10:]]

    def digits_explained(separator: str) -> float:
        digits = 0.0
        for _, row in split_rows(sample, separator):
            values = [cell for cell in row if kind_of_cell(cell) in (NUMBER, TIME)]
            if separator == SPACES:  # `10:00:00,T1,0.5` can pass for a date
                values = [cell for cell in values if not re.search(",[A-Za-z]", cell)]
            if len(row) > 1 and values:  # a figure in a sentence counts for little
                share = len(values) / sum(bool(cell.strip()) for cell in row)
                digits += share * sum(map(str.isdigit, "".join(values)))
        # Spaces also split names and dates, so they must do clearly better.
        return digits / 1.5 if separator == SPACES else digits

    best = max(SEPARATORS, key=digits_explained)
    return best if digits_explained(best) else ";"


def find_decimals(
    layout: Layout, later_rows: list[Row], separator: str, decimal: str | None, reading: Reading
) -> tuple[str, dict[int, str]]:
    """The file's decimal mark, and each numeric column's: its own cells may prove the other."""
    rows = layout.sample[:: len(layout.sample) // 200 + 1]
    rows += [row for row in later_rows if len(row) == layout.width]
    votes = {column: decimal_votes(row[column] for row in rows) for column in layout.numeric}
    points, commas, unsure = (sum(vote[mark] for vote in votes.values()) for mark in ".,?")
    if not decimal:
        decimal = "," if commas > points else "."
        if unsure and not points and not commas:
            decimal = _unproven_decimal(rows, list(votes), separator, reading)
    if decimal == ",":
        reading.notes.append("The decimal mark is a comma.")
    reading.found["decimal"] = decimal
    other = "." if decimal == "," else ","
    return decimal, {c: max((decimal, other), key=vote.__getitem__) for c, vote in votes.items()}


def _unproven_decimal(rows: list[Row], columns: list[int], separator: str, reading: Reading) -> str:
    """Every number with a mark has three digits after it, as in 1,234."""
    cells = [row[column] for row in rows for column in columns]
    example = next((cell for cell in cells if "," in cell), None)
    if example is None and separator != ";":
        return "."
    decimal = "," if example and separator == ";" and not any("." in c for c in cells) else "."
    example = example or next((cell for cell in cells if "." in cell), "1.234")
    mark = "comma" if "," in example else "point"
    role = "the decimal mark" if decimal in example else "a thousands mark"
    reading.notes.append(
        f"Numbers such as {example.strip()} are ambiguous: the {mark} was read as {role}. "
        "To change that, set the decimal mark."
    )
    return decimal
