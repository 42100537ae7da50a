"""OpenXC traces, and other files of JSON objects: one a line, or in one list."""

import io
import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import orjson
import pandas as pd

from tvgl.data.limits import check_cells, check_columns
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.layout.typed_columns import from_frame
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.wording import noted
from tvgl.errors import InputError

# The older form puts the time stamp before the object: `1332794184.31: {...}`.
RECORD = re.compile(rb"(?:([0-9]+(?:\.[0-9]*)?) *: *)?(\{.*)")
Message = tuple[float, str, float | str]  # of OpenXC: its time, name and value


def read(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    messages: list[Message] = []
    others: list[dict[str, Any]] = []
    damaged = 0
    for record in _records(content):
        if not isinstance(record, dict):
            damaged += 1
        elif message := _message(record):
            messages.append(message)
        else:
            others.append(record)
    if not messages and len(others) < 2:
        raise InputError(
            "The JSON file holds no rows. Give one object a line, such as "
            '{"timestamp": 0.1, "name": "speed", "value": 12}.'
        )
    skipped = damaged + (len(others) if messages else 0)
    reading.notes += noted("Skipped {} with no readable measurement.", skipped, "line")
    if messages:
        return _trace(messages, reading)
    names = {name for record in others for name in record}
    check_columns(len(names))
    check_cells(len(others), len(names))
    flat = [{k: v for k, v in row.items() if not isinstance(v, list | dict)} for row in others]
    return from_frame(pd.DataFrame(flat), asked, reading)


def _records(content: bytes) -> Iterable[Any]:
    if content[:200].lstrip().startswith(b"["):
        with suppress(orjson.JSONDecodeError):
            return orjson.loads(content)
    return (_record(line) for line in io.BytesIO(content) if not line.isspace())


def _record(line: bytes) -> dict[str, Any] | None:
    if match := RECORD.fullmatch(line.strip(b" \t\r\n,[]")):
        with suppress(orjson.JSONDecodeError):
            return orjson.loads(match[2]) | ({"timestamp": float(match[1])} if match[1] else {})
    return None


def _number(value: Any) -> Any:
    """Some loggers put their numbers in quotes."""
    if isinstance(value, str):
        with suppress(ValueError):
            return float(value)
    return value


def _message(record: dict[str, Any]) -> Message | None:
    match _number(record.get("timestamp")), record.get("name"), _number(record.get("value")):
        case (int() | float(), str(), int() | float() | str()) as message:
            return message
    return None


def _trace(messages: list[Message], reading: Reading) -> Columns:
    numeric = [message for message in messages if not isinstance(message[2], str)]
    words = Counter(name for _, name, value in messages if isinstance(value, str))
    reading.notes += noted("Left out values that are words: {}.", words)
    frame = pd.DataFrame(numeric, columns=["timestamp", "name", "value"], dtype=object)
    frame = frame.astype({"timestamp": float, "value": float})
    start = frame["timestamp"].min()
    per_second = 1e3 if 3e11 < start < 5e12 else 1.0
    if 3e8 < start / per_second < 5e9:
        reading.found |= {"began": float(start / per_second), "zone": 0.0}
        began = pd.Timestamp(start / per_second, unit="s")
        reading.notes.append(f"An OpenXC trace; time counts from {began:%Y-%m-%d %H:%M:%S} UTC.")
        frame["timestamp"] = ((frame["timestamp"] - start) / per_second).round(6)
    return Columns(frame, units={"timestamp": "s"})
