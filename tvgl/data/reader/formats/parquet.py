"""Parquet files, through the optional pyarrow."""

import io
from typing import Any

import pandas as pd

from tvgl.data.limits import MAX_SIGNALS, check_bytes, check_signals
from tvgl.data.reader.cell_kinds import best_value_field
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.file_bytes import UNPACKED
from tvgl.data.reader.layout.typed_columns import from_records
from tvgl.data.reader.overrides import Overrides, Reading, pick
from tvgl.data.wording import listed
from tvgl.errors import InputError


def read_parquet(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError:
        raise InputError(
            "Reading Parquet needs pyarrow, the extra tvgl[parquet]. Run `pip install pyarrow`."
        ) from None
    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(content))
        _check_size(file.metadata)
        schema = file.schema_arrow
        nested = [field.name for field in schema if pyarrow.types.is_nested(field.type)]
        flat = [name for name in schema.names if name not in nested]
        # As dictionaries, a long string repeated a million times is held once.
        file = pyarrow.parquet.ParquetFile(io.BytesIO(content), read_dictionary=flat)
        frame = file.read(flat, use_threads=False, use_pandas_metadata=True).to_pandas()
    except InputError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, KeyError, TypeError):
        raise InputError("The Parquet file is damaged or cut short. Export it again.") from None
    if nested:
        reading.notes.append(f"Left out columns of lists or records: {listed(nested)}.")
    frame.attrs = {}
    if isinstance(frame.columns, pd.MultiIndex):
        frame = _one_level(frame, asked.value, reading)
    if not isinstance(frame.index, pd.RangeIndex) or frame.index.name:
        frame = frame.reset_index(allow_duplicates=True)
    return from_records(frame, asked.decimal, reading)


def _check_size(metadata: Any) -> None:
    if metadata.num_columns > 8 * MAX_SIGNALS:
        check_signals(metadata.num_columns)
    size = 0
    for number in range(metadata.num_row_groups):
        group = metadata.row_group(number)
        for position in range(group.num_columns):
            chunk, column = group.column(position), metadata.schema.column(position)
            # A run of equal values is stored in a few bytes, but not read into a few.
            size += max(
                chunk.total_uncompressed_size, chunk.num_values * max(8, column.length or 0)
            )
            check_bytes(size, UNPACKED)


def _one_level(frame: pd.DataFrame, value: str | None, reading: Reading) -> pd.DataFrame:
    """One price field of each ticker, as yfinance's frames need; else the levels joined."""
    for level in range(frame.columns.nlevels):
        choices = [str(name) for name in frame.columns.unique(level)]
        if frame.columns.nlevels == 2 and (usual := best_value_field(choices)):
            chosen = pick(value, choices, "value field") if value else usual
            reading.found |= {"value": chosen, "values": choices}
            reading.notes.append(f"The header has two levels; the signal is {chosen}.")
            return frame.xs(chosen, axis=1, level=level)
    return frame.set_axis([" ".join(map(str, name)) for name in frame.columns], axis=1)
