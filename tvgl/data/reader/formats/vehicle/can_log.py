"""Logs of CAN frames, through python-can: candump, Vector ASC and BLF, and PEAK TRC."""

import io
import re
import struct
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.limits import check_inflated
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.formats.vehicle.can_frames import Frames, decode, require_dbc
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.reader.times.written_dates import parse_times
from tvgl.data.wording import counted
from tvgl.errors import InputError

# What candump prints when it is not asked for a log: `(0.1)  can0  123   [2]  11 22`.
PRINTED = re.compile(
    rb"(?m)^ *(\([\d.]+\)) +(\S+) +(?:[RT]X [-B] [-E] +)?(\w+) +\[(\d+)\]((?: +[0-9A-F]{2})*).*$"
)
LOGGED = re.compile(
    rb"\(\d+\.?\d*\) \S+ [0-9A-Fa-f]{1,8}#(R\d?|(#[0-9A-Fa-f])?([0-9A-Fa-f]{2})*)( [RT])?\s"
)
STAMP = re.compile(rb"(?m)(?:^ *|(?<=^\())\d+\.\d+")
BLF_CONTAINER, ZLIB = 10, 2


def read(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    require_dbc(asked)
    frames = Frames()
    for message in _messages(content, reading):
        if not (message.is_error_frame or message.is_remote_frame):
            key = str(message.channel), message.arbitration_id, message.is_extended_id
            frames.add(key, message.timestamp, message.data)
    return decode(frames, asked, reading, _began(content))


def _messages(content: bytes, reading: Reading) -> Any:
    import can

    if content.startswith(b"LOGG"):
        check_inflated(_containers(content))
        return can.BLFReader(io.BytesIO(content))
    if content.lstrip().startswith(b";"):
        return can.TRCReader(_text(content))
    if not re.match(rb"(.*\n)?.*(\) +\S+ +\w+#| \[\d+\] )", content):
        return can.ASCReader(_text(_plain_asc(content, reading)))
    content = PRINTED.sub(
        lambda m: (
            b"%b %b %b#%b%b" % (*m.group(1, 2, 3), b"#0" * (int(m[4]) > 8), m[5].replace(b" ", b""))
        ),
        content,
    )
    lines = [line for line in io.BytesIO(content + b"\n") if not line.isspace()]
    if not (whole := b"".join(filter(LOGGED.fullmatch, (line.strip() + b"\n" for line in lines)))):
        raise InputError(
            "The CAN log has no time stamps in seconds. Record it with candump -l, or -t a."
        )
    if skipped := len(lines) - whole.count(b"\n"):
        reading.notes.append(f"Skipped {counted(skipped, 'line')} with no whole frame.")
    steps = np.diff([float(stamp) for stamp in STAMP.findall(whole[:20_000])])
    if len(steps) > 8 and np.mean(steps < 0) > 0.25:
        whole = _added_up(whole, reading)
    return can.CanutilsLogReader(_text(whole))


def _plain_asc(content: bytes, reading: Reading) -> bytes:
    """With the full header that python-can expects, times from the start, and no torn end."""
    head = content[:2_000]
    whole, _, last = content.rpartition(b"\n")
    stated = re.search(rb" d (\d)((?: +\w{2,3})*)", last)
    if re.match(rb"\s*\d", last) and not (stated and len(stated[2].split()) >= int(stated[1])):
        reading.notes.append("Left out the last line, which is cut short.")
        content = whole
    if re.search(rb"(?i)timestamps +relative", head):
        content = _added_up(content, reading)
    base = b"dec" if re.search(rb"(?i)base +dec", head) else b"hex"
    return b"base %b\ninternal events logged\n%b" % (base, content)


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


def _containers(content: bytes) -> Iterator[memoryview]:
    """The compressed blocks of a BLF file."""
    place = int.from_bytes(content[4:8], "little")
    while place + 32 <= len(content):
        signature, size, kind, method = struct.unpack_from("<4s4xIIH", content, place)
        if signature != b"LOBJ" or size < 16 or place + size > len(content):
            raise InputError("The BLF file is damaged or cut short. Export it again.")
        if kind == BLF_CONTAINER and method == ZLIB:
            yield memoryview(content)[place + 32 : place + size]
        place += size + size % 4
