"""Where the data begins among the first rows of a text file, and what each column holds."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from tvgl.data.reader.cell_kinds import EMPTY, NUMBER, TEXT, TIME, kind_of_cell
from tvgl.data.reader.names import names_time
from tvgl.data.reader.numerals import parse_numbers
from tvgl.errors import InputError

Row = list[str]
# A block of this many rows is a table, however large a later one is.
SUBSTANTIAL_ROWS = 20
NO_ROWS = (
    "No rows of numbers were found in the file. "
    "Give a table with a row a time and a column a signal."
)


class NoNumbers(InputError):
    """A feed may yet get some."""


@dataclass(frozen=True)
class Layout:
    first_row: int
    kinds: list[str]  # of each column
    anchor: int  # the column that tells data rows from others: time, or else the first with numbers
    sample: list[Row]  # data rows, all as wide as `kinds`

    @property
    def width(self) -> int:
        return len(self.kinds)

    @property
    def numeric(self) -> list[int]:
        """An empty column may yet get numbers."""
        return [column for column, kind in enumerate(self.kinds) if kind in (NUMBER, EMPTY)]


def find_layout(rows: list[Row]) -> Layout:
    kinds = [[kind_of_cell(cell) for cell in row] for row in rows]
    block = _first_table(rows, kinds, least_values=2)
    # Names with one number each, or a single column, have no row with two values.
    if len(block) < 3 and len(narrow := _first_table(rows, kinds, least_values=1)) > 3 * len(block):
        block = narrow
    if not block:
        raise NoNumbers(NO_ROWS)
    lengths = sorted(len(rows[number]) for number in block)
    width = lengths[int(0.9 * (len(lengths) - 1) + 0.5)]
    profile, anchor = _profile([kinds[number] for number in block], width)
    # Settings above the header may well look like rows. A header that is only repeated ends none.
    top = block[0] - 1
    while top > 0 and set(kinds[top]) <= {EMPTY}:
        top -= 1
    headed = top > 0 and rows[top] not in rows[:top] and _is_header(rows[top], kinds[top], profile)
    candidates = range(top if headed else 0, block[-1] + 1)
    fitting = [n for n in candidates if _fits(kinds[n], profile, anchor, lengths[0])]
    first = fitting[0] if fitting else 0
    if first > 1 and profile[anchor] == NUMBER and _is_dirty_row(kinds[first - 2 : first], anchor):
        fitting.insert(0, first - 1)
    named = bool(fitting) and fitting[0] > 0 and kinds[fitting[0] - 1] == [TEXT] * width
    if len(fitting) > 1 and _is_numbered_header(rows[fitting[0]], rows[fitting[1]], anchor, named):
        del fitting[0]
    fitting = fitting or block
    if profile[anchor] == NUMBER and not named:
        fitting = _after_preamble(fitting, rows, kinds, anchor)
    sample = [(rows[number] + [""] * width)[:width] for number in fitting]
    return Layout(fitting[0], profile, anchor, sample)


def stated_layout(rows: list[Row], width: int) -> Layout:
    """Of rows that begin at once, in so many columns."""
    sample = [(row + [""] * width)[:width] for row in rows if "".join(row).strip()]
    profile, anchor = _profile([[kind_of_cell(cell) for cell in row] for row in sample], width)
    if NUMBER not in profile:
        raise NoNumbers(NO_ROWS)
    return Layout(0, profile, anchor, sample)


def _profile(kinds: list[list[str]], width: int) -> tuple[list[str], int]:
    profile = [_column_kind([row[c] for row in kinds if c < len(row)]) for c in range(width)]
    return profile, next((profile.index(kind) for kind in (TIME, NUMBER) if kind in profile), 0)


def _is_header(row: Row, kinds: list[str], profile: list[str]) -> bool:
    """Words over most columns of values. A row of `error, error` repeats itself."""
    valued = [c for c, kind in enumerate(profile) if kind in (NUMBER, TIME)]
    words = {row[c].strip() for c in valued if c < len(row) and kinds[c] == TEXT}
    return len(words) >= max(2, len(valued) / 2) and kinds[0] != NUMBER and TIME not in kinds


def _first_table(rows: list[Row], kinds: list[list[str]], least_values: int) -> list[int]:
    """The numbers of the rows in the first run of data that is more than a few lines of details."""
    blocks: list[list[int]] = [[]]
    for number, row in enumerate(kinds):
        if row.count(NUMBER) + row.count(TIME) >= least_values:
            blocks[-1].append(number)
        elif TEXT in row and TIME not in row and blocks[-1]:
            blocks.append([])

    def values(block: list[int]) -> int:
        return sum(kinds[n].count(NUMBER) for n in block)

    def is_dated(block: list[int], places: slice) -> bool:
        return sum(TIME in kinds[n][places] for n in block) > 0.8 * len(block)

    def is_timed(block: list[int]) -> bool:
        if len(block) < 2 or not block[0]:
            return False
        above = [n for n in range(max(block[0] - 5, 0), block[0]) if set(kinds[n][:2]) == {TEXT}]
        headed = any(names_time(rows[n][0]) and kinds[n].count(TEXT) > 1 for n in above)
        return (headed and kinds[block[0]][0] == NUMBER) or is_dated(block, slice(1))

    # However short, a table with times is the data, and blocks without any above it are settings.
    if timed := next(filter(is_timed, blocks), None):
        blocks = [
            block
            for block in filter(None, blocks)
            if block[0] >= timed[0]
            or (len(block) > 2 and is_dated(block, slice(None)))
            or (kinds[block[0]][0] != TEXT and values(block) > 4 * values(timed))
        ]
    enough = min(SUBSTANTIAL_ROWS, max(map(len, blocks)) / 2)
    return next(block for block in blocks if len(block) >= enough)


def _column_kind(kinds: list[str]) -> str:
    counts = Counter(kind for kind in reversed(kinds) if kind != EMPTY)
    if not counts:
        return EMPTY
    # Readings mixed with words such as "error" are still readings.
    return NUMBER if counts[NUMBER] > 0.3 * counts.total() else counts.most_common(1)[0][0]


def _fits(row: list[str], profile: list[str], anchor: int, shortest: int) -> bool:
    if len(row) < shortest or len(row) <= anchor or set(row[len(profile) :]) - {EMPTY}:
        return False
    pairs = [(kind, usual) for kind, usual in zip(row, profile, strict=False) if kind != EMPTY]
    agreeing = sum(kind == usual != TEXT for kind, usual in pairs)
    if profile[anchor] == TIME:
        # A lone date in a title is not a row, but a date with one unreadable value is.
        return row[anchor] == TIME and (agreeing > 1 or len(row) == len(profile))
    clashing = sum(kind != usual and usual in (NUMBER, TIME) for kind, usual in pairs)
    return row[anchor] in (NUMBER, EMPTY) and agreeing > 0 and agreeing >= clashing


def _after_preamble(
    fitting: list[int], rows: list[Row], kinds: list[list[str]], anchor: int
) -> list[int]:
    """Leading lines with fewer numbers than any row below, and out of step with those rows."""
    counts = [kinds[number].count(NUMBER) for number in fitting]
    for start in range(min(5, len(fitting) // 4), 0, -1):
        if max(counts[:start]) < min(counts[start:]):
            cells = ["".join(rows[number][anchor : anchor + 1]) for number in fitting[start - 1 :]]
            leap, *steps = np.abs(np.diff(parse_numbers(cells, ".")[0]))
            if leap > 5 * np.median(steps):
                return fitting[start:]
    return fitting


def _is_dirty_row(pair: list[list[str]], anchor: int) -> bool:
    """Whether the second row is data under a header, though a word stands in its first column."""
    header, row = pair
    numbers = [kind for column, kind in enumerate(row) if column != anchor]
    return header == [TEXT] * len(row) and set(numbers) == {NUMBER}


def _is_numbered_header(row: Row, following: Row, anchor: int, named: bool) -> bool:
    """Whether a row of whole numbers names columns: `0,1,2`, years, channels or numeric tickers."""
    cells = [cell.strip() for cell in row if kind_of_cell(cell) in (NUMBER, TIME)]
    if len(cells) < 2 or not all(cell.isdecimal() for cell in cells):
        return False
    numbers = [int(cell) for cell in cells]
    if not row[anchor].strip() and following[anchor].strip():
        return len(set(numbers)) == len(numbers)
    if named:  # under a full header, 0,1,2 is a row like any other
        return False
    first, consecutive = numbers[0], all(b == a + 1 for a, b in pairwise(numbers))
    counting = consecutive and (first <= 1 or 1900 <= first < 2100)
    fractions = any(kind_of_cell(c) == NUMBER and not c.strip().isdecimal() for c in following)
    return counting and (len(numbers) > 3 or (fractions and len(cells) == len(row)))
