"""The largest inputs that TVGL accepts."""

import zlib
from collections.abc import Iterable
from contextlib import suppress

from tvgl.errors import InputError

MAX_BYTES = 200_000_000
MAX_SIGNALS = 2_000
MAX_SLICES = 50_000
# A small long file, or a workbook with one far-off cell, can describe a huge empty table.
MAX_CELLS = 100_000_000
MAX_COLUMNS = 50_000  # of a table from which signals are chosen
MAX_FILES = 10_000
MAX_SAMPLES = 40_000_000  # of the chosen channels of a vehicle log
LARGEST_VALUE = 1e60  # in a stream; past this, squares of squares overflow
UNPACKED = "Unpacked, the file"


class TooLarge(InputError):
    """The input is past a limit."""


def check_bytes(size: int, what: str = "The file") -> None:
    if size > MAX_BYTES:
        raise TooLarge(
            f"{what} is larger than the limit of {MAX_BYTES // 10**6} MB. "
            "Keep fewer rows or columns, or split the file."
        )


def check_inflated(blocks: Iterable[memoryview]) -> None:
    """Of zlib blocks, by unpacking them piece by piece: the size that a block states may lie."""
    size = 0
    for block in blocks:
        inflater = zlib.decompressobj()
        with suppress(zlib.error):  # for the format's parser to report
            for start in range(0, len(block), 1 << 14):
                size += len(inflater.decompress(block[start : start + (1 << 14)]))
                check_bytes(size, UNPACKED)
                if inflater.eof:
                    break


def check_files(count: int) -> None:
    if count > MAX_FILES:
        raise TooLarge(f"There are more files than the limit of {MAX_FILES:,}. Give fewer.")


def too_many_signals(count: int) -> str:
    return (
        f"The data has {count:,} signals and the limit is {MAX_SIGNALS:,}. "
        "Choose some (signals=, --signals); if time runs across the columns, transpose the table."
    )


def check_signals(count: int) -> None:
    if count > MAX_SIGNALS:
        raise TooLarge(too_many_signals(count))


def check_columns(count: int) -> None:
    if count > MAX_COLUMNS:
        raise TooLarge(
            f"The data has {count:,} signals and the limit is {MAX_SIGNALS:,}, chosen from at most "
            f"{MAX_COLUMNS:,}. Keep fewer; if time runs across the columns, transpose the table."
        )


def check_cells(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise TooLarge(
            f"The table would have {rows:,} rows by {columns:,} columns and the limit is "
            f"{MAX_CELLS:,} cells. Keep fewer rows or signals."
        )


def check_slices(count: int) -> None:
    if count > MAX_SLICES:
        raise TooLarge(
            f"The window gives {count:,} slices and the limit is {MAX_SLICES:,}. "
            "Choose a longer window or a shorter stretch of time."
        )
