"""The check that ends every guess: a table that makes no sense is refused, with the cause."""

import re

import numpy as np
import pandas as pd

from tvgl.data.reader.columns import Columns
from tvgl.data.reader.names import field_key
from tvgl.data.wording import counted, listed
from tvgl.errors import InputError

FEW = 20  # rows, which show too little to be judged
OVERRULE = "If it is right as it is, name the time column or choose none (--time, --no-time)."
FRAME_IDS = {"id", "canid", "arbitrationid", "identifier", "frameid", "msgid", "messageid", "idhex"}
FRAME_LENGTHS = {"dlc", "len", "datalength"}
# A reading, a byte in hexadecimal, a setting, or letters that were never text.
NO_NAME = re.compile(r"[-+]?\d*\.\d+([eE][-+]?\d+)?|0x\w\w|\w+ ?= ?[-+.\d]+|.*\ufffd.*\ufffd.*")


class AbsurdTime(InputError):
    """The column that was guessed to be the time is not."""


def check_names(columns: Columns) -> None:
    keys = set(map(field_key, columns.frame.columns))
    if keys & FRAME_IDS and keys & FRAME_LENGTHS and keys & {"d", "data", "databytes", "byte", "b"}:
        raise InputError(
            "The file lists raw CAN frames, not signals. "
            "Save the log as candump, ASC, BLF or MDF, and give it with its DBC."
        )
    named = [name for name in columns.numeric() if name not in columns.unnamed]
    if len(odd := list(filter(NO_NAME.fullmatch, named))) > len(named) / 2:
        raise InputError(
            f"The row that was taken for the header holds no names: {listed(odd, 4)}. "
            f"Put a row of names right above the data. {OVERRULE}"
        )


def check_use(columns: Columns, unused: int, strays: int, timed: bool) -> None:
    """`unused` lines are no rows of this table; `strays` are rows that could not be read.

    Any amount of text may surround a table that has both names and times.
    """
    rows, width = columns.frame.shape
    lost = strays + (0 if timed and len(columns.unnamed) < width else unused)
    if lost > max(rows, FEW / 2):
        raise InputError(
            f"Most of the file went unused: {lost:,} lines do not fit its table of "
            f"{counted(rows, 'row')}. Keep one table in the file, with names above it. {OVERRULE}"
        )


def check_time(index: pd.Index, name: str) -> None:
    """Rows may be shuffled, but then their times lie on a grid or are dates."""
    if len(index) < FEW or index.is_monotonic_decreasing != index.is_monotonic_increasing:
        return
    fault = "is the same in every row" if index.is_monotonic_increasing else ""
    if not fault and index.dtype.kind == "f":
        steps, gaps = np.diff(index), np.diff(np.unique(index))
        on_grid = np.mean(np.abs(gaps / np.median(gaps) - 1) < 0.2) > 0.5
        if min(np.mean(steps < 0), np.mean(steps > 0)) > 0.25 and not on_grid:
            fault = "jumps back and forth"
    if fault:
        raise AbsurdTime(
            f"The column {name} was taken for the time, but it {fault}. "
            "Name the time column, or choose none to use row numbers (--time, --no-time)."
        )
