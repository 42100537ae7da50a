"""What a single cell holds."""

from functools import lru_cache

from tvgl.data.reader.cell_shapes import LONGEST_VALUE, NINES, shape_of
from tvgl.data.reader.numerals import is_missing, is_number
from tvgl.data.reader.times.date_styles import date_style

EMPTY, NUMBER, TIME, TEXT = "empty", "number", "time", "text"


def kind_of_cell(cell: str) -> str:
    if len(cell) > LONGEST_VALUE:
        return TEXT
    return _kind_of_shape(cell.encode().translate(NINES))


@lru_cache(maxsize=4096)
def _kind_of_shape(written: bytes) -> str:
    shape = shape_of(written.decode())
    if is_missing(shape):
        return EMPTY
    if is_number(shape):
        return NUMBER
    return TIME if (style := date_style(shape)) and not style.is_bare else TEXT
