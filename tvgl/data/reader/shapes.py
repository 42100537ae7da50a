"""Cells grouped by shape: `$1,234.50` and `$7,000.25` are both `$9,999.99`.

A column of a million cells has a handful of shapes. Judging each shape once, and taking the
digits out in bulk, reads decorated numbers and any style of date about as fast as plain ones.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

NINES = bytes.maketrans(b"012345678", b"999999999")
LONGEST_VALUE = 64


def plain(text: str) -> str:
    """Full-width digits, odd spaces and typographic minus signs as their ASCII forms."""
    if text.isascii():
        return text
    text = re.sub("[\u200b-\u200f\u202a-\u202e\ufeff]", "", text)
    return re.sub("[−–—‒‐]", "-", unicodedata.normalize("NFKC", text))


def shape_of(cell: str) -> str:
    return plain(cell).encode().translate(NINES).decode()


def joined(cells: Sequence[str]) -> bytes:
    """The cells in their plain form, a line each."""
    text = "\n".join(cells)
    if text.count("\n") >= len(cells):
        text = "\n".join(cell.replace("\n", " ") for cell in cells)
    return plain(text).encode()


def by_shape(lines: bytes) -> Iterator[tuple[str, np.ndarray]]:
    """Each shape among the lines, with the numbers of the lines that have it."""
    codes, shapes = pd.factorize(np.array(lines.translate(NINES).split(b"\n"), dtype=object))
    order = np.argsort(codes, kind="stable")
    groups = np.split(order, np.cumsum(np.bincount(codes))[:-1])
    for shape, rows in zip(shapes, groups, strict=True):
        yield shape.decode(), rows


def as_text(column: pd.Series) -> list[str]:
    """A column's cells as strings, empty where missing."""
    cells = column.to_numpy(dtype=object, na_value="")
    if pd.api.types.infer_dtype(cells) == "string":
        return cells.tolist()
    return [str(cell) for cell in cells]
