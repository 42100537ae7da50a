"""MATLAB's .mat, versions 5 to 7, through SciPy: matrices, vectors, names, and structs of them."""

import io
import math
import struct
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.io import matlab

from tvgl.data.limits import UNPACKED, check_bytes, check_inflated
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.layout.named_arrays import from_arrays
from tvgl.data.reader.names import names_time
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.table import unique_names
from tvgl.data.wording import listed
from tvgl.errors import InputError

COMPRESSED = 15
DAY_NUMBER_OF_1970 = 719_529
EARLIEST, LATEST = 693_962, 767_011  # the day numbers of 1900 and 2100


def read(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    if content.startswith(b"MATLAB 7.3"):
        raise InputError("The MATLAB file is of version 7.3. Save it again with save(…, '-v7').")
    check_inflated(_compressed(content))
    found: list[tuple[tuple[str, ...], np.ndarray]] = []
    # One by one, since SciPy gives every object the same name.
    for _, variable in matlab.varmats_from_mat(io.BytesIO(content)):
        for name, value in matlab.loadmat(variable, simplify_cells=True).items():
            name = value[0][0].decode() if name == "None" else name
            found += _arrays(value, (name,)) if name[:2] != "__" else []
    objects = [".".join(path) for path, a in found if isinstance(a, matlab.MatlabOpaque)]
    found = [(path, array) for path, array in found if not isinstance(array, matlab.MatlabOpaque)]
    check_bytes(8 * sum(math.prod(array.shape) for _, array in found), UNPACKED)
    if objects:
        words = (
            f"objects, which only MATLAB can open: {listed(objects)}. Export them with writetable "
            "or writetimetable, or have Simulink save a Structure With Time."
        )
        if not found:
            raise InputError(f"The MATLAB file holds {words}")
        reading.notes.append(f"Left out {words}")
    leaves = [path[-1] for path, _ in found]
    names = leaves if len(set(leaves)) == len(leaves) else [".".join(path) for path, _ in found]
    arrays = dict(zip(unique_names(names), (array for _, array in found), strict=True))
    for name, array in arrays.items():
        timely = (names_time(name) or name == "datenum") and array.ndim == 1 and array.size
        if timely and array.dtype.kind in "fiu" and EARLIEST < array.min() <= array.max() < LATEST:
            days = array - float(DAY_NUMBER_OF_1970)
            arrays[name] = np.round(days * 86_400_000).astype("datetime64[ms]")
            reading.notes.append(f"Read {name} as MATLAB's day numbers.")
    return from_arrays(arrays, asked, reading)


def _compressed(content: bytes) -> Iterator[memoryview]:
    order, place = "<" if content[126:128] == b"IM" else ">", 128
    while place + 8 <= len(content):
        kind, size = struct.unpack_from(f"{order}II", content, place)
        if kind == COMPRESSED:
            yield memoryview(content)[place + 8 : place + 8 + size]
        place += 8 + size


def _arrays(value: Any, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], np.ndarray]]:
    if isinstance(value, dict) and "values" in value and isinstance(value.get("label"), str):
        label, columns = value["label"], np.atleast_2d(np.transpose(value["values"]))  # Simulink's
        for place, column in enumerate(columns, 1):
            yield (f"{label}({place})" if len(columns) > 1 else label,), column
    elif isinstance(value, dict):
        for name, inner in value.items():
            yield from _arrays(inner, (*path, name))
    elif isinstance(value, list):  # of structs
        for place, inner in enumerate(value, 1):
            yield from _arrays(inner, (*path[:-1], f"{path[-1]}{place}"))
    elif isinstance(value, np.ndarray):
        names = value.dtype == object and all(isinstance(cell, str) for cell in value.flat)
        yield path, value.astype(str) if names else value
