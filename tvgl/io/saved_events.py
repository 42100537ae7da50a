"""How the events that have been found are stored, so that opening a file searches nothing."""

from typing import Annotated

import msgspec
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.events.event import TYPES, event_table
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
        known[search.alpha, search.seed] = event_table(
            times, [msgspec.structs.astuple(event) for event in search.events]
        )
    return known
