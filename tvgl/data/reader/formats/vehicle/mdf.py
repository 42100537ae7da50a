"""ASAM MDF 2, 3 and 4, through asammdf: measured channels, or raw CAN frames for a DBC."""

import io
import struct
from collections import Counter, defaultdict
from dataclasses import replace
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.limits import UNPACKED, check_bytes, check_inflated
from tvgl.data.reader.cell_kinds import clean_name
from tvgl.data.reader.channel_list import Channel
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.formats.vehicle.can_frames import Frames, decode, require_dbc
from tvgl.data.reader.formats.vehicle.logs import choose, log_columns
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.table import unique_names
from tvgl.data.wording import listed
from tvgl.errors import InputError

DAMAGED = "The MDF file is damaged or cut short. Export it again."
BUS_RECORDS = ("CAN_", "LIN_", "FLX_", "ETH_")
FRAME = "CAN_DataFrame"
# Blocks whose first link leads to the next of their kind.
CHAINED = {b"##DG", b"##CG", b"##CN", b"##DL", b"##LD", b"##FH", b"##AT", b"##EV", b"##SR"}


def read(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    (_check_blocks if content[8:9] == b"4" else _check_old_blocks)(content)
    with import_module("asammdf").MDF(
        io.BytesIO(content), process_bus_logging=False, use_display_names=False
    ) as mdf:
        groups = {
            n: g for n, g in enumerate(mdf.groups) if g.channel_group.cycles_nr and g.channels
        }
        check_bytes(
            sum(
                g.channel_group.cycles_nr * g.channel_group.samples_byte_nr for g in groups.values()
            ),
            UNPACKED,
        )
        began = mdf.header.start_time.timestamp()
        buses = [
            n
            for n, g in groups.items()
            if any(c.name.startswith(BUS_RECORDS) and "Frame" in c.name for c in g.channels)
        ]
        raw = [n for n in buses if any(c.name == f"{FRAME}.ID" for c in groups[n].channels)]
        places = [
            (group, place)
            for group in groups
            for place in range(len(groups[group].channels))
            if group not in buses and place != mdf.masters_db.get(group)
        ]
        if raw and (asked.dbc or not places):
            asked = replace(asked, dbc=asked.dbc or _embedded_dbcs(mdf))
            require_dbc(asked)
            if places:
                reading.notes.append("Left out the measured channels; give no DBC to read those.")
            return decode(_frames(mdf, raw), asked, reading, began)
        if not places:
            raise InputError(
                "The MDF file holds no signals: it is empty or cut short. Export it again."
            )
        reading.notes.append(
            f"An MDF {mdf.version} file."
            + " Its raw CAN frames need a DBC, and are left out." * bool(raw)
        )
        return _measured(mdf, places, began, asked, reading)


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


def _measured(
    mdf: Any, places: list[tuple[int, int]], began: float, asked: Overrides, reading: Reading
) -> Columns:
    channels = [mdf.groups[group].channels[place] for group, place in places]
    # ETAS writes the device after a backslash.
    plain = [clean_name(channel.name.partition("\\")[0]) for channel in channels]
    uses = Counter(plain)
    names = unique_names(
        name if uses[name] == 1 else f"{name} ({_group_name(mdf, group)})"
        for name, (group, _) in zip(plain, places, strict=True)
    )
    offered = [
        Channel(
            name,
            clean_name(channel.unit or getattr(channel.conversion, "unit", "") or ""),
            mdf.groups[group].channel_group.cycles_nr,
        )
        for name, channel, (group, _) in zip(names, channels, places, strict=True)
    ]
    chosen = choose(offered, asked, reading)
    wanted: dict[int, dict[str, Any]] = defaultdict(dict)
    for name, (group, place) in zip(names, places, strict=True):
        if name in chosen:
            wanted[group][name] = (None, group, place)
    parts, others = [], []
    for group, own in wanted.items():
        # A state that has names for its values keeps its numbers.
        signals = mdf.select(
            list(own.values()), ignore_value2text_conversions=True, copy_master=False
        )
        times = signals[0].timestamps
        if len(times) < mdf.groups[group].channel_group.cycles_nr:
            raise InputError(DAMAGED)
        columns = {}
        for name, signal in zip(own, signals, strict=True):
            if (
                signal.samples.ndim != 1
                or signal.samples.dtype.kind not in "fiub"
                or not _is_timed(mdf, group)
            ):
                others.append(name)
                continue
            columns[name] = signal.samples.astype(float)
            if signal.invalidation_bits is not None:
                columns[name][np.asarray(signal.invalidation_bits)] = np.nan
        if columns:
            parts.append(pd.DataFrame(columns, np.round(times.astype(float), 9), copy=False))
    if not parts:
        raise InputError(f"No channel is a number over time: {listed(others)}. Choose others.")
    if others:
        reading.notes.append(
            f"Left out channels that are not a number over time: {listed(others)}."
        )
    return log_columns(parts, offered, began, reading)


def _is_timed(mdf: Any, group: int) -> bool:
    """A group may run over angle or distance."""
    master = mdf.masters_db.get(group)
    return master is None or getattr(mdf.groups[group].channels[master], "sync_type", 1) <= 1


def _group_name(mdf: Any, group: int) -> str:
    return clean_name(getattr(mdf.groups[group].channel_group, "acq_name", "")) or f"group {group}"


def _frames(mdf: Any, groups: list[int]) -> Frames:
    frames = Frames()
    for group in groups:
        present = {channel.name for channel in mdf.groups[group].channels}
        ids = mdf.get(f"{FRAME}.ID", group)
        data = mdf.get(f"{FRAME}.DataBytes", group).samples
        buses, extended, lengths = (
            mdf.get(name, group, raw=True).samples.tolist()
            if name in present
            else [absent] * len(data)
            for field, absent in (("BusChannel", 1), ("IDE", 0), ("DataLength", 64))
            for name in [f"{FRAME}.{field}"]
        )
        rows = zip(
            ids.timestamps.tolist(),
            ids.samples.tolist(),
            buses,
            extended,
            lengths,
            data,
            strict=True,
        )
        for time, number, bus, long, length, payload in rows:
            # Some writers mark an extended identifier by its highest bit.
            key = str(bus), number & 0x1FFFFFFF, bool(long) or number > 0x7FF
            frames.add(key, time, payload.tobytes()[:length])
    return frames


def _embedded_dbcs(mdf: Any) -> tuple[str, ...]:
    """An attachment that only names a file elsewhere is never opened."""
    embedded = [a for a in mdf.attachments if a.flags & 1 and a.file_name.lower().endswith(".dbc")]
    return tuple(bytes(a.extract()).decode("cp1252", "replace") for a in embedded)
