"""How the slices are stored in an archive."""

import math

import msgspec
import numpy as np

from tvgl.analysis.settings import Settings
from tvgl.data.backdrop import Backdrop
from tvgl.data.limits import MAX_SLICES
from tvgl.data.slices import Slices
from tvgl.errors import InputError
from tvgl.io.archive import Contents, Reader, damage, entry_of, require
from tvgl.io.saved_table import StoredIndex, read_index, write_index
from tvgl.models import MODELS


class _Slices(msgspec.Struct):
    names: list[str]
    starts: StoredIndex
    ends: StoredIndex
    window: int | str
    transform: str
    notes: list[str]


def write_slices(contents: Contents, slices: Slices) -> None:
    contents.add("slices/rows", slices.rows)
    contents.add("slices/bounds", slices.bounds, "<i8")
    contents.add("slices/weights", slices.weights)
    contents.add("slices/gaps", slices.gaps)
    if slices.missing is not None:
        contents.add("slices/missing", slices.missing, "u1")
    for name, array in vars(slices.backdrop).items() if slices.backdrop else ():
        contents.add(f"backdrop/{name}", array, "u1" if name == "resting" else "<f8")
    # They would be most of the file, and follow from the rows unless values were missing.
    implied = _second_moments(contents.arrays["slices/rows"], slices.bounds)
    if not np.array_equal(implied, slices.covariances):
        contents.add("slices/covariances", slices.covariances)
    starts = write_index(contents, "slices/starts", slices.times)
    ends = write_index(contents, "slices/ends", slices.ends)
    contents.manifest["slices"] = entry_of(_Slices, slices, starts=starts, ends=ends)


def read_slices(reader: Reader, settings: Settings) -> Slices:
    stored = reader.entry("slices", _Slices)
    with damage(InputError):
        Settings(stored.window, stored.transform)
    names = stored.names
    rows = reader.array("slices/rows", (None, len(names)))
    bounds = reader.array("slices/bounds", (None,), "<i8")
    counts = np.diff(bounds)
    count = len(counts)
    require(0 < count <= MAX_SLICES and 0 < len(set(names)) == len(names))
    require(bounds[0] == bounds.min() == 0 and bounds[-1] == len(rows) and (counts > 0).all())
    weights = reader.array("slices/weights", (count,))
    gaps = reader.array("slices/gaps", (count - 1,))
    require((weights > 0).all() and (gaps > 0).all())
    shape = (count, len(names), len(names))
    if reader.has("slices/covariances"):
        covariances = reader.array("slices/covariances", shape)
    else:
        reader.reserve(8 * math.prod(shape))
        covariances = _second_moments(rows, bounds)
        require(np.isfinite(covariances).all())
    missing = None
    if reader.has("slices/missing"):
        missing = reader.array("slices/missing", rows.shape, "u1") > 0
    signals, extra = divmod(len(names), settings.lags + 1)
    require(not extra and settings.model in MODELS)
    backdrop = _read_backdrop(reader, count, signals)
    require(backdrop or settings.model == "paper")
    return Slices(
        stored=covariances,
        counts=counts,
        bounds=bounds,
        rows=rows,
        times=read_index(reader, "slices/starts", stored.starts, count),
        ends=read_index(reader, "slices/ends", stored.ends, count),
        weights=weights,
        gaps=gaps,
        names=names,
        window=stored.window,
        transform=stored.transform,
        notes=stored.notes,
        missing=missing,
        model=settings.model,
        backdrop=backdrop,
    )


def _read_backdrop(reader: Reader, count: int, signals: int) -> Backdrop | None:
    if not any(reader.has(f"backdrop/{name}") for name in Backdrop.__annotations__):
        return None
    return Backdrop(
        scale=reader.array("backdrop/scale", (count, signals)),
        loadings=reader.array("backdrop/loadings", (count, signals, None)),
        floor=reader.array("backdrop/floor", (signals,)),
        resting=reader.array("backdrop/resting", (count, signals), "u1") > 0,
    )


def _second_moments(rows: np.ndarray, bounds: np.ndarray) -> np.ndarray:
    moments = np.empty((len(bounds) - 1, rows.shape[1], rows.shape[1]))
    for moment, part in zip(moments, np.split(rows, bounds[1:-1]), strict=True):
        moment[:] = part.T @ part / len(part)
    return moments
