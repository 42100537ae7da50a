"""Read data as its owner saved it.

paths → bytes (`files`) → columns (`formats`, `frames`) → table (`layout`, `times`)
"""

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from tvgl.data.reader.annotations import annotated
from tvgl.data.reader.channel_list import Channel, ChooseSignals
from tvgl.data.reader.files.gather import Gatherer
from tvgl.data.reader.files.tables import as_database, read_files, title_of
from tvgl.data.reader.frames import as_table
from tvgl.data.reader.overrides import ANY_BUS, Overrides
from tvgl.data.subset import select
from tvgl.errors import InputError

Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]


def read(
    path: Paths | Any,
    *,
    time: str | Sequence[str] | Literal[False] | None = None,
    name_column: str | Literal[False] | None = None,
    value: str | None = None,
    date_order: str | None = None,
    missing: float | Sequence[float] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    combine: str | None = None,
    separator: str | None = None,
    time_unit: str | None = None,
    dbc: Paths | Mapping[str | int, Paths] | None = None,
    signals: Sequence[str] | None = None,
    start: Any = None,
    end: Any = None,
    groups: Any = None,
    marks: Any = None,
) -> pd.DataFrame:
    """Read data as it was saved. The keywords from `time` to `time_unit` each override a guess.

    Args:
        path: a file, a folder, an archive, a list of paths, or a frame in memory.
        time: the time column, a date and a clock column, or False for row numbers.
        name_column, value: a long table's columns of names (False: it is wide) and of values.
        date_order: "dmy", "mdy" or "ymd".
        missing: the numbers that stand for no value; `[]` for none.
        decimal, encoding, sheet: "." or ","; a codec's name; a workbook's sheet.
        combine: "join" puts files side by side, and "stack" lays them end to end.
        separator: the mark between a text table's cells, or "tab" or "space".
        time_unit: of times that are plain numbers: "ns", "us", "ms", "s", "min", "h" or "d".
        dbc: the database, or several, that decodes a CAN log; or `{bus: database}`.
        signals, start, end: the columns to keep, and the first and last time, both included.
        groups, marks: groups of signals and known moments, each a CSV file, a dict or a DataFrame.

    Returns:
        A table: a sorted time index, one float column a signal, NaN where missing. What was
        assumed or skipped is in `table.attrs["notes"]`.
    """
    signals = [signals] if isinstance(signals, str) else signals
    names = None if signals is None else list(map(str, signals))
    given: dict[str, Any] = {"time": time, "name_column": name_column, "value": value}
    given |= {"date_order": date_order, "missing": _codes(missing), "decimal": decimal}
    given |= {"encoding": encoding, "sheet": sheet, "combine": combine, "signals": names}
    given |= {"separator": separator, "time_unit": time_unit}
    if (paths := _paths(path)) is None:
        table = as_table(path, Overrides(**given))
        return annotated(select(table, names, start, end), groups, marks)
    gatherer = Gatherer()
    tied, databases = dict[str, list[Path]](), []
    for bus, own in dbc.items() if isinstance(dbc, Mapping) else [(ANY_BUS, dbc or [])]:
        if (found := _paths(own)) is None:
            raise InputError("dbc takes the path of a .dbc file, a list of them, or {bus: path}.")
        tied[str(bus)] = found
        databases += [as_database(f, str(bus)) for p in found for f in gatherer.files(p, p.name)]
    # With their folders, which may be all that tells two files apart.
    files = [file for each in paths for file in gatherer.files(each, str(each))]
    table = read_files(files, Overrides(**given, dbc=databases))
    given |= {"dbc": tied if tied.keys() - {ANY_BUS} else tied.get(ANY_BUS) or None}
    given |= {"start": start, "end": end}
    table.attrs["title"] = title_of([Path(os.path.abspath(each)).name for each in paths])
    keywords = {name: choice for name, choice in given.items() if choice is not None}
    call = {"function": "read", "args": [paths] if paths[1:] else paths, "keywords": keywords}
    as_json = json.dumps(call, default=lambda item: list(item) if np.iterable(item) else str(item))
    table.attrs["source"] = json.loads(as_json)
    return annotated(select(table, names, start, end), groups, marks)


def channels(path: Paths | Any, **overrides: Any) -> pd.DataFrame:
    """List the signals on offer, which may be more than `read` can keep.

    Args:
        path, overrides: as for `tvgl.read`. A vehicle log's values are not loaded.

    Returns:
        A row a signal, by name: its unit and its number of samples.
    """
    offered: Sequence[Channel] = []
    overrides["signals"] = []
    try:
        read(path, **overrides)
    except ChooseSignals as choice:
        offered = choice.choices
    listing = pd.DataFrame(offered, columns=Channel._fields)
    return listing.astype({"samples": "Int64"}).set_index("name")


def _paths(given: Any) -> list[Path] | None:
    """None for data in memory."""
    items = list(given) if isinstance(given, list | tuple | set | Iterator) else [given]
    if not all(isinstance(item, str | os.PathLike) for item in items):
        return None
    if any("\0" in str(item) for item in items):
        raise InputError("A path cannot hold a zero byte. Check the path.")
    return [Path(os.path.expanduser(item)) for item in items]


def _codes(missing: Any) -> list[float] | None:
    try:
        return None if missing is None else np.asarray(missing, dtype=float).ravel().tolist()
    except (TypeError, ValueError):
        raise InputError(f"Missing codes must be numbers, such as -999, not {missing!r}.") from None
