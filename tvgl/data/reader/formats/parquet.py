"""Parquet files, through the optional pyarrow."""

import io
from typing import Any

import pyarrow.parquet

from tvgl.data.limits import UNPACKED, check_bytes, check_columns
from tvgl.data.reader.channel_list import unwanted_columns
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.layout.typed_columns import from_frame
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.wording import noted
from tvgl.errors import InputError


def read(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    try:
        file = pyarrow.parquet.ParquetFile(io.BytesIO(content))
        check_columns(file.metadata.num_columns)
        schema = file.schema_arrow
        nested = [field.name for field in schema if pyarrow.types.is_nested(field.type)]
        passed_over = unwanted_columns(schema.names, asked, reading).union(nested)
        flat = [name for name in schema.names if name not in passed_over]
        _check_size(file.metadata)
        # As dictionaries, a long string repeated a million times is held once.
        file = pyarrow.parquet.ParquetFile(io.BytesIO(content), read_dictionary=flat)
        frame = file.read(flat, use_threads=False, use_pandas_metadata=True).to_pandas()
    except InputError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, KeyError, TypeError):
        raise InputError("The Parquet file is damaged or cut short. Export it again.") from None
    reading.notes += noted("Left out columns of lists or records: {}.", nested)
    return from_frame(frame, asked, reading)


def _check_size(metadata: Any) -> None:
    size = 0
    for number in range(metadata.num_row_groups):
        group = metadata.row_group(number)
        for position in range(group.num_columns):
            chunk, column = group.column(position), metadata.schema.column(position)
            # A run of equal values is stored in a few bytes, but not read into a few.
            as_values = chunk.num_values * max(8, column.length or 0)
            size += max(chunk.total_uncompressed_size, as_values)
            check_bytes(size, UNPACKED)
