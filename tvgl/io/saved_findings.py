"""How events, regimes and a guided fit's evidence are stored, so that opening searches nothing."""

from typing import Annotated, Any

import msgspec
import numpy as np
import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.analysis.guided.cuts import Cut
from tvgl.analysis.guided.evidence import Evidence
from tvgl.analysis.regimes.find import MOST_REGIMES
from tvgl.changes.change import SHAPES, TYPES
from tvgl.changes.events import table_of_rows
from tvgl.data.slices import Slices
from tvgl.io.archive import Contents, Finite, Reader, entry_of, require
from tvgl.io.saved_table import StoredIndex, read_index, require_comparable, write_index

_Place = Annotated[int, msgspec.Meta(ge=0)]
_Chance = Annotated[float, msgspec.Meta(gt=0, le=1)]
_TESTS = ("z", "errors", "q_values", "strengths")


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


class _Events(msgspec.Struct):
    times: StoredIndex
    events: list[_Event]


class _Search(_Events):
    alpha: _Chance
    seed: int


class _Starts(msgspec.Struct):
    times: StoredIndex
    regimes: list[Annotated[int, msgspec.Meta(ge=0, lt=10 * MOST_REGIMES)]]


class _Regimes(msgspec.Struct):
    count: int | str
    starts: _Starts


class _Cut(msgspec.Struct):
    slice: _Place
    columns: list[_Place]
    strength: Finite
    is_structural: bool
    pair: tuple[_Place, ...]
    partners: list[_Place]
    row: _Place | None


class _Evidence(msgspec.Struct):
    found: _Events
    cuts: list[_Cut]
    regimes: _Starts | None = None


def write_findings(contents: Contents, result: Estimate) -> None:
    manifest = contents.manifest
    for number, ((alpha, seed), events) in enumerate(result.known_events.items()):
        found = _write_events(contents, f"events/{number}", events, result.times)
        manifest.setdefault("events", []).append(found | {"alpha": alpha, "seed": seed})
    for number, (count, starts) in enumerate(result.known_regimes.items()):
        stored = _write_starts(contents, f"regimes/{number}", starts)
        manifest.setdefault("regimes", []).append(_Regimes(count, stored))
    if result.settings.refine and "evidence" in vars(result):
        manifest["evidence"] = _write_evidence(contents, result.evidence, result.times)


def read_findings(reader: Reader, table: pd.DataFrame, slices: Slices) -> dict[str, Any]:
    """As attributes of an `Estimate`."""
    found: dict[str, Any] = {"known_events": {}, "known_regimes": {}}
    for number, search in enumerate(reader.entry("events", list[_Search], [])):
        events = _read_events(reader, f"events/{number}", search, table)
        found["known_events"][search.alpha, search.seed] = events
    for number, regimes in enumerate(reader.entry("regimes", list[_Regimes], [])):
        starts = _read_starts(reader, f"regimes/{number}", regimes.starts, table)
        found["known_regimes"][regimes.count] = starts
    if "evidence" in reader.manifest:
        found["evidence"] = _read_evidence(reader, table, slices)
    return found


def _write_events(contents: Contents, name: str, events: pd.DataFrame, run: pd.Index) -> dict:
    """Their times go into the array `name`. With no event, that holds the first of the `run`."""
    starts = pd.Index(events["time"])
    times = starts.append(pd.Index(events["end"].dropna()).astype(starts.dtype))
    times = times.unique().sort_values() if len(times) else run[:1]
    rows = []
    for event in events.itertuples():
        end = None if pd.isna(event.end) else times.get_loc(event.end)
        rows.append(entry_of(_Event, event, time=times.get_loc(event.time), end=end))
    return {"times": write_index(contents, name, times), "events": rows}


def _read_events(reader: Reader, name: str, stored: _Events, table: pd.DataFrame) -> pd.DataFrame:
    times = read_index(reader, name, stored.times)
    for event in stored.events:
        require(event.type in TYPES and max(event.time, event.end or 0) < len(times))
        require(all(signal in table.columns for signal in event.signals))
        event.shape = event.shape or ("step" if event.end is None else "episode")
        require(event.shape in SHAPES and event.node in (None, *event.signals))
    return table_of_rows(times, [msgspec.structs.astuple(event) for event in stored.events])


def _write_starts(contents: Contents, name: str, starts: pd.Series) -> _Starts:
    return _Starts(write_index(contents, name, starts.index), starts.tolist())


def _read_starts(reader: Reader, name: str, stored: _Starts, table: pd.DataFrame) -> pd.Series:
    times = read_index(reader, name, stored.times, len(stored.regimes))
    require(isinstance(times, pd.DatetimeIndex) == isinstance(table.index, pd.DatetimeIndex))
    require_comparable(times, table)
    return pd.Series(stored.regimes, times)


def _write_evidence(contents: Contents, evidence: Evidence, run: pd.Index) -> dict[str, Any]:
    contents.add("evidence/starts", evidence.starts, "<i8")
    contents.add("evidence/test_of", evidence.test_of, "<i4")
    for name in _TESTS:
        contents.add(f"evidence/{name}", getattr(evidence, name))
    cuts = [entry_of(_Cut, cut, strength=np.nan_to_num(cut.strength)) for cut in evidence.cuts]
    found = _write_events(contents, "evidence/times", evidence.events, run)
    starts = evidence.regimes
    regimes = None if starts is None else _write_starts(contents, "evidence/regimes", starts)
    return {"found": found, "cuts": cuts, "regimes": regimes}


def _read_evidence(reader: Reader, table: pd.DataFrame, slices: Slices) -> Evidence:
    stored, size = reader.entry("evidence", _Evidence), len(slices.names)
    starts = reader.array("evidence/starts", (None,), "<i8")
    require(len(starts) and starts[0] == 0 and starts[-1] < len(slices.counts))
    require((np.diff(starts) > 0).all())
    test_of = reader.array("evidence/test_of", (len(starts), size * (size - 1) // 2), "<i4")
    tests = {name: reader.array(f"evidence/{name}", (None,), finite=False) for name in _TESTS}
    count = len(tests["z"])
    require(all(len(test) == count and not np.isnan(test).any() for test in tests.values()))
    require(((test_of >= 0) & (test_of < count)).all())
    cuts = []
    for cut in stored.cuts:
        require(cut.slice < len(slices.counts) and (cut.row or 0) <= len(slices.rows))
        require(all(column < size for column in (*cut.columns, *cut.pair, *cut.partners)))
        columns, partners = np.array(cut.columns, int), np.array(cut.partners, int)
        cuts.append(Cut(**msgspec.structs.asdict(cut))._replace(columns=columns, partners=partners))
    events = _read_events(reader, "evidence/times", stored.found, table)
    regimes = stored.regimes and _read_starts(reader, "evidence/regimes", stored.regimes, table)
    return Evidence(events, cuts, starts, test_of, **tests, regimes=regimes)
