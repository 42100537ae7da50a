"""NumPy's .npy and .npz. Arrays of objects need pickle, and are never loaded."""

import io
import math
import tokenize
import warnings
import zipfile
import zlib
from typing import IO

import numpy as np
from numpy.lib import format as npy

from tvgl.data.limits import UNPACKED, check_bytes, check_columns
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.layout.named_arrays import from_arrays
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.wording import noted
from tvgl.errors import InputError

DAMAGE = (OSError, EOFError, RuntimeError, ValueError, TypeError, SyntaxError, OverflowError)
PICKLED = "hold Python objects, which need pickle and are not safe to load"


def read(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    arrays: dict[str, np.ndarray] = {}
    pickled, size = [], 0
    try:
        with warnings.catch_warnings(action="ignore"):  # of headers written by Python 2
            for name, file in _members(content):
                version = npy.read_magic(file)
                header = npy.read_array_header_1_0 if version[0] == 1 else npy.read_array_header_2_0
                shape, _, dtype = header(file)
                if dtype.hasobject:
                    pickled.append(name)
                    continue
                size += abs(math.prod(shape)) * max(dtype.itemsize, 8 * len(dtype.names or "x"))
                check_bytes(size, UNPACKED)
                file.seek(0)
                arrays[name] = npy.read_array(file, allow_pickle=False)
    except InputError:
        raise
    except (*DAMAGE, tokenize.TokenError, zlib.error, zipfile.BadZipFile):
        raise InputError("The NumPy file is damaged or cut short. Save it again.") from None
    if pickled and not arrays:
        raise InputError(f"The arrays {PICKLED}. Save them as numbers, dates or fixed-width text.")
    reading.notes += noted(f"Left out arrays that {PICKLED}: {{}}.", pickled)
    return from_arrays(arrays, asked, reading)


def _members(content: bytes) -> list[tuple[str, IO[bytes]]]:
    if not content.startswith(b"PK"):
        return [("", io.BytesIO(content))]
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_columns(len(names := archive.namelist()))
    return [(name.removesuffix(".npy"), archive.open(name)) for name in names]
