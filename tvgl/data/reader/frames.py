"""A table in memory reads like a file: pandas, NumPy, polars, Arrow, xarray, or a dict of series.

The other packages are known by what their objects can do, and never imported.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.limits import check_signals
from tvgl.data.local_dates import on_local_dates
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.files.combine import Part, combine
from tvgl.data.reader.layout.assemble import assemble
from tvgl.data.reader.layout.sense import AbsurdTime
from tvgl.data.reader.layout.typed_columns import from_frame
from tvgl.data.reader.names import names_time
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.table import real_array
from tvgl.errors import InputError


def as_table(data: Any, asked: Overrides | None = None) -> pd.DataFrame:
    """The data as a table, which is itself if it is one. The input is left as it was."""
    attrs = dict(data.attrs) if isinstance(data, pd.DataFrame) else {}
    reading = Reading(list(attrs.get("notes", [])))
    if asked is None and "notes" in attrs and _is_table(data):
        table = on_local_dates(data, reading.notes).copy(deep=False)
        table.attrs = attrs | {"notes": reading.notes}
        return table
    # Where the reader has been before, the values that it left are no missing codes.
    asked = asked or Overrides(missing=[] if "notes" in attrs else None)
    with np.errstate(over="ignore", invalid="ignore"):
        try:
            table = assemble(_columns(data, asked, first := Reading()), asked, first)
        except AbsurdTime:  # in a frame, such a column is one more signal
            asked = replace(asked, time=False)
            table = assemble(_columns(data, asked, first := Reading()), asked, first)
    table.attrs = attrs | table.attrs | {"notes": reading.notes + first.notes}
    return table


def _is_table(frame: pd.DataFrame) -> bool:
    index, names = frame.index, frame.columns
    check_signals(len(names))
    return bool(
        frame.size
        and (isinstance(index, pd.DatetimeIndex) or index.dtype in (np.float64, np.int64))
        and index.is_monotonic_increasing
        and not index.hasnans
        and names.is_unique
        and names.inferred_type == "string"
        and not set(frame.attrs.get("reading", {}).get("time", [])) & set(names)
        and (frame.dtypes == np.float64).all()
        and not np.isinf(frame.to_numpy()).any()
    )


def _columns(data: Any, asked: Overrides, reading: Reading) -> Columns:
    if isinstance(data, Mapping) and _are_apart(list(data.values())):
        return _from_series(data, asked, reading)
    frame, units = _as_frame(data)
    if frame.empty:
        raise InputError("The table holds no numbers. Give a row a time and a column a signal.")
    frame = frame.copy(deep=False)
    frame.attrs = {}  # pandas copies them at every step
    may_be_time = frame.index.nlevels == 1 and not frame.index.equals(pd.RangeIndex(len(frame)))
    if asked.time_unit and not asked.time and may_be_time:
        frame = frame.reset_index(names="time", allow_duplicates=True)
    time = None if asked.time else _time_of(frame.index)
    if time is not None:
        frame.index = pd.RangeIndex(len(frame))
    columns = from_frame(frame, asked, reading, in_memory=True)
    bare = isinstance(data, np.ndarray | list | tuple) and isinstance(frame.columns, pd.RangeIndex)
    return replace(columns, time=time, units=units, exact=bare)


def _time_of(index: pd.Index) -> pd.Index | None:
    """None if the index is to be judged along with the columns."""
    if isinstance(index, pd.PeriodIndex):
        return index.to_timestamp()
    if isinstance(index, pd.TimedeltaIndex):
        return index.total_seconds()
    if index.dtype.kind in "iuf":
        return index.astype("float64" if index.dtype.kind == "f" or index.hasnans else "int64")
    if index.nlevels == 1:
        with suppress(ValueError, TypeError, OverflowError):
            dates = index if index.dtype.kind == "M" else pd.to_datetime(index, format="ISO8601")
            return pd.DatetimeIndex(dates)
    return None


def _are_apart(values: list[Any]) -> bool:
    """Whether the values of a dict are tables, or series on times of their own."""
    if not values or not all(isinstance(v, pd.Series | pd.DataFrame) for v in values):
        return False
    return any(v.ndim == 2 or not v.index.equals(values[0].index) for v in values)


def _from_series(data: Mapping[Any, Any], asked: Overrides, reading: Reading) -> Columns:
    parts, each = [], replace(asked, value=None, signals=None)
    for name, values in data.items():
        try:
            table = as_table(values.to_frame(str(name)) if values.ndim == 1 else values, each)
        except InputError as error:
            reading.notes.append(f"Left out {name}: {error}")
            continue
        if len(reading.notes) < 20:
            reading.notes += [f"{name}: {note}" for note in table.attrs["notes"]]
        parts.append(Part.of(str(name), table, Reading()))
    if len({part.table.index.dtype.kind == "M" for part in parts}) != 1:
        raise InputError(
            "The series cannot be joined. Give each numbers, and dates to all or none."
        )
    return combine(parts, replace(asked, combine=asked.combine or "join"), reading, "table")


def _as_frame(data: Any) -> tuple[pd.DataFrame, dict[str, str]]:
    """With the units that the data states."""
    if hasattr(data, "collect") and hasattr(data, "lazy"):
        data = data.collect()
    if isinstance(data, pd.DataFrame | pd.Series):
        return pd.DataFrame(data), {}
    if hasattr(data, "dims") and hasattr(data, "coords"):
        return _from_xarray(data)
    if hasattr(data, "get_columns"):  # polars' own conversion needs pyarrow
        data = {series.name: _from_polars(series) for series in data.get_columns()}
    elif hasattr(data, "to_pandas"):
        return pd.DataFrame(data.to_pandas()), {}
    try:
        records = isinstance(data, list) and data and isinstance(data[0], Mapping)
        structured = isinstance(data, np.ndarray) and data.dtype.names
        if isinstance(data, Mapping) or records or structured:
            return pd.DataFrame(data), {}
        array = real_array(data)
    except (TypeError, ValueError):
        raise InputError(
            "The data must be a DataFrame or a 2-D array of real numbers, with columns of one "
            "length. To use a file, pass tvgl.read(path)."
        ) from None
    if array.ndim != 2:
        raise InputError(
            f"The data has shape {array.shape}. Give a 2-D table: "
            "a row an observation and a column a signal."
        )
    return pd.DataFrame(array, copy=False), {}


def _from_polars(series: Any) -> Any:
    values, kind = series.to_numpy(), type(series.dtype).__name__
    if zone := getattr(series.dtype, "time_zone", None):
        return pd.DatetimeIndex(values, tz="UTC").tz_convert(zone)
    if kind in ("Enum", "Categorical"):
        order = series.dtype.categories.to_list() if kind == "Enum" else None
        return pd.Categorical(values, order, ordered=kind == "Enum")
    return values if values.ndim == 1 else list(values)


def _from_xarray(data: Any) -> tuple[pd.DataFrame, dict[str, str]]:
    """Time down the rows, whichever dimension it is, and the others across."""
    arrays = dict(data.data_vars) if hasattr(data, "data_vars") else {data.name or "value": data}
    dims = sorted(data.dims, key=lambda d: (data[d].dtype.kind != "M", not names_time(str(d))))
    time = dims[0] if dims else None
    arrays = {name: array for name, array in arrays.items() if time in array.dims}
    frames, units = {}, dict[str, str]()
    for name, array in arrays.items():
        across = [dim for dim in array.dims if dim != time]
        values = array.transpose(time, *across).to_numpy()
        labels = pd.MultiIndex.from_product([array[dim].to_numpy() for dim in across] or [[""]])
        names = [" ".join(map(str, label)) for label in labels]
        frames[name] = pd.DataFrame(values.reshape(len(values), -1), array.get_index(time), names)
        if unit := array.attrs.get("units"):
            units |= dict.fromkeys([str(name), *names, *(f"{name} {n}" for n in names)], str(unit))
    if not frames:
        return pd.DataFrame(), {}
    frame = pd.concat(frames, axis=1)
    if all(array.ndim == 1 for array in arrays.values()):
        return frame.droplevel(1, axis=1), units
    return frame.droplevel(0, axis=1) if len(frames) == 1 else frame, units
