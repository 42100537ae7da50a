"""How the events that have been found are stored, so that opening a file searches nothing."""

from typing import Annotated

import msgspec
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.changes.change import SHAPES, TYPES
from tvgl.changes.events import table_of_rows
from tvgl.io.archive import Contents, Reader, require
from tvgl.io.saved_table import StoredIndex, read_index, write_index

_Place = Annotated[int, msgspec.Meta(ge=0)]
_Chance = Annotated[float, msgspec.Meta(gt=0, le=1)]


class _Event(msgspec.Struct):
    time: _Place
    end: _Place | None
    type: str
    signals: Annotated[tuple[str, ...], msgspec.Meta(min_length=1)]
    p_value: _Chance
    text: str
    shape: str | None = None  # These three are absent from files that are older than they are.
    node: str | None = None
    size: float | None = None


class StoredEvents(msgspec.Struct):
    times: StoredIndex
    events: list[_Event]


class _Search(StoredEvents):
    alpha: _Chance
    seed: int


def write_events(contents: Contents, result: Estimate) -> None:
    searches = []
    for number, ((alpha, seed), events) in enumerate(result.known_events.items()):
        found = write_found(contents, f"events/{number}", events, result.times)
        searches.append(_Search(found.times, found.events, alpha, seed))
    if searches:
        contents.manifest["events"] = searches


def read_events(reader: Reader, table: pd.DataFrame) -> dict[tuple[float, int], pd.DataFrame]:
    searches = reader.entry("events", list[_Search]) if "events" in reader.manifest else []
    return {
        (search.alpha, search.seed): read_found(reader, f"events/{number}", search, table)
        for number, search in enumerate(searches)
    }


def write_found(contents: Contents, name: str, events: pd.DataFrame, run: pd.Index) -> StoredEvents:
    """Their times go into the array `name`. With no event, that holds the first of the `run`."""
    starts = pd.Index(events["time"])
    times = starts.append(pd.Index(events["end"].dropna()).astype(starts.dtype))
    times = times.unique().sort_values() if len(times) else run[:1]
    rows = [
        _Event(times.get_loc(time), None if pd.isna(end) else times.get_loc(end), *others)
        for time, end, *others in events.itertuples(index=False)
    ]
    for row in rows:  # JSON has no NaN.
        row.size = None if pd.isna(row.size) else row.size
    return StoredEvents(write_index(contents, name, times), rows)


def read_found(
    reader: Reader, name: str, stored: StoredEvents, table: pd.DataFrame
) -> pd.DataFrame:
    times = read_index(reader, name, stored.times)
    for event in stored.events:
        require(event.type in TYPES and max(event.time, event.end or 0) < len(times))
        require(all(signal in table.columns for signal in event.signals))
        event.shape = event.shape or ("step" if event.end is None else "episode")
        require(event.shape in SHAPES and event.node in (None, *event.signals))
    return table_of_rows(times, [msgspec.structs.astuple(event) for event in stored.events])
