"""A whole analysis as one `.tvgl` file. docs/saved-analyses.md specifies the format.

Every stored item is named here, one by one, so that the classes can change and the format not.
"""

import math
from dataclasses import asdict
from pathlib import Path
from typing import IO, TypedDict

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
from tvgl.io.archive import Contents, Finite, Reader, damage, entry_of, opened, require
from tvgl.io.saved_findings import read_findings, write_findings
from tvgl.io.saved_slices import read_slices, write_slices
from tvgl.io.saved_table import read_table, require_comparable, write_table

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
    contents = _contents_alone(source)
    if isinstance(source, Estimate) and source.reference is not None:
        contents.include("reference", _contents_alone(source.reference))
        contents.manifest["format"] = 3  # An older reader would drop it without a word.
    return contents


def _contents_alone(result: Estimate | pd.DataFrame) -> Contents:
    contents = Contents()
    if isinstance(result, pd.DataFrame):
        write_table(contents, result)
        return contents
    write_table(contents, result.table)
    manifest, settings = contents.manifest, asdict(result.settings)
    manifest["settings"] = {k: v for k, v in settings.items() if ABSENT.get(k, ...) != v}
    if manifest["settings"].keys() & ABSENT.keys():
        manifest["format"] = 2  # A reader of format 1 would ignore these options.
    write_slices(contents, result.slices)
    contents.add("result/precision", result.precision)
    how = {"seconds": float(result.seconds), "method": result.method, "notes": result.notes}
    manifest["result"] = entry_of(_Result, result.solution, **how)
    manifest["selection"] = None
    if selection := result.selection:
        grid = {name: selection.grid[name] for name in _Grid.__annotations__}
        manifest["selection"] = entry_of(_Selection, selection, grid=grid)
    write_findings(contents, result)
    return contents


def read_contents(reader: Reader) -> Estimate | pd.DataFrame:
    return read_result(reader) if "result" in reader.manifest else read_table(reader)


def read_result(reader: Reader) -> Estimate:
    table, settings = read_table(reader), _read_settings(reader)
    slices = read_slices(reader, settings)
    require_comparable(slices.times, table)
    require_comparable(slices.ends, table)
    precision = reader.array("result/precision", slices.covariances.shape)
    for chunk in networks.chunks(precision):
        part = precision[chunk]
        require(np.array_equal(part, part.transpose(0, 2, 1)))
        with damage(np.linalg.LinAlgError):
            np.linalg.cholesky(part)
    stored = reader.entry("result", _Result)
    objective, gap = _or_infinity(stored.objective), _or_infinity(stored.gap)
    solution = Solution(precision, objective, gap, stored.converged, stored.iterations)
    selection = _read_selection(reader, settings) if reader.manifest.get("selection") else None
    result = Estimate(table, slices, settings, solution, stored.notes, stored.seconds, selection)
    found = read_findings(reader, table, slices)
    return Estimate.of(result, method=stored.method, reference=_read_reference(reader), **found)


def _read_reference(reader: Reader) -> Estimate | pd.DataFrame | None:
    if "reference" not in reader.manifest:
        return None
    inner = reader.within("reference")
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


def _read_selection(reader: Reader, settings: Settings) -> Selection:
    stored = reader.entry("selection", _Selection)
    with damage(ValueError):  # Columns of unequal length.
        grid = pd.DataFrame(stored.grid | {"score": list(map(_or_infinity, stored.grid["score"]))})
    best = settings.penalty, float(settings.lam), float(settings.beta)
    return Selection(*best, stored.criterion, grid, stored.on_edge, stored.notes)


def _or_infinity(stored: float | None) -> float:
    return math.inf if stored is None else stored
