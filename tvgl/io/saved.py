"""A whole analysis as one `.tvgl` file. docs/saved-analyses.md specifies the format.

Every stored item is named here, one by one, so that the classes can change and the format not.
"""

import math
from dataclasses import asdict
from pathlib import Path
from typing import IO, Any, TypedDict

import msgspec
import numpy as np
import pandas as pd

from tvgl.analysis import networks
from tvgl.analysis.estimate import Estimate
from tvgl.analysis.settings import ABSENT, OPTIONS, Settings
from tvgl.analysis.tuning.choose import Selection
from tvgl.data.wording import listed
from tvgl.engine.solution import Solution
from tvgl.errors import InputError
from tvgl.io.archive import Contents, Finite, Reader, damage, opened, require
from tvgl.io.saved_events import read_events, write_events
from tvgl.io.saved_evidence import read_evidence, write_evidence
from tvgl.io.saved_regimes import read_regimes, write_regimes
from tvgl.io.saved_slices import read_slices, write_slices
from tvgl.io.saved_table import read_table, write_table

SUFFIX = ".tvgl"


class _Result(msgspec.Struct):
    objective: Finite | None  # JSON has no infinity, which a solve that stops very early gives.
    gap: Finite | None
    converged: bool
    iterations: int
    seconds: Finite
    method: str
    notes: list[str]


class _Grid(TypedDict):
    penalty: list[str]
    lam: list[Finite]
    beta: list[Finite]
    score: list[Finite | None]
    edges: list[Finite]
    shifts: list[int]
    converged: list[bool]


class _Selection(msgspec.Struct):
    criterion: str
    on_edge: tuple[str, ...]
    notes: list[str]
    grid: _Grid


def load(source: Path | IO[bytes], name: str, max_bytes: int | None = None) -> Estimate:
    with opened(source, name, max_bytes) as reader:
        return read_result(reader)


def contents_of(source: Estimate | pd.DataFrame) -> Contents:
    """A table alone is no `.tvgl` file, but may be a reference or one of the dashboard's."""
    contents = Contents()
    if isinstance(source, pd.DataFrame):
        write_table(contents, source)
        return contents
    _write_result(contents, source)
    if (reference := source.reference) is not None:
        is_table = isinstance(reference, pd.DataFrame)
        alone = reference if is_table else Estimate.of(reference, reference=None)
        contents.include("reference", contents_of(alone))
        contents.manifest["format"] = 3  # An older reader would drop it without a word.
    return contents


def read_contents(reader: Reader) -> Estimate | pd.DataFrame:
    return read_result(reader) if "result" in reader.manifest else read_table(reader)


def _write_result(contents: Contents, result: Estimate) -> None:
    write_table(contents, result.table)
    settings = asdict(result.settings)
    contents.manifest["settings"] = {k: v for k, v in settings.items() if ABSENT.get(k, ...) != v}
    if contents.manifest["settings"].keys() & ABSENT.keys():
        contents.manifest["format"] = 2  # A reader of format 1 would ignore these options.
    write_slices(contents, result.slices)
    solution = result.solution
    contents.add("result/precision", solution.precision)
    contents.manifest["result"] = _Result(
        _finite_or_none(solution.objective),
        _finite_or_none(solution.gap),
        bool(solution.converged),
        int(solution.iterations),
        float(result.seconds),
        result.method,
        result.notes,
    )
    contents.manifest["selection"] = result.selection and _selection_entry(result.selection)
    write_events(contents, result)
    write_regimes(contents, result)
    if result.settings.refine and "evidence" in vars(result):
        write_evidence(contents, result.evidence, result.slices)


def read_result(reader: Reader) -> Estimate:
    table, settings = read_table(reader), _read_settings(reader)
    slices = read_slices(reader, settings)
    # Events are placed among the slices, so the two kinds of time must compare.
    with damage(TypeError):
        np.less(table.index[:1], slices.times[:1])
        np.less(table.index[:1], slices.ends[:1])
    precision = reader.array("result/precision", slices.covariances.shape)
    for chunk in networks.chunks(precision):
        part = precision[chunk]
        require(np.isfinite(part).all() and np.array_equal(part, part.transpose(0, 2, 1)))
        with damage(np.linalg.LinAlgError):
            np.linalg.cholesky(part)
    stored = reader.entry("result", _Result)
    objective, gap = _or_infinity(stored.objective), _or_infinity(stored.gap)
    solution = Solution(precision, objective, gap, stored.converged, stored.iterations)
    selection = _read_selection(reader, settings) if reader.manifest.get("selection") else None
    result = Estimate(
        table,
        slices,
        settings,
        solution,
        stored.notes,
        stored.seconds,
        selection,
        method=stored.method,
        known_events=read_events(reader, table),
        known_regimes=read_regimes(reader, table),
        reference=_read_reference(reader),
    )
    if "evidence" in reader.manifest:
        return Estimate.of(result, evidence=read_evidence(reader, table, slices))
    return result


def _read_reference(reader: Reader) -> Estimate | pd.DataFrame | None:
    if "reference" not in reader.manifest:
        return None
    with reader.within("reference") as inner:
        require("reference" not in inner.manifest)
        return read_contents(inner)


def _read_settings(reader: Reader) -> Settings:
    stored = ABSENT | reader.entry("settings", dict)
    require(stored.keys() >= OPTIONS.keys())
    if newer := stored.keys() - OPTIONS.keys():
        raise InputError(
            f"The analysis was saved by a newer TVGL, with the setting {listed(sorted(newer))}. "
            "Upgrade TVGL to open it."
        )
    with damage(InputError):
        settings = Settings(**stored)
    require(not settings.is_automatic)
    return settings


def _selection_entry(selection: Selection) -> _Selection:
    grid: Any = {name: selection.grid[name].tolist() for name in _Grid.__annotations__}
    grid["score"] = [_finite_or_none(score) for score in grid["score"]]
    return _Selection(selection.criterion, selection.on_edge, selection.notes, grid)


def _read_selection(reader: Reader, settings: Settings) -> Selection:
    stored = reader.entry("selection", _Selection)
    with damage(ValueError):  # Columns of unequal length.
        grid = pd.DataFrame(stored.grid | {"score": list(map(_or_infinity, stored.grid["score"]))})
    best = settings.penalty, float(settings.lam), float(settings.beta)
    return Selection(*best, stored.criterion, grid, stored.on_edge, stored.notes)


def _finite_or_none(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _or_infinity(stored: float | None) -> float:
    return math.inf if stored is None else stored
