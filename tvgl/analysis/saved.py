"""A whole analysis as one `.tvgl` file. docs/saved-analyses.md specifies the format.

Every stored item is named here, one by one, so that the classes can change and the format not.
"""

import math
import os
from pathlib import Path
from typing import IO, Any

import numpy as np

from tvgl.analysis import networks
from tvgl.analysis.archive import Contents, Reader, opened, require, texts, typed
from tvgl.analysis.result import Result
from tvgl.analysis.saved_table import read_index, read_table, write_index, write_table
from tvgl.analysis.settings import Settings
from tvgl.data.limits import MAX_SLICES
from tvgl.data.slices import Slices
from tvgl.data.transforms import TRANSFORMS
from tvgl.data.windows import parse_window
from tvgl.engine.solution import Solution
from tvgl.errors import InputError
from tvgl.storage import atomic_write

SUFFIX = ".tvgl"
_SETTINGS = (
    "window", "transform", "penalty", "lam", "beta", "refine", "criterion", "detrend", "lags",
)  # fmt: skip


class SaveError(InputError, OSError):
    """The file could not be written."""


def save(result: Result, path: str | os.PathLike[str]) -> None:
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


def load(path: str | os.PathLike[str]) -> Result:
    """Open an analysis that `result.save` or the dashboard wrote. Nothing is solved again."""
    with opened(Path(path).expanduser(), str(path)) as reader:
        return read_result(reader)


def load_stream(file: IO[bytes], name: str, max_bytes: int | None = None) -> Result:
    with opened(file, name, max_bytes) as reader:
        return read_result(reader)


def contents_of(result: Result) -> Contents:
    contents = Contents()
    write_table(contents, result.table)
    contents.manifest["settings"] = {name: getattr(result.settings, name) for name in _SETTINGS}
    _write_slices(contents, result.slices)
    solution = result.solution
    contents.add("result/precision", solution.precision)
    contents.manifest["result"] = {
        "objective": _finite_or_none(solution.objective),
        "gap": _finite_or_none(solution.gap),
        "converged": bool(solution.converged),
        "iterations": int(solution.iterations),
        "seconds": float(result.seconds),
        "notes": list(result.notes),
    }
    return contents


def read_result(reader: Reader) -> Result:
    table, settings, slices = read_table(reader), _read_settings(reader), _read_slices(reader)
    require(len(slices.names) % (settings.lags + 1) == 0)
    precision = reader.array("result/precision", slices.covariances.shape)
    for chunk in networks.chunks(precision):
        part = precision[chunk]
        require(np.isfinite(part).all() and np.array_equal(part, part.transpose(0, 2, 1)))
        np.linalg.cholesky(part)
    stored = reader.manifest["result"]
    solution = Solution(
        precision=precision,
        objective=_number(stored["objective"]),
        gap=_number(stored["gap"]),
        converged=typed(stored["converged"], bool),
        iterations=typed(stored["iterations"], int),
        state=None,
    )
    seconds = _number(stored["seconds"])
    require(math.isfinite(seconds))
    return Result(table, slices, settings, solution, texts(stored["notes"]), seconds)


def _read_settings(reader: Reader) -> Settings:
    stored = reader.manifest["settings"]
    settings = Settings(**{name: typed(stored[name], str, int, float, bool) for name in _SETTINGS})
    require(not settings.is_automatic)
    _check_slicing(settings.window, settings.transform)
    return settings


def _check_slicing(window: Any, transform: Any) -> None:
    parse_window(typed(window, int, str))
    require(transform == "auto" or transform in TRANSFORMS)


def _write_slices(contents: Contents, slices: Slices) -> None:
    contents.add("slices/rows", slices.rows)
    contents.add("slices/bounds", slices.bounds, "<i8")
    contents.add("slices/weights", slices.weights)
    contents.add("slices/gaps", slices.gaps)
    # They would be most of the file, and follow from the rows unless values were missing.
    implied = _second_moments(contents.arrays["slices/rows"], slices.bounds)
    if not np.array_equal(implied, slices.covariances):
        contents.add("slices/covariances", slices.covariances)
    contents.manifest["slices"] = {
        "names": list(slices.names),
        "starts": write_index(contents, "slices/starts", slices.times),
        "ends": write_index(contents, "slices/ends", slices.ends),
        "window": slices.window,
        "transform": slices.transform,
        "notes": list(slices.notes),
    }


def _read_slices(reader: Reader) -> Slices:
    stored = reader.manifest["slices"]
    _check_slicing(stored["window"], stored["transform"])
    names = texts(stored["names"])
    rows = reader.array("slices/rows", (None, len(names)))
    bounds = reader.array("slices/bounds", (None,), "<i8")
    counts = np.diff(bounds)
    count = len(counts)
    require(0 < count <= MAX_SLICES and 0 < len(set(names)) == len(names))
    require(bounds[0] == bounds.min() == 0 and bounds[-1] == len(rows) and (counts > 0).all())
    weights = reader.array("slices/weights", (count,))
    gaps = reader.array("slices/gaps", (count - 1,))
    require(all(np.isfinite(array).all() for array in (rows, weights, gaps)))
    require((weights > 0).all() and (gaps > 0).all())
    shape = (count, len(names), len(names))
    if reader.has("slices/covariances"):
        covariances = reader.array("slices/covariances", shape)
    else:
        reader.reserve(8 * math.prod(shape))
        covariances = _second_moments(rows, bounds)
    require(np.isfinite(covariances).all())
    return Slices(
        covariances=covariances,
        counts=counts,
        bounds=bounds,
        rows=rows,
        times=read_index(reader, "slices/starts", stored["starts"], count),
        ends=read_index(reader, "slices/ends", stored["ends"], count),
        weights=weights,
        gaps=gaps,
        names=names,
        window=stored["window"],
        transform=stored["transform"],
        notes=texts(stored["notes"]),
    )


def _second_moments(rows: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    moments = np.empty((len(bounds) - 1, rows.shape[1], rows.shape[1]))
    for moment, part in zip(moments, np.split(rows, bounds[1:-1]), strict=True):
        moment[:] = part.T @ part / len(part)
    return moments


def _finite_or_none(value: float) -> float | None:
    """JSON has no infinity, which is the gap of a solve that stopped very early."""
    return float(value) if math.isfinite(value) else None


def _number(stored: Any) -> float:
    return math.inf if stored is None else float(typed(stored, int, float))
