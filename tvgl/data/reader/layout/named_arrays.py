"""Arrays with names, as .npz and .mat files hold them, to the columns of one table."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np
import pandas as pd

from tvgl.data.limits import check_columns
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.layout.typed_columns import from_frame
from tvgl.data.reader.names import names_time
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.wording import listed
from tvgl.errors import InputError

NAME_LISTS = re.compile("name|col|label|ticker|symbol|signal|channel|header|var", re.IGNORECASE)
Arrays = dict[str, np.ndarray]


def from_arrays(arrays: Arrays, asked: Overrides, reading: Reading) -> Columns:
    """Vectors are signals. So are a matrix's columns, which a list of as many texts names."""
    shapes = {name: f"{name} {array.shape}".strip() for name, array in arrays.items()}
    usable = dict(_usable(arrays))
    numeric = {name: array for name, array in usable.items() if array.dtype.kind in "fiub"}
    texts = {name: array for name, array in usable.items() if array.dtype.kind == "U"}
    if not numeric:
        raise InputError(
            "The file holds no vector or matrix of real numbers, "
            f"only: {listed(shapes.values()) or 'nothing'}. "
            "Save a matrix with a row a time and a column a signal."
        )
    rows = _row_count(usable, numeric, texts)
    matrices = {name: a for name, a in numeric.items() if a.ndim == 2 and rows in a.shape}
    check_columns(sum(matrix.size // rows for matrix in matrices.values()))

    frames, used, unnamed = [], set(matrices), set()
    for name, matrix in matrices.items():
        if len(matrix) != rows:
            matrix = matrix.T
            reading.notes.append(f"Time runs across the columns of {name}, which was turned.")
        width = matrix.shape[1]
        lists = [n for n, text in texts.items() if text.shape == (width,)]
        lists = [n for n in lists if NAME_LISTS.search(n)] or lists * (width != rows)
        used |= set(lists[:1])
        labels = [str(label).strip() for label in (texts[lists[0]] if lists else range(width))]
        if not lists and len(matrices) == 1:
            unnamed = set(labels)
            reading.notes.append("The matrix has no names, so columns are named by number from 0.")
        frames.append(pd.DataFrame(matrix.astype(float), columns=labels))
    if len(frames) > 1:  # such as open and close
        frames = [from_frame(pd.concat(frames, axis=1, keys=list(matrices)), asked, reading).frame]
    vectors = {n: a for n, a in usable.items() if a.shape == (rows,) and n not in used}
    native = {name or "0": a.astype(a.dtype.newbyteorder("=")) for name, a in vectors.items()}
    used |= set(vectors)
    if others := [shapes[n] for n, a in arrays.items() if n not in used and not a.dtype.names]:
        reading.notes.append(f"Left out arrays that do not fit {rows:,} rows: {listed(others)}.")
    try:
        frame = pd.concat([pd.DataFrame(native, pd.RangeIndex(rows)), *frames], axis=1)
    except (TypeError, ValueError, OverflowError):
        raise InputError("The dates in the file are out of range. Save them in seconds.") from None
    columns = from_frame(frame, asked, reading)
    columns.unnamed |= unnamed
    return columns


def _usable(arrays: Arrays) -> Iterator[tuple[str, np.ndarray]]:
    """The vectors and matrices of numbers, dates or text. Each field of a record is one."""
    for name, array in arrays.items():
        for field in array.dtype.names or [None]:
            part = (array if field is None else array[field]).squeeze()
            if part.ndim in (1, 2) and part.size and part.dtype.kind in "fiubmMSU":
                as_bytes = part.dtype.kind == "S"
                yield field or name, np.char.decode(part, errors="replace") if as_bytes else part


def _row_count(usable: Arrays, numeric: Arrays, texts: Arrays) -> int:
    """A time, or else a list of names, shows which way the largest array runs."""
    shape = max(numeric.values(), key=np.size).shape
    for name, a in usable.items():
        if a.ndim == 1 and (names_time(name) or a.dtype.kind == "M") and len(a) in shape:
            return len(a)
    named = any(NAME_LISTS.search(name) and text.shape == shape[:1] for name, text in texts.items())
    if named and shape[0] < shape[-1]:
        return shape[-1]
    sizes: Counter[int] = Counter()
    for array in numeric.values():
        sizes[len(array)] += array.size
    return sizes.most_common(1)[0][0]
