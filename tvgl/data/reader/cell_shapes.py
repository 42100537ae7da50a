"""Cells grouped by shape: `$1,234.50` and `$7,000.25` are both `$9,999.99`.

A column of a million cells has a handful of shapes. Judging each shape once, and taking the
digits out in bulk, reads decorated numbers and any style of date about as fast as plain ones.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce

import numpy as np
import pandas as pd

NINES = bytes.maketrans(b"012345678", b"999999999")
LONGEST_VALUE = 64
Rows = np.ndarray | slice


def plain(text: str) -> str:
    """Full-width digits, odd spaces and typographic minus signs as their ASCII forms."""
    if text.isascii():
        return text
    text = re.sub("[\u200b-\u200f\u202a-\u202e\ufeff]", "", text)
    return re.sub("[−–—‒‐]", "-", unicodedata.normalize("NFKC", text))


def shape_of(cell: str) -> str:
    return plain(cell).encode().translate(NINES).decode()


def as_cells(column: pd.Series | Sequence[str]) -> np.ndarray:
    """A column as fixed-width UTF-8, which NumPy can work on. Longer text is no value anyway."""
    if isinstance(column, pd.Series):
        if _holds_bytes(column):
            return _trimmed(np.asarray(column.to_numpy(), dtype="S"))
        column = as_text(column)
    return np.array([cell.encode()[: 2 * LONGEST_VALUE] for cell in column], dtype="S")


def as_text(column: pd.Series) -> list[str]:
    """A column's cells as strings, empty where missing."""
    if _holds_bytes(column):
        return [decoded(cell) for cell in column.to_numpy()]
    return [str(cell) for cell in column.astype(object).to_numpy(na_value="")]


def decoded(cell: bytes) -> str:
    return cell.decode(errors="ignore")  # a fixed width may cut a character in two


def characters_of(cells: np.ndarray) -> np.ndarray:
    """(cells, width) bytes."""
    return np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), cells.itemsize)


def by_shape(cells: np.ndarray) -> Iterator[tuple[str, Rows, np.ndarray]]:
    """Each shape among the cells, where they are, and their characters (cells, width)."""
    shapes = np.frombuffer(cells.tobytes().translate(NINES), cells.dtype)
    characters = characters_of(cells)
    for shape, rows in _groups(shapes):
        text = decoded(shape)
        if plain(text) == text:
            yield text, rows, characters[rows]
        elif shape_of(text).count("9") == text.count("9"):
            # The digits stay, and only the places between them change.
            tidy = shape_of(text).encode()
            moved = np.tile(np.frombuffer(tidy, np.uint8), (len(characters[rows]), 1))
            moved[:, digit_places(tidy)] = characters[rows][:, digit_places(shape)]
            yield tidy.decode(), rows, moved
        else:
            tidied = as_cells([plain(decoded(cell)) for cell in cells[rows]])
            yield shape_of(text), rows, characters_of(tidied)


def whole_numbers(characters: np.ndarray, places: Iterable[int]) -> np.ndarray:
    """The numbers that the digits at these places spell, exact up to 15 digits."""
    numbers = np.zeros(len(characters))
    for place in places:
        numbers *= 10
        numbers += characters[:, place] - np.uint8(ord("0"))
    return numbers


def digit_places(shape: bytes) -> list[int]:
    return [place for place, byte in enumerate(shape) if byte == ord("9")]


def run_starts(cells: np.ndarray) -> np.ndarray:
    """Where a cell differs from the one before it."""
    words = _words(cells)
    different, new = words[1:] != words[:-1], np.ones(len(cells), dtype=bool)
    new[1:] = reduce(np.logical_or, different.T)
    return np.flatnonzero(new)


def _words(cells: np.ndarray) -> np.ndarray:
    """(cells, words) of eight bytes, which NumPy compares much faster than strings."""
    padded = cells.astype(f"S{-(-cells.itemsize // 8) * 8}", copy=False)
    return characters_of(padded).view(np.uint64)


def _groups(shapes: np.ndarray) -> Iterator[tuple[bytes, Rows]]:
    if not len(shapes):
        return
    if shapes.tobytes() == shapes[:1].tobytes() * len(shapes):
        yield shapes[0], slice(None)
        return
    # Hashing whole words is several times faster than sorting strings, and as exact.
    words = _words(shapes)
    codes = np.zeros(len(shapes), dtype=np.int64)
    for word in words.T:
        if (word != word[0]).any():
            part, distinct = pd.factorize(word, size_hint=64)
            pairs = codes * len(distinct) + part
            codes = pd.factorize(pairs, size_hint=64)[0] if codes.any() else part
    order = np.argsort(codes.astype(np.min_scalar_type(codes.max())), kind="stable")
    for rows in np.split(order, np.cumsum(np.bincount(codes))[:-1]):
        yield shapes[rows[0]], rows


def _holds_bytes(column: pd.Series) -> bool:
    """Before version 3, pandas turns fixed-width cells into objects."""
    return column.dtype.kind in "OS" and len(column) > 0 and isinstance(column.iloc[0], bytes)


def _trimmed(cells: np.ndarray) -> np.ndarray:
    width = cells.itemsize
    if width % 8 == 0:
        words = characters_of(cells).view(np.uint64)
        while width > 8 and not np.count_nonzero(words[:, width // 8 - 1]):
            width -= 8
    return cells.astype(f"S{width}", copy=False)
