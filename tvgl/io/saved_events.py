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


class _Search(msgspec.Struct):
    alpha: _Chance
    seed: int
    times: StoredIndex
    events: list[_Event]


def write_events(contents: Contents, result: Estimate) -> None:
    searches = []
    for number, ((alpha, seed), events) in enumerate(result.known_events.items()):
        starts = pd.Index(events["time"])
        times = starts.append(pd.Index(events["end"].dropna()).astype(starts.dtype))
        times = times.unique().sort_values() if len(times) else result.times[:1]
        rows = [
            _Event(times.get_loc(time), None if pd.isna(end) else times.get_loc(end), *others)
            for time, end, *others in events.itertuples(index=False)
        ]
        for row in rows:  # JSON has no NaN.
            row.size = None if pd.isna(row.size) else row.size
        searches.append(
            _Search(alpha, seed, write_index(contents, f"events/{number}", times), rows)
        )
    if searches:
        contents.manifest["events"] = searches


def read_events(reader: Reader, table: pd.DataFrame) -> dict[tuple[float, int], pd.DataFrame]:
    known = {}
    searches = reader.entry("events", list[_Search]) if "events" in reader.manifest else []
    for number, search in enumerate(searches):
        times = read_index(reader, f"events/{number}", search.times)
        for event in search.events:
            require(event.type in TYPES and max(event.time, event.end or 0) < len(times))
            require(all(name in table.columns for name in event.signals))
            event.shape = event.shape or ("step" if event.end is None else "episode")
            require(event.shape in SHAPES and event.node in (None, *event.signals))
        known[search.alpha, search.seed] = table_of_rows(
            times, [msgspec.structs.astuple(event) for event in search.events]
        )
    return known
