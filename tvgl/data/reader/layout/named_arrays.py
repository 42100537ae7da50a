"""Arrays with names, as .npz and .mat files hold them, to the columns of one table."""

import re
from collections import Counter

import numpy as np
import pandas as pd

from tvgl.data.limits import check_columns
from tvgl.data.reader.cell_kinds import names_time
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.layout.typed_columns import from_frame
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.wording import listed
from tvgl.errors import InputError

NAME_LISTS = re.compile("name|col|label|ticker|symbol|signal|channel|header|var", re.IGNORECASE)


def from_arrays(arrays: dict[str, np.ndarray], asked: Overrides, reading: Reading) -> Columns:
    """Vectors are signals. So are a matrix's columns, which a list of as many texts names."""
    shapes = {name: f"{name} {array.shape}".strip() for name, array in arrays.items()}
    usable: dict[str, np.ndarray] = {}
    for name, array in arrays.items():
        parts = {field: array[field] for field in array.dtype.names or ()} or {name: array}
        usable |= {
            key: np.char.decode(part, errors="replace") if part.dtype.kind == "S" else part
            for key, whole in parts.items()
            if (part := whole.squeeze()).ndim in (1, 2)
            and part.size
            and part.dtype.kind in "fiubmMSU"
        }
    sizes: Counter[int] = Counter()
    for array in usable.values():
        sizes[len(array)] += array.size * (array.dtype.kind in "fiub")
    if not sizes.total():
        raise InputError(
            "The file holds no vector or matrix of real numbers, "
            f"only: {listed(shapes.values()) or 'nothing'}. "
            "Save a matrix with a row a time and a column a signal."
        )
    largest = max(usable.values(), key=lambda array: array.size * (array.dtype.kind in "fiub"))
    clocks = [
        len(a) for n, a in usable.items() if a.ndim == 1 and (names_time(n) or a.dtype.kind == "M")
    ]
    # Failing a time, a list of names shows which way the largest matrix runs.
    labelled = [
        largest.shape[1]
        for n, a in usable.items()
        if a.dtype.kind == "U" and NAME_LISTS.search(n) and largest.ndim == 2
        if a.shape == largest.shape[:1] and len(a) < largest.shape[1]
    ]
    rows = next((n for n in clocks + labelled if n in largest.shape), sizes.most_common(1)[0][0])
    matrices = {
        n: a if len(a) == rows else a.T
        for n, a in usable.items()
        if a.ndim == 2 and rows in a.shape and a.dtype.kind in "fiub"
    }
    check_columns(sum(matrix.shape[1] for matrix in matrices.values()))

    frames, used, unnamed = [], set(matrices), set()
    for name, matrix in matrices.items():
        lists = [
            n for n, a in usable.items() if a.dtype.kind == "U" and a.shape == matrix.shape[1:]
        ]
        lists = [n for n in lists if NAME_LISTS.search(n)] or lists * (matrix.shape[1] != rows)
        used |= set(lists[:1])
        labels = [
            str(label).strip() for label in (usable[lists[0]] if lists else range(matrix.shape[1]))
        ]
        unnamed |= set() if lists or len(matrices) > 1 else set(labels)
        frames.append(pd.DataFrame(matrix.astype(float), columns=labels))
        if matrix is not usable[name]:
            reading.notes.append(f"Time runs across the columns of {name}, which was turned.")
    if unnamed:
        reading.notes.append("The matrix has no names, so columns are named by number from 0.")
    vectors = {n: a for n, a in usable.items() if a.shape == (rows,) and n not in used}
    native = {name or "0": a.astype(a.dtype.newbyteorder("=")) for name, a in vectors.items()}
    if len(frames) > 1:  # such as open and close
        both = from_frame(pd.concat(frames, axis=1, keys=list(matrices)), asked, reading)
        frames = [both.frame]
    used |= set(vectors)
    if others := [
        shapes[n] for n, array in arrays.items() if n not in used and not array.dtype.names
    ]:
        reading.notes.append(f"Left out arrays that do not fit {rows:,} rows: {listed(others)}.")
    try:
        frame = pd.concat([pd.DataFrame(native, pd.RangeIndex(rows)), *frames], axis=1)
    except (TypeError, ValueError, OverflowError):
        raise InputError("The dates in the file are out of range. Save them in seconds.") from None
    columns = from_frame(frame, asked, reading)
    columns.unnamed |= unnamed
    return columns
