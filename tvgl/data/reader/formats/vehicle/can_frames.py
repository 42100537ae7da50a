"""CAN frames to signals, by a DBC. Only the chosen signals are decoded."""

from array import array
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.reader.channel_list import Channel
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.formats.vehicle.can_signals import are_codes, out_of_range, raw_values
from tvgl.data.reader.formats.vehicle.databases import Key, messages_of
from tvgl.data.reader.formats.vehicle.logs import choose, grouped_names, log_columns, note_start
from tvgl.data.reader.names import told_apart
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.wording import counted, listed, noted
from tvgl.errors import InputError

CODED = 'Codes for "error" or "not available" count as missing: {}.'
OUTSIDE = "Values outside their DBC's range were kept; check that it is the right DBC: {}."
SHORT = "Some frames are too short to hold these signals: {}."


class Frames:
    """For each identifier its distinct payloads, since most repeat, and which came when."""

    def __init__(self, began: float, zone: float | None) -> None:
        self.by_key: dict[Key, tuple[array[float], array[int], dict[bytes, int]]] = {}
        self.labels: dict[str, str] = {}  # of buses that signals' names number otherwise
        self.began, self.zone = began, zone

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


def decode(frames: Frames, asked: Overrides, reading: Reading) -> Columns:
    messages = messages_of(frames.by_key, asked, reading)
    counts = {key: len(times) for key, (times, *_) in frames.by_key.items()}
    if not messages:
        seen = listed((f"{number:X}" for _, number, _ in sorted(counts)), 8)
        raise InputError(
            "The DBC describes none of the frames in the CAN log, whose identifiers are: "
            f"{seen or 'none'}. Give the DBC of this bus."
        )
    signals = [(key, signal) for key, message in messages.items() for signal in message.signals]
    named = dict(zip(_names(signals, messages, frames.labels), signals, strict=True))
    offered = [Channel(name, s.unit or "", counts[key]) for name, (key, s) in named.items()]
    reading.notes += noted("Decoded a CAN log of {} by its DBC.", sum(counts.values()), "frame")
    chosen = choose(offered, asked, reading)
    wanted: dict[Key, dict[str, Any]] = {}
    for name, (key, signal) in named.items():
        if name in chosen:
            wanted.setdefault(key, {})[name] = signal
    if unknown := sorted(counts.keys() - messages.keys()):
        reading.notes.append(
            f"Left out {counted(sum(counts[key] for key in unknown), 'frame')} that the DBC does "
            f"not describe: identifiers {listed(f'{number:X}' for _, number, _ in unknown)}."
        )
    parts, faults = [], {note: Counter[str]() for note in (CODED, OUTSIDE, SHORT)}
    first = min(min(frames.by_key[key][0]) for key in messages)
    origin = first if first > 3e8 else 0.0  # since 1970
    for key, own in wanted.items():
        times, numbers, payloads = frames.by_key[key]
        lengths, repeats = np.array(list(map(len, payloads))), np.bincount(numbers)
        data = np.array(list(payloads), dtype="S").view(np.uint8).reshape(len(payloads), -1)
        columns = {}
        for name, signal in own.items():
            short = (lengths < messages[key].length) & (not signal.multiplexer_ids)
            raw = raw_values(messages[key], signal, data, lengths)
            faults[SHORT][name] = repeats[np.isnan(raw) & short].sum()
            coded = are_codes(messages[key], signal, raw) & (asked.missing != [])
            raw[coded], faults[CODED][name] = np.nan, repeats[coded].sum()
            faults[OUTSIDE][name] = repeats[out_of_range(signal, raw)].sum()
            columns[name] = (raw * signal.scale + signal.offset)[numbers]
        parts.append(pd.DataFrame(columns, np.round(np.array(times) - origin, 6), copy=False))
    reading.notes += [note for words, rows in faults.items() for note in noted(words, rows)]
    note_start(origin or frames.began, frames.zone, reading)
    return log_columns(parts, offered, reading)


def _names(
    signals: list[tuple[Key, Any]], messages: dict[Key, Any], labels: dict[str, str]
) -> list[str]:
    """A signal's own name, with its message and then its bus where it must be."""
    names = [signal.name for _, signal in signals]
    names = told_apart(names, (f"{messages[key].name}.{signal.name}" for key, signal in signals))
    buses = [f"bus {labels.get(bus, bus)}, {number:X}" for (bus, number, _), _ in signals]
    return grouped_names(names, buses)
