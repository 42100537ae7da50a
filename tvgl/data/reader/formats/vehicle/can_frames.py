"""CAN frames to signals, by a DBC and through cantools. Only the chosen signals are decoded."""

from array import array
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.reader.channel_list import Channel
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.formats.vehicle.logs import choose, log_columns
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.table import unique_names
from tvgl.data.wording import counted, listed, shortened
from tvgl.errors import InputError

Key = tuple[str, int, bool]  # the bus, the identifier, and whether that is an extended one


class Frames:
    """For each identifier its distinct payloads, since most repeat, and which came when."""

    def __init__(self) -> None:
        self.by_key: dict[Key, tuple[array[float], array[int], dict[bytes, int]]] = {}

    def add(self, key: Key, time: float, data: Any) -> None:
        if key not in self.by_key:
            self.by_key[key] = array("d"), array("i"), {}
        times, numbers, payloads = self.by_key[key]
        times.append(time)
        numbers.append(payloads.setdefault(bytes(data), len(payloads)))


def require_dbc(asked: Overrides) -> None:
    if not asked.dbc:
        raise InputError(
            "The file is a CAN log of raw frames, which only a DBC database turns into signals. "
            "Give one with dbc= or --dbc, or drop it on the Data page beside the log."
        )


def decode(frames: Frames, asked: Overrides, reading: Reading, began: float = 0.0) -> Columns:
    messages = _messages(frames, asked)
    counts = {key: len(times) for key, (times, *_) in frames.by_key.items()}
    if not messages:
        seen = listed((f"{number:X}" for _, number, _ in sorted(counts)), 8)
        raise InputError(
            "The DBC describes none of the frames in the CAN log, whose identifiers are: "
            f"{seen or 'none'}. Give the DBC of this bus."
        )
    signals = [(key, signal) for key, message in messages.items() for signal in message.signals]
    names = _names(signals, messages)
    offered = [
        Channel(n, s.unit or "", counts[key]) for n, (key, s) in zip(names, signals, strict=True)
    ]
    reading.notes.append(
        f"Decoded a CAN log of {counted(sum(counts.values()), 'frame')} by its DBC."
    )
    chosen = choose(offered, asked, reading)
    wanted: dict[Key, dict[str, str]] = {}
    for name, (key, signal) in zip(names, signals, strict=True):
        if name in chosen:
            wanted.setdefault(key, {})[signal.name] = name
    if unknown := sorted(counts.keys() - messages.keys()):
        reading.notes.append(
            f"Left out {counted(sum(counts[key] for key in unknown), 'frame')} that the DBC does "
            f"not describe: identifiers {listed(f'{number:X}' for _, number, _ in unknown)}."
        )
    parts, faults = [], 0
    for key, own in wanted.items():
        times, numbers, payloads = frames.by_key[key]
        values, bad = _values(messages[key], list(payloads), list(own))
        faults += int(bad[numbers].sum())
        parts.append(pd.DataFrame(values[numbers], np.array(times), list(own.values())))
    if faults:
        reading.notes.append(
            f"Could not decode all of {counted(faults, 'frame')}, too short or unknown to the DBC."
        )
    first = min(min(frames.by_key[key][0]) for key in messages)
    if first > 3e8:  # since 1970
        began, parts = first, [part.set_axis(part.index - first) for part in parts]
    return log_columns(
        [part.set_axis(part.index.round(6)) for part in parts], offered, began, reading
    )


def _messages(frames: Frames, asked: Overrides) -> dict[Key, Any]:
    """What the databases say of each identifier in the log."""
    import cantools

    described: list[Any] = []
    for text in asked.dbc:
        try:
            described += cantools.database.load_string(text, "dbc", strict=False).messages  # type: ignore[union-attr]
        except (cantools.database.Error, cantools.database.UnsupportedDatabaseFormatError) as error:
            raise InputError(
                f"The DBC cannot be read ({shortened(error)}). Export it again."
            ) from None
    by_id = {(m.frame_id, m.is_extended_frame): m for m in described}
    by_group = {_parameter_group(m.frame_id): m for m in described if m.protocol == "j1939"}
    found = {}
    for key in sorted(frames.by_key):
        _, number, extended = key
        if message := by_id.get((number, extended)) or (
            extended and by_group.get(_parameter_group(number))
        ):
            found[key] = message
    return found


def _parameter_group(identifier: int) -> int:
    """J1939 names a message by this, whatever its priority, sender and receiver."""
    group = identifier >> 8 & 0x3FFFF
    return group if group >> 8 & 0xFF >= 240 else group & 0x3FF00


def _names(signals: list[tuple[Key, Any]], messages: dict[Key, Any]) -> list[str]:
    """A signal's own name, with its message and then its bus where it must be."""
    names = [signal.name for _, signal in signals]
    for longer in (
        lambda key, name: f"{messages[key].name}.{name}",
        lambda key, name: f"{name} (bus {key[0]}, {key[1]:X})",
    ):
        uses = Counter(names)
        names = [
            longer(key, n) if uses[n] > 1 else n for n, (key, _) in zip(names, signals, strict=True)
        ]
    return unique_names(names)


def _values(message: Any, payloads: list[bytes], names: list[str]) -> tuple[np.ndarray, np.ndarray]:
    from cantools.database import DecodeError

    values, bad = np.full((len(payloads), len(names)), np.nan), np.zeros(len(payloads), bool)
    for row, payload in enumerate(payloads):
        try:
            decoded = message.decode(payload, decode_choices=False, allow_truncated=True)
            values[row] = [decoded.get(name, np.nan) for name in names]
            bad[row] = len(payload) < message.length and np.isnan(values[row]).any()
        except DecodeError:
            bad[row] = True
    return values, bad
