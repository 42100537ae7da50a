"""One signal out of many payloads at once, as its DBC and J1939 define it."""

import re
from typing import Any

import numpy as np

from tvgl.data.reader.formats.vehicle.logs import NO_VALUE

# These run through every value of their bits, the reserved ones included.
WHOLE_RANGE = re.compile("counter|checksum|crc", re.IGNORECASE)


def raw_values(message: Any, signal: Any, data: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """From (payloads, bytes). NaN where a payload is too short, or multiplexed to other signals."""
    little = signal.byte_order == "little_endian"
    first = signal.start if little else signal.start ^ 7  # big-endian bits run down each byte
    present = 8 * lengths >= first + signal.length
    bits = np.zeros(len(data), np.uint64)
    for step in range(signal.length if present.any() else 0):
        byte, place = divmod(first + step, 8)
        bit = data[:, byte] >> (place if little else 7 - place) & 1
        bits |= bit.astype(np.uint64) << (step if little else signal.length - 1 - step)
    if signal.is_float:
        bits = bits.astype(f"u{signal.length // 8}").view(f"f{signal.length // 8}")
    elif signal.is_signed:
        bits = (bits << 64 - signal.length).view(np.int64) >> 64 - signal.length
    if signal.multiplexer_signal and signal.multiplexer_ids:
        multiplexer = message.get_signal_by_name(signal.multiplexer_signal)
        present &= np.isin(raw_values(message, multiplexer, data, lengths), signal.multiplexer_ids)
    return np.where(present, bits.astype(float), np.nan)


def out_of_range(signal: Any, raw: np.ndarray) -> np.ndarray:
    if signal.minimum is None or signal.maximum is None or signal.minimum >= signal.maximum:
        return np.zeros(len(raw), dtype=bool)
    # A DBC's limits are often rounded.
    values, slack = raw * signal.scale + signal.offset, abs(signal.scale) / 2
    return (values < signal.minimum - slack) | (values > signal.maximum + slack)


def are_codes(message: Any, signal: Any, raw: np.ndarray) -> np.ndarray:
    """Which raw values stand for "error" or "not available"."""
    names, size = signal.choices or {}, signal.length
    measures = bool(signal.unit) or signal.scale != 1
    # Among the names of a state, only the last possible one is no state.
    no_value = [n for n in names if NO_VALUE.search(str(names[n]))]
    codes = np.isin(raw, [n for n in no_value if measures or n == 2**size - 1 > 1])
    codes |= np.isin(raw, list(names)) & out_of_range(signal, raw) & measures
    plain = size > 1 and not (signal.is_signed or signal.is_float)
    if message.protocol != "j1939" or not plain or (size <= 8 and WHOLE_RANGE.search(signal.name)):
        return codes
    if size >= 8:  # J1939-71: above 0xFA in the top byte, and above 0x3FA in ten bits
        return codes | (raw >= (0x3FB if size == 10 else 0xFB << size - 8))
    states = [n for n in names if n not in no_value and "error" not in str(names[n]).lower()]
    return codes | ((raw >= 2**size - 2) & ~np.isin(raw, states))
