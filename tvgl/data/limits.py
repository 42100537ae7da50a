"""The largest inputs that TVGL accepts."""

from tvgl.errors import InputError

MAX_BYTES = 200_000_000
MAX_SIGNALS = 2_000
MAX_SLICES = 50_000
# A small long file, or a workbook with one far-off cell, can describe a huge empty table.
MAX_CELLS = 100_000_000
LARGEST_VALUE = 1e60  # in a stream; past this, squares of squares overflow


def check_bytes(size: int, what: str = "The file") -> None:
    if size > MAX_BYTES:
        raise InputError(
            f"{what} is larger than the limit of {MAX_BYTES // 10**6} MB. "
            "Keep fewer rows or columns, or split the file."
        )


def check_signals(count: int) -> None:
    if count > MAX_SIGNALS:
        raise InputError(
            f"The data has {count:,} signals and the limit is {MAX_SIGNALS:,}. "
            "Keep fewer signals; if time runs across the columns, transpose the table."
        )


def check_cells(rows: int, columns: int) -> None:
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"The table would have {rows:,} rows by {columns:,} columns and the limit is "
            f"{MAX_CELLS:,} cells. Keep fewer rows or signals."
        )


def check_slices(count: int) -> None:
    if count > MAX_SLICES:
        raise InputError(
            f"The window gives {count:,} slices and the limit is {MAX_SLICES:,}. "
            "Choose a longer window or a shorter stretch of time."
        )
