"""How a table and its times are stored in an archive."""

import json
from contextlib import suppress
from datetime import UTC, timedelta, timezone, tzinfo
from typing import Any, Literal, NotRequired, TypedDict
from zoneinfo import ZoneInfo

import msgspec
import numpy as np
import pandas as pd

from tvgl.data.limits import MAX_SIGNALS
from tvgl.errors import InputError
from tvgl.io.archive import Contents, Finite, Reader, damage, require


class StoredIndex(msgspec.Struct):
    name: str | None
    kind: Literal["rows", "seconds", "dates"]
    unit: Literal["s", "ms", "us", "ns"] | None = None
    zone: str | Finite | None = None
    freq: str | None = None


class _Table(msgspec.Struct):
    columns: list[str]
    columns_name: str | None
    index: StoredIndex
    attrs: dict[str, Any]


class _Mark(TypedDict):
    time: Finite | str
    end: NotRequired[Finite | str]
    label: str


class _Run(TypedDict):
    name: str
    start: float
    shift: float


class _Attrs(TypedDict, total=False):
    """The attrs that TVGL itself reads must have the types that it expects."""

    notes: list[str]
    title: str
    defaults: dict[str, Any]
    groups: dict[str, str]
    labels: dict[str, str]
    units: dict[str, str]
    runs: list[_Run]
    marks: list[_Mark]
    view: str


def write_table(contents: Contents, table: pd.DataFrame) -> None:
    contents.add("table/values", table.to_numpy(dtype=float))
    index = write_index(contents, "table/index", table.index)
    columns, attrs = [str(name) for name in table.columns], _json_part(table.attrs)
    contents.manifest["table"] = _Table(columns, _name(table.columns), index, attrs)


def read_table(reader: Reader) -> pd.DataFrame:
    stored = reader.entry("table", _Table)
    require(0 < len(set(stored.columns)) == len(stored.columns) <= MAX_SIGNALS)
    require(_json_part(stored.attrs).keys() == stored.attrs.keys())
    index = read_index(reader, "table/index", stored.index)
    values = reader.array("table/values", (len(index), len(stored.columns)), finite=False)
    require(not np.isinf(values).any())
    with damage(UnicodeError):
        names = pd.Index(stored.columns, name=stored.columns_name)
    table = pd.DataFrame(values, index=index, columns=names, copy=False)
    table.attrs = stored.attrs
    return table


def write_index(contents: Contents, name: str, index: pd.Index) -> StoredIndex:
    """Adds the values to `contents`, and returns their description for the manifest."""
    if isinstance(index, pd.DatetimeIndex):
        contents.add(name, index.asi8, "<i8")
        return StoredIndex(_name(index), "dates", index.unit, _zone_name(index.tz), index.freqstr)
    whole = index.dtype.kind in "iu"
    contents.add(name, index, "<i8" if whole else "<f8")
    return StoredIndex(_name(index), "rows" if whole else "seconds")


def read_index(
    reader: Reader, name: str, stored: StoredIndex, length: int | None = None
) -> pd.Index:
    values = reader.array(name, (length,), "<f8" if stored.kind == "seconds" else "<i8")
    require(len(values))
    index = pd.Index(values, name=stored.name)
    if stored.kind == "dates":
        require(stored.unit)
        index = pd.DatetimeIndex(values.view(f"<M8[{stored.unit}]"), name=stored.name)
        with damage(KeyError, ValueError, OverflowError, OSError, NotImplementedError):
            if stored.zone is not None:
                index = index.tz_localize("UTC").tz_convert(_zone(stored.zone))
            require(index[0].year >= 1 and index[-1].year <= 9999)
        # Only a hint: pandas renames its frequencies, and a custom calendar has no name.
        with suppress(ValueError, OverflowError):
            index.freq = stored.freq
    require(index.is_monotonic_increasing and not index.hasnans)
    return index


def require_comparable(times: pd.Index, table: pd.DataFrame) -> None:
    """Findings are placed among the slices and the rows, so their kinds of time must compare."""
    with damage(TypeError):
        np.less(table.index[:1], times[:1])


def _name(index: pd.Index) -> str | None:
    return None if index.name is None else str(index.name)


def _zone_name(zone: tzinfo | None) -> str | float | None:
    """An IANA name, or a fixed offset in seconds."""
    if zone is None:
        return None
    # zoneinfo, pytz and dateutil each keep the name in a place of their own.
    for attribute in ("key", "zone", "_filename"):
        if isinstance(name := getattr(zone, attribute, None), str):
            with suppress(KeyError, ValueError, OSError):
                return ZoneInfo(name.replace("\\", "/").rpartition("zoneinfo/")[2]).key
    if (offset := zone.utcoffset(None)) is not None:
        return offset.total_seconds()
    raise InputError(
        f"The time zone {zone} has no name to be saved under. "
        'Give the table a named one, as in table.tz_convert("Europe/London").'
    )


def _zone(stored: str | float) -> str | tzinfo:
    if isinstance(stored, str):
        return ZoneInfo(stored).key  # pandas alone would take a path as well.
    return timezone(timedelta(seconds=stored)) if stored else UTC


def _json_part(attrs: dict) -> dict[str, Any]:
    """The attrs that can be read back. Others are the caller's own, and no part of an analysis."""
    kept: dict[str, Any] = {}
    for name, value in attrs.items():
        with suppress(TypeError, ValueError, AttributeError, msgspec.ValidationError):
            entry = json.loads(json.dumps({name: value}, allow_nan=False, default=np.generic.item))
            msgspec.convert(entry, _Attrs)
            kept |= entry
    return kept
