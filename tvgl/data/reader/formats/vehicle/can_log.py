"""Logs of CAN frames, through python-can: candump, Vector ASC and BLF, and PEAK TRC."""

import io
import re
import struct
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.limits import check_inflated
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.formats.vehicle.can_frames import Frames, decode, require_dbc
from tvgl.data.reader.formats.vehicle.databases import EXTENDED
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.reader.times.written_dates import parse_times
from tvgl.data.wording import noted
from tvgl.errors import InputError

# What candump prints when it is not asked for a log: `(0.1)  can0  123   [2]  11 22`.
PRINTED = re.compile(
    rb"(?m)^ *(\([\d.]+\)) +(\S+) +(?:[RT]X [-B] [-E] +)?(\w+) +\[(\d+)\]((?: +[0-9A-F]{2})*).*$"
)
LOGGED = re.compile(
    rb"\(\d+\.?\d*\) \S+ [0-9A-Fa-f]{1,8}#(R\d?|(#[0-9A-Fa-f])?([0-9A-Fa-f]{2})*)( [RT])?\s"
)
STAMP = re.compile(rb"(?m)(?:^ *|(?<=^\())\d+\.\d+")
# An ASC line: up to its identifier or name, that, the rest, and the identifier in decimal.
ASC_FRAME = re.compile(rb"(?m)^( *[\d.]+ +\d+ +)([A-Za-z_]\w*)( +[RT]x .*?)(?: ID = (\d+)(x?).*)?$")
TRC_FRAME = re.compile(rb"(?m)^( *\d+\) +\S+ +\d+ +[RT]x +\w+)")
BLF_CONTAINER, ZLIB = 10, 2


def read(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    require_dbc(asked)
    messages, first_bus, zone = _messages(content, asked, reading)
    frames = Frames(_began(content), zone)
    for message in messages:
        if not (message.is_error_frame or message.is_remote_frame):
            bus = str(message.channel + first_bus if first_bus else message.channel)
            frames.labels[bus] = message.channel
            key = bus, message.arbitration_id, message.is_extended_id
            frames.add(key, message.timestamp, message.data)
    return decode(frames, asked, reading)


def _messages(content: bytes, asked: Overrides, reading: Reading) -> tuple[Any, int, float | None]:
    """With what python-can takes off the log's own bus numbers, and the zone if it is known."""
    import can

    if content.startswith(b"LOGG"):
        return can.BLFReader(io.BytesIO(_whole_blf(content, reading))), 1, None
    if content.lstrip().startswith(b";"):
        return can.TRCReader(_text(_plain_trc(content))), 0, None
    if not re.match(rb"(.*\n)?.*(\) +\S+ +\w+#| \[\d+\] )", content):
        return can.ASCReader(_text(_plain_asc(content, asked, reading))), 1, None
    return can.CanutilsLogReader(_text(_plain_candump(content, reading))), 0, 0.0


def _plain_candump(content: bytes, reading: Reading) -> bytes:
    def as_logged(line: re.Match[bytes]) -> bytes:
        flexible = b"#0" if int(line[4]) > 8 else b""
        return b"%b %b %b#%b%b" % (*line.group(1, 2, 3), flexible, line[5].replace(b" ", b""))

    content = PRINTED.sub(as_logged, content)
    lines = [line.strip() + b"\n" for line in io.BytesIO(content) if not line.isspace()]
    kept = list(filter(LOGGED.fullmatch, lines))
    if not (whole := b"".join(kept)):
        raise InputError(
            "The CAN log has no time stamps in seconds. Record it with candump -l, or -t a."
        )
    reading.notes += noted("Skipped {} with no whole frame.", len(lines) - len(kept), "line")
    steps = np.diff([float(stamp) for stamp in STAMP.findall(whole[:20_000])])
    return _added_up(whole, reading) if len(steps) > 8 and np.mean(steps < 0) > 0.25 else whole


def _plain_trc(content: bytes) -> bytes:
    """python-can lacks version 1.2, which is 1.3 without a reserved column."""
    stated = re.search(rb"FILEVERSION=([\d.]+)", content[:2_000])
    if (version := stated[1].decode() if stated else "1.0") == "1.2":
        return TRC_FRAME.sub(rb"\1 -", content.replace(b"VERSION=1.2", b"VERSION=1.3", 1))
    if version not in ("1.0", "1.1", "1.3", "2.0", "2.1"):
        raise InputError(f"The TRC file is of version {version}. Convert it to 2.1 or to ASC.")
    return content


def _plain_asc(content: bytes, asked: Overrides, reading: Reading) -> bytes:
    """As python-can expects it: a full header, identifiers, times from the start, no torn end."""
    head = content[:2_000]
    whole, _, last = content.rpartition(b"\n")
    stated = re.search(rb" d (\d)((?: +\w{2,3})*)", last)
    if re.match(rb"\s*\d", last) and not (stated and len(stated[2].split()) >= int(stated[1])):
        reading.notes.append("Left out the last line, which is cut short.")
        content = whole
    if re.search(rb"(?i)timestamps +relative", head):
        content = _added_up(content, reading)
    base = b"dec" if re.search(rb"(?i)base +dec", head) else b"hex"
    content = _with_identifiers(content, b"%d" if base == b"dec" else b"%X", asked, reading)
    return b"base %b\ninternal events logged\n%b" % (base, content)


def _with_identifiers(content: bytes, form: bytes, asked: Overrides, reading: Reading) -> bytes:
    """Messages may be written by name. The line's end gives the identifier, or else the DBC."""
    described = re.findall(r"BO_ +(\d+) +(\w+) *:", "".join(text for _, text, _ in asked.dbc))
    numbers, unknown = {name.encode(): int(number) for number, name in described}, set()

    def identified(line: re.Match[bytes]) -> bytes:
        number = int(line[4]) | EXTENDED * bool(line[5]) if line[4] else numbers.get(line[2])
        if number is not None:
            return line[1] + form % (number % EXTENDED) + b"x" * (number > 0x7FF) + line[3]
        if form == b"%X" and re.fullmatch(rb"(?i)[0-9A-F]+x?", line[2]):
            return line[0]
        unknown.add(line[2].decode())
        return b""

    content = ASC_FRAME.sub(identified, content)
    reading.notes += noted("Left out messages that the DBC lacks: {}.", sorted(unknown))
    return content


def _added_up(content: bytes, reading: Reading) -> bytes:
    reading.notes.append("Each time stamp counts from the line before, so they were added up.")
    totals = accumulate(float(match[0]) for match in STAMP.finditer(content))
    return STAMP.sub(lambda _: b"%.6f" % next(totals), content)


def _began(content: bytes) -> float:
    """An ASC file's date, in seconds since 1970; 0 if there is none."""
    if date := re.search(rb"(?im)^date +\S+ +(.+)", content[:2_000]):
        [time] = parse_times([date[1].decode(errors="replace").strip()], None, Reading())
        if isinstance(time, pd.Timestamp):
            return time.timestamp()
    return 0.0


def _text(content: bytes) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(content), encoding="utf-8", errors="replace")


def _whole_blf(content: bytes, reading: Reading) -> bytes:
    """Up to where its logger stopped. python-can takes the whole frames of a block that is cut."""
    place, packed = int.from_bytes(content[4:8], "little"), []
    while place + 32 <= len(content) and content[place]:
        signature, size, kind, method = struct.unpack_from("<4s4xIIH", content, place)
        if signature != b"LOBJ" or size < 16:
            raise InputError("The BLF file is damaged or cut short. Export it again.")
        if kind == BLF_CONTAINER and method == ZLIB:
            packed.append(memoryview(content)[place + 32 : place + size])
        place += size + size % 4
    check_inflated(packed)
    if place != len(content) or int.from_bytes(content[16:24], "little") > place:
        reading.notes.append("The BLF file is cut short; its whole frames were read.")
    return content[:place]
