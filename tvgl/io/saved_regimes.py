"""How regimes are stored: when each is entered. Opening a file then searches nothing."""

from typing import Annotated

import msgspec
import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.regimes.find import MOST_REGIMES
from tvgl.io.archive import Contents, Reader, damage, require
from tvgl.io.saved_table import StoredIndex, read_index, write_index


class StoredStarts(msgspec.Struct):
    times: StoredIndex
    regimes: list[Annotated[int, msgspec.Meta(ge=0, lt=10 * MOST_REGIMES)]]


class _Search(msgspec.Struct):
    count: int | str
    starts: StoredStarts


def write_regimes(contents: Contents, result: Estimate) -> None:
    if result.known_regimes:
        contents.manifest["regimes"] = [
            _Search(count, write_starts(contents, f"regimes/{number}", starts))
            for number, (count, starts) in enumerate(result.known_regimes.items())
        ]


def read_regimes(reader: Reader, table: pd.DataFrame) -> dict[int | str, pd.Series]:
    searches = reader.entry("regimes", list[_Search]) if "regimes" in reader.manifest else []
    return {
        search.count: read_starts(reader, f"regimes/{number}", search.starts, table)
        for number, search in enumerate(searches)
    }


def write_starts(contents: Contents, name: str, starts: pd.Series) -> StoredStarts:
    return StoredStarts(write_index(contents, name, starts.index), starts.tolist())


def read_starts(reader: Reader, name: str, stored: StoredStarts, table: pd.DataFrame) -> pd.Series:
    times = read_index(reader, name, stored.times, len(stored.regimes))
    require(isinstance(times, pd.DatetimeIndex) == isinstance(table.index, pd.DatetimeIndex))
    with damage(TypeError):
        np.less(table.index[:1], times[:1])
    return pd.Series(stored.regimes, times)
