"""Read a file as its owner saved it.

bytes (`file_bytes`) → columns (`formats`) → table (`layout`, `times`)
"""

import os
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from tvgl.data.reader.annotations import annotated
from tvgl.data.reader.cell_kinds import clean_name
from tvgl.data.reader.file_bytes import load_bytes
from tvgl.data.reader.formats import read_columns
from tvgl.data.reader.layout.assemble import assemble
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.subset import select
from tvgl.errors import InputError


def read(
    path: str | os.PathLike[str],
    *,
    time: str | Sequence[str] | Literal[False] | None = None,
    name_column: str | Literal[False] | None = None,
    value: str | None = None,
    date_order: str | None = None,
    missing: float | Sequence[float] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    signals: Sequence[str] | None = None,
    start: Any = None,
    end: Any = None,
    groups: Any = None,
    marks: Any = None,
) -> pd.DataFrame:
    """A file as a table: a sorted time index, one float column a signal, NaN where missing.

    What was assumed or skipped is in `table.attrs["notes"]`. Each keyword overrides a guess:

    - `time`: the time column, a date and a clock column, or False for row numbers.
    - `name_column`, `value`: a long table's columns of names (False: it is wide) and of values.
    - `date_order`: "dmy", "mdy" or "ymd".
    - `missing`: the numbers that stand for no value; `[]` for none.
    - `decimal`, `encoding`, `sheet`: "." or ","; a codec's name; a workbook's sheet.
    - `signals`, `start`, `end`: the columns to keep, and the first and last time.

    `groups` (of signals) and `marks` (known moments) are each a CSV file, a dict or a DataFrame.
    """
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError("tvgl.read takes the path of a file. Pass a DataFrame to tvgl.fit itself.")
    asked = Overrides(
        time, name_column, value, date_order, _codes(missing), decimal, encoding, sheet, signals
    )
    path, reading = Path(os.path.expanduser(path)), Reading()
    # Numbers too large for a float become infinities, which get a note of their own.
    with np.errstate(over="ignore", invalid="ignore"):
        table = assemble(read_columns(load_bytes(path), asked, reading), asked, reading)
    title = clean_name(path.name.encode(errors="replace").decode())
    given = asdict(asked) | {"start": start, "end": end}
    keywords = {name: _plain(choice) for name, choice in given.items() if choice is not None}
    table.attrs |= {
        "notes": reading.notes,
        "title": title,
        "reading": reading.found,
        "source": {"function": "read", "args": [str(path)], "keywords": keywords},
    }
    return annotated(select(table, signals, start, end), groups, marks)


def _codes(missing: Any) -> list[float] | None:
    try:
        return None if missing is None else np.asarray(missing, dtype=float).ravel().tolist()
    except (TypeError, ValueError):
        raise InputError(f"Missing codes must be numbers, such as -999, not {missing!r}.") from None


def _plain(choice: Any) -> Any:
    """An override as JSON can hold it."""
    if isinstance(choice, str | int | float):
        return choice
    return [_plain(item) for item in choice] if np.iterable(choice) else str(choice)
