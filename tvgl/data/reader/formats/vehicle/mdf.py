"""ASAM MDF 2, 3 and 4, through asammdf: measured channels, or raw CAN frames for a DBC."""

import io
import re
import struct
from collections import defaultdict
from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.limits import UNPACKED, check_bytes, check_inflated
from tvgl.data.reader.channel_list import Channel
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.formats.vehicle.can_frames import Frames, decode, require_dbc
from tvgl.data.reader.formats.vehicle.logs import (
    NO_VALUE,
    choose,
    grouped_names,
    log_columns,
    note_start,
)
from tvgl.data.reader.names import clean_name
from tvgl.data.reader.overrides import ANY_BUS, Database, Overrides, Reading
from tvgl.data.wording import listed, noted
from tvgl.errors import InputError

DAMAGED = "The MDF file is damaged or cut short. Export it again."
INVALID = "Samples flagged invalid, or standing for a text, are missing: {}."
# Flags: of a group that holds bus events alone, and of a channel.
PLAIN_BUS_EVENT, BUS_EVENT, ALL_INVALID = 4, 1024, 1
# Not every writer sets them, but the standard fixes these names.
BUS_RECORD = re.compile(r"(CAN_(Data|Remote|Error)|LIN_|FLX_|ETH_)Frame(\.|$)")
TO_TEXT = {"4": (7, 8), "3": (11, 12), "2": (11, 12)}  # kinds of conversion, by version
FRAME = "CAN_DataFrame"
# Blocks whose first link leads to the next of their kind.
CHAINED = {b"##DG", b"##CG", b"##CN", b"##DL", b"##LD", b"##FH", b"##AT", b"##EV", b"##SR"}
Place = tuple[int, int]  # of a channel: its group's number, and its own


def read(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    (_check_blocks if content[8:9] == b"4" else _check_old_blocks)(content)
    asammdf, file = import_module("asammdf"), io.BytesIO(content)
    with asammdf.MDF(file, process_bus_logging=False, use_display_names=False) as mdf:
        records = (group.channel_group for group in mdf.groups if group.channels)
        check_bytes(sum(each.cycles_nr * each.samples_byte_nr for each in records), UNPACKED)
        groups = {n: g for n, g in enumerate(mdf.groups) if g.channel_group.cycles_nr}
        raw = [n for n, g in groups.items() if any(c.name == f"{FRAME}.ID" for c in g.channels)]
        places = [
            (n, place)
            for n, group in groups.items()
            for place, channel in enumerate(group.channels)
            if place != mdf.masters_db.get(n)
            and not getattr(group.channel_group, "flags", 0) & PLAIN_BUS_EVENT
            and not (getattr(channel, "flags", 0) & BUS_EVENT or BUS_RECORD.match(channel.name))
        ]
        if raw and (asked.dbc or not places):
            asked = replace(asked, dbc=asked.dbc or _embedded_dbcs(mdf))
            require_dbc(asked)
            if places:
                reading.notes.append("Left out the measured channels; give no DBC to read those.")
            return decode(_frames(mdf, raw), asked, reading)
        if not places:
            raise InputError(
                "The MDF file holds no signals: it is empty or cut short. Export it again."
            )
        frames = " Its raw CAN frames need a DBC, and are left out." if raw else ""
        reading.notes.append(f"An MDF {mdf.version} file.{frames}")
        return _measured(mdf, places, asked, reading)


def _start(header: Any) -> tuple[float, float | None]:
    if hasattr(header, "time_flags"):
        offset = header.start_time.utcoffset()
        zone = None if offset is None else offset.total_seconds()
        return header.abs_time / 1e9 + (zone or 0), zone
    # Versions 2 and 3 write the local clock, to which asammdf would give this machine's zone.
    written = (header.date + header.time).decode(errors="replace")
    clock = pd.to_datetime(written, format="%d:%m:%Y%H:%M:%S", errors="coerce")
    fraction = getattr(header, "abs_time", 0) % 10**9 / 1e9
    return 0.0 if pd.isna(clock) else clock.timestamp() + fraction, None


def _check_blocks(content: bytes) -> None:
    """Follow every link: none may lead outside the file or round in a circle."""
    seen, waiting, packed, following = set(), [64], [], {}
    finished = content.startswith(b"MDF")
    while waiting:
        if (place := waiting.pop()) in seen:
            continue
        seen.add(place)
        if place + 24 > len(content):
            raise InputError(DAMAGED)
        kind, size, count = struct.unpack_from("<4s4xQQ", content, place)
        # A logger that was switched off has not written the length of its last data.
        open_ended = not finished and kind == b"##DT"
        if kind[:2] != b"##" or not (open_ended or 24 + 8 * count <= size <= len(content) - place):
            raise InputError(DAMAGED)
        links = struct.unpack_from(f"<{0 if open_ended else count}Q", content, place + 24)
        waiting += filter(None, links)
        if kind in CHAINED and links and links[0]:
            following[place] = links[0]
        if kind == b"##DZ":
            packed.append(memoryview(content)[place + 48 : place + size])
    for place in list(following):
        chain = set()
        while place in following:
            chain.add(place)
            if (place := following.pop(place)) in chain:
                raise InputError(DAMAGED)
    check_inflated(packed)


def _check_old_blocks(content: bytes) -> None:
    """The same for versions 2 and 3, whose groups and channels form a tree."""
    order = ">" if content[24:26].strip(b"\0") else "<"
    seen, waiting = set(), [64]
    while waiting:
        if (place := waiting.pop()) in seen or place + 12 > len(content):
            raise InputError(DAMAGED)
        seen.add(place)
        kind, following, below = struct.unpack_from(f"{order}2s2xII", content, place)
        if kind not in (b"HD", b"DG", b"CG", b"CN"):
            raise InputError(DAMAGED)
        waiting += filter(None, [following, below if kind in (b"DG", b"CG") else 0])


def _measured(mdf: Any, places: list[Place], asked: Overrides, reading: Reading) -> Columns:
    # ETAS writes the device after a backslash.
    plain = [clean_name(mdf.groups[g].channels[c].name.partition("\\")[0]) for g, c in places]
    titles = [clean_name(getattr(group.channel_group, "acq_name", "")) for group in mdf.groups]
    names = grouped_names(plain, [titles[group] or f"group {group}" for group, _ in places])
    offered = []
    for name, (group, place) in zip(names, places, strict=True):
        channel = mdf.groups[group].channels[place]
        unit = clean_name(channel.unit or getattr(channel.conversion, "unit", "") or "")
        offered.append(Channel(name, unit, mdf.groups[group].channel_group.cycles_nr))
    chosen, wanted = choose(offered, asked, reading), defaultdict[int, dict[str, int]](dict)
    for name, (group, place) in zip(names, places, strict=True):
        if name in chosen:
            wanted[group][name] = place
    parts, others, invalid = [], [], {}
    for group, own in wanted.items():
        signals = mdf.select([(None, group, c) for c in own.values()], raw=True, copy_master=False)
        times, channels, columns = signals[0].timestamps, mdf.groups[group].channels, {}
        if len(times) < mdf.groups[group].channel_group.cycles_nr:
            raise InputError(DAMAGED)
        # A group may run over angle or distance.
        master = mdf.masters_db.get(group)
        timed = master is None or getattr(channels[master], "sync_type", 1) <= 1
        for (name, place), signal in zip(own.items(), signals, strict=True):
            values = _numbers(signal)
            if values.ndim != 1 or values.dtype.kind not in "fiub" or not timed:
                others.append(name)
                continue
            bad = np.full(len(times), bool(getattr(channels[place], "flags", 0) & ALL_INVALID))
            if signal.invalidation_bits is not None:
                bad |= np.asarray(signal.invalidation_bits)
            if getattr(signal.conversion, "conversion_type", 0) in TO_TEXT[mdf.version[0]]:
                bad |= _stand_for_text(signal)
            columns[name], invalid[name] = np.where(bad, np.nan, values.astype(float)), bad.sum()
        if columns:
            parts.append(pd.DataFrame(columns, np.round(times.astype(float), 9), copy=False))
    if not parts:
        raise InputError(f"No channel is a number over time: {listed(others)}. Choose others.")
    reading.notes += noted("Left out channels that are not a number over time: {}.", others)
    reading.notes += noted(INVALID, invalid)
    note_start(*_start(mdf.header), reading)
    return log_columns(parts, offered, reading)


def _numbers(signal: Any) -> np.ndarray:
    """Of raw samples, which in a virtual channel count the records. Named values stay numbers."""
    if not signal.conversion:
        return signal.samples
    return signal.conversion.convert(signal.samples, ignore_value2text_conversions=True)


def _stand_for_text(signal: Any) -> np.ndarray:
    """In a measurement every text is no reading. In a state, only a last one such as SNA is."""
    seen = np.unique(signal.samples)
    meanings = zip(seen, signal.conversion.convert(seen, as_object=True), strict=True)
    texts = {n: m.decode(errors="replace") for n, m in meanings if isinstance(m, bytes) and m}
    if len(seen) > 2 * len(texts):
        return np.isin(signal.samples, list(texts))
    no_state = seen[-1] > 1 and bool(NO_VALUE.search(texts.get(seen[-1], "")))
    return (signal.samples == seen[-1]) & no_state


def _frames(mdf: Any, groups: list[int]) -> Frames:
    frames = Frames(*_start(mdf.header))
    for group in groups:
        present = {channel.name for channel in mdf.groups[group].channels}
        ids = mdf.get(f"{FRAME}.ID", group)
        data = mdf.get(f"{FRAME}.DataBytes", group).samples
        buses, extended, lengths = (
            _numbers(mdf.get(name, group, raw=True)).astype(int).tolist()
            if name in present
            else [absent] * len(data)
            for field, absent in (("BusChannel", 1), ("IDE", 0), ("DataLength", 64))
            for name in [f"{FRAME}.{field}"]
        )
        times, numbers = ids.timestamps.tolist(), ids.samples.tolist()
        rows = zip(times, numbers, buses, extended, lengths, data, strict=True)
        for time, number, bus, long, length, payload in rows:
            # Some writers mark an extended identifier by its highest bit.
            key = str(bus), number & 0x1FFFFFFF, bool(long) or number > 0x7FF
            frames.add(key, time, payload.tobytes()[:length])
    return frames


def _embedded_dbcs(mdf: Any) -> list[Database]:
    """An attachment that only names a file elsewhere is never opened."""
    embedded = [a for a in mdf.attachments if a.flags & 1 and a.file_name.lower().endswith(".dbc")]
    return [(a.file_name, a.extract().decode("cp1252", "replace"), ANY_BUS) for a in embedded]
