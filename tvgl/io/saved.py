"""A whole analysis as one `.tvgl` file. docs/saved-analyses.md specifies the format.

Every stored item is named here, one by one, so that the classes can change and the format not.
"""

import math
import os
from dataclasses import asdict
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from tvgl.analysis import networks
from tvgl.analysis.estimate import Estimate
from tvgl.analysis.settings import ABSENT, OPTIONS, Settings
from tvgl.analysis.tuning.choose import Selection
from tvgl.engine.solution import Solution
from tvgl.errors import InputError
from tvgl.io.archive import Contents, Reader, opened, require, texts, typed
from tvgl.io.saved_slices import read_slices, write_slices
from tvgl.io.saved_table import read_table, write_table
from tvgl.storage import atomic_write

SUFFIX = ".tvgl"
_GRID = ("penalty", "lam", "beta", "score", "edges", "shifts", "converged")


class SaveError(InputError, OSError):
    """The file could not be written."""


def save(result: Estimate, path: str | os.PathLike[str]) -> None:
    """Write the data, settings and result. Whatever happens, `path` is never half written."""
    contents = contents_of(result)
    try:
        with atomic_write(Path(path).expanduser()) as file:
            contents.write(file)
    except OSError as error:
        raise SaveError(
            f"Could not save {path}: {error.strerror or error}. Any earlier file there is "
            "unchanged. Choose a folder that exists, is writable and has room."
        ) from error


def load(path: str | os.PathLike[str]) -> Estimate:
    with opened(Path(path).expanduser(), str(path)) as reader:
        return read_result(reader)


def load_stream(file: IO[bytes], name: str, max_bytes: int | None = None) -> Estimate:
    with opened(file, name, max_bytes) as reader:
        return read_result(reader)


def contents_of(result: Estimate) -> Contents:
    contents = Contents()
    write_table(contents, result.table)
    contents.manifest["settings"] = asdict(result.settings)
    write_slices(contents, result.slices)
    solution = result.solution
    contents.add("result/precision", solution.precision)
    contents.manifest["result"] = {
        "objective": _finite_or_none(solution.objective),
        "gap": _finite_or_none(solution.gap),
        "converged": bool(solution.converged),
        "iterations": int(solution.iterations),
        "seconds": float(result.seconds),
        "method": result.method,
        "notes": list(result.notes),
    }
    contents.manifest["selection"] = result.selection and _selection_entry(result.selection)
    return contents


def read_result(reader: Reader) -> Estimate:
    table, settings, slices = read_table(reader), _read_settings(reader), read_slices(reader)
    require(len(slices.names) % (settings.lags + 1) == 0)
    precision = reader.array("result/precision", slices.covariances.shape)
    for chunk in networks.chunks(precision):
        part = precision[chunk]
        require(np.isfinite(part).all() and np.array_equal(part, part.transpose(0, 2, 1)))
        np.linalg.cholesky(part)
    stored = reader.manifest["result"]
    solution = Solution(
        precision=precision,
        objective=_number_or_infinity(stored["objective"]),
        gap=_number_or_infinity(stored["gap"]),
        converged=typed(stored["converged"], bool),
        iterations=typed(stored["iterations"], int),
        state=None,
    )
    selection = reader.manifest["selection"]
    return Estimate(
        table=table,
        slices=slices,
        settings=settings,
        solution=solution,
        notes=texts(stored["notes"]),
        seconds=_number(stored["seconds"]),
        selection=None if selection is None else _read_selection(selection, settings),
        method=typed(stored["method"], str),
    )


def _read_settings(reader: Reader) -> Settings:
    stored = ABSENT | reader.manifest["settings"]
    settings = Settings(**{name: stored[name] for name in OPTIONS})
    require(not settings.is_automatic)
    return settings


def _selection_entry(selection: Selection) -> dict[str, Any]:
    grid = {name: selection.grid[name].tolist() for name in _GRID}
    grid["score"] = [_finite_or_none(score) for score in grid["score"]]
    return {
        "criterion": selection.criterion,
        "on_edge": list(selection.on_edge),
        "notes": list(selection.notes),
        "grid": grid,
    }


def _read_selection(stored: Any, settings: Settings) -> Selection:
    columns = stored["grid"]
    grid = {
        "penalty": texts(columns["penalty"]),
        "lam": [_number(value) for value in columns["lam"]],
        "beta": [_number(value) for value in columns["beta"]],
        "score": [_number_or_infinity(value) for value in columns["score"]],
        "edges": [_number(value) for value in columns["edges"]],
        "shifts": [typed(value, int) for value in columns["shifts"]],
        "converged": [typed(value, bool) for value in columns["converged"]],
    }
    return Selection(
        penalty=settings.penalty,
        lam=float(settings.lam),
        beta=float(settings.beta),
        criterion=typed(stored["criterion"], str),
        grid=pd.DataFrame(grid),
        on_edge=tuple(texts(stored["on_edge"])),
        notes=texts(stored["notes"]),
    )


def _finite_or_none(value: float) -> float | None:
    """JSON has no infinity, which a solve that stopped very early has for a gap or score."""
    return float(value) if math.isfinite(value) else None


def _number(stored: Any) -> float:
    require(math.isfinite(typed(stored, int, float)))
    return float(stored)


def _number_or_infinity(stored: Any) -> float:
    return math.inf if stored is None else _number(stored)
