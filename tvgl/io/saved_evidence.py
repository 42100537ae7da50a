"""How a guided fit's evidence is stored, so that it opens with its tests and its own sliders."""

from typing import Annotated

import msgspec
import numpy as np
import pandas as pd

from tvgl.analysis.guided.cuts import Cut
from tvgl.analysis.guided.evidence import Evidence
from tvgl.data.slices import Slices
from tvgl.io.archive import Contents, Finite, Reader, require
from tvgl.io.saved_events import StoredEvents, read_found, write_found
from tvgl.io.saved_regimes import StoredStarts, read_starts, write_starts

_Place = Annotated[int, msgspec.Meta(ge=0)]
_TESTS = ("z", "errors", "q_values", "strengths")


class _Cut(msgspec.Struct):
    slice: _Place
    columns: list[_Place]
    strength: Finite
    is_structural: bool
    pair: tuple[_Place, ...]
    partners: list[_Place]
    row: _Place | None


class _Evidence(msgspec.Struct):
    found: StoredEvents
    cuts: list[_Cut]
    regimes: StoredStarts | None = None


def write_evidence(contents: Contents, evidence: Evidence, slices: Slices) -> None:
    contents.add("evidence/starts", evidence.starts, "<i8")
    contents.add("evidence/test_of", evidence.test_of, "<i4")
    for name in _TESTS:
        contents.add(f"evidence/{name}", getattr(evidence, name))
    cuts = [
        _Cut(
            int(cut.slice),
            list(map(int, cut.columns)),
            float(np.nan_to_num(cut.strength)),
            bool(cut.is_structural),
            tuple(map(int, cut.pair)),
            list(map(int, cut.partners)),
            None if cut.row is None else int(cut.row),
        )
        for cut in evidence.cuts
    ]
    found = write_found(contents, "evidence/times", evidence.events, slices.times)
    starts = evidence.regimes
    regimes = None if starts is None else write_starts(contents, "evidence/regimes", starts)
    contents.manifest["evidence"] = _Evidence(found, cuts, regimes)


def read_evidence(reader: Reader, table: pd.DataFrame, slices: Slices) -> Evidence:
    stored, size = reader.entry("evidence", _Evidence), len(slices.names)
    starts = reader.array("evidence/starts", (None,), "<i8")
    require(len(starts) and starts[0] == 0 and starts[-1] < len(slices.counts))
    require((np.diff(starts) > 0).all())
    test_of = reader.array("evidence/test_of", (len(starts), size * (size - 1) // 2), "<i4")
    tests = [reader.array(f"evidence/{name}", (None,)) for name in _TESTS]
    require(all(len(test) == len(tests[0]) and not np.isnan(test).any() for test in tests))
    require(((test_of >= 0) & (test_of < len(tests[0]))).all())
    cuts = []
    for cut in stored.cuts:
        require(cut.slice < len(slices.counts) and (cut.row or 0) <= len(slices.rows))
        require(all(column < size for column in (*cut.columns, *cut.pair, *cut.partners)))
        columns, partners = np.array(cut.columns, int), np.array(cut.partners, int)
        cuts.append(
            Cut(cut.slice, columns, cut.strength, cut.is_structural, cut.pair, partners, cut.row)
        )
    events = read_found(reader, "evidence/times", stored.found, table)
    regimes = stored.regimes and read_starts(reader, "evidence/regimes", stored.regimes, table)
    z, errors, q_values, strengths = tests
    return Evidence(events, cuts, starts, test_of, z, errors, q_values, strengths, regimes)
