"""How a table and its times are stored in an archive."""

import json
from contextlib import suppress
from datetime import UTC, timedelta, timezone, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from tvgl.data.limits import MAX_SIGNALS
from tvgl.errors import InputError
from tvgl.io.archive import Contents, Reader, require, texts, typed

_UNITS = ("s", "ms", "us", "ns")


def write_table(contents: Contents, table: pd.DataFrame) -> None:
    contents.add("table/values", table.to_numpy(dtype=float))
    contents.manifest["table"] = {
        "columns": [str(name) for name in table.columns],
        "columns_name": _name(table.columns),
        "index": write_index(contents, "table/index", table.index),
        "attrs": _json_part(table.attrs),
    }


def read_table(reader: Reader) -> pd.DataFrame:
    stored = reader.manifest["table"]
    columns = texts(stored["columns"])
    require(0 < len(set(columns)) == len(columns) <= MAX_SIGNALS)
    index = read_index(reader, "table/index", stored["index"])
    values = reader.array("table/values", (len(index), len(columns)))
    require(not np.isinf(values).any())
    names = pd.Index(columns, name=typed(stored["columns_name"], str, type(None)))
    table = pd.DataFrame(values, index=index, columns=names, copy=False)
    table.attrs = _checked_attrs(stored["attrs"])
    return table


def write_index(contents: Contents, name: str, index: pd.Index) -> dict[str, Any]:
    """Adds the values to `contents`, and returns their description for the manifest."""
    stored: dict[str, Any] = {"name": _name(index)}
    if isinstance(index, pd.DatetimeIndex):
        contents.add(name, index.asi8, "<i8")
        clock = {"unit": index.unit, "zone": _zone_name(index.tz), "freq": index.freqstr}
        return stored | {"kind": "dates"} | clock
    whole = index.dtype.kind in "iu"
    contents.add(name, index, "<i8" if whole else "<f8")
    return stored | {"kind": "rows" if whole else "seconds"}


def read_index(reader: Reader, name: str, stored: Any, length: int | None = None) -> pd.Index:
    kind = stored["kind"]
    values = reader.array(name, (length,), {"dates": "<i8", "rows": "<i8", "seconds": "<f8"}[kind])
    require(np.isfinite(values).all())
    if kind == "dates":
        require(stored["unit"] in _UNITS)
        index = pd.DatetimeIndex(values.view(f"<M8[{stored['unit']}]"))
        if stored["zone"] is not None:
            index = index.tz_localize("UTC").tz_convert(_zone(stored["zone"]))
        require(index[0].year >= 1 and index[-1].year <= 9999)
        # Only a hint: pandas renames its frequencies, and a custom calendar has no name.
        with suppress(ValueError, OverflowError):
            index.freq = typed(stored["freq"], str, type(None))
    else:
        index = pd.Index(values)
    require(len(index) and index.is_monotonic_increasing and not index.hasnans)
    return index.rename(typed(stored["name"], str, type(None)))


def _name(index: pd.Index) -> str | None:
    return None if index.name is None else str(index.name)


def _zone_name(zone: tzinfo | None) -> str | float | None:
    """An IANA name, or a fixed offset in seconds."""
    if zone is None:
        return None
    # zoneinfo, pytz and dateutil each keep the name in a place of their own.
    for attribute in ("key", "zone", "_filename"):
        if isinstance(name := getattr(zone, attribute, None), str):
            name = name.replace("\\", "/").rpartition("zoneinfo/")[2]
            try:
                return ZoneInfo(name).key
            except (KeyError, ValueError, OSError):
                continue
    if (offset := zone.utcoffset(None)) is not None:
        return offset.total_seconds()
    raise InputError(
        f"The time zone {zone} has no name to be saved under. "
        'Give the table a named one, as in table.tz_convert("Europe/London").'
    )


def _zone(stored: Any) -> str | tzinfo:
    if isinstance(stored, str):
        return ZoneInfo(stored).key  # pandas alone would take a path as well.
    return timezone(timedelta(seconds=typed(stored, int, float))) if stored else UTC


def _json_part(attrs: dict) -> dict[str, Any]:
    """The attrs that can be read back. Others are the caller's own, and no part of an analysis."""
    kept: dict[str, Any] = {}
    for name, value in attrs.items():
        try:
            text = json.dumps({name: value}, allow_nan=False, default=np.generic.item)
            kept |= _checked_attrs(json.loads(text))
        except (TypeError, ValueError, AttributeError):
            continue
    return kept


def _checked_attrs(attrs: Any) -> dict[str, Any]:
    """The attrs that TVGL itself reads must have the types it expects."""
    texts(typed(attrs, dict).get("notes", []))
    typed(attrs.get("title", ""), str)
    typed(attrs.get("defaults", {}), dict)
    for name in ("groups", "labels"):
        texts(list(typed(attrs.get(name, {}), dict).values()))
    return attrs
