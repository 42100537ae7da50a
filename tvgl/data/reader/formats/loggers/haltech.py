"""Haltech ESP and NSP logs: a `Channel :` line for each column, then rows of raw integers."""

import re

from tvgl.data.reader.columns import Columns
from tvgl.data.reader.formats.delimited import read_rows
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.data.wording import tallied
from tvgl.errors import InputError

# The ECU reports a fault as a code at the very end of the 32-bit range.
FAULT_CODES = 2**31 - 256


def read(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    first = re.search(rb"(?m)^\d[\d:.]*([,;\t])", content)
    names = re.findall(r"(?m)^Channel\s?: ?(.*)", content[: first.start() if first else 0].decode())
    if not first or not names:
        raise InputError("The Haltech log has no channels or no rows. Export it again.")
    reading.notes.append(
        "A Haltech log. Its values are the ECU's raw integers, not scaled to units."
    )
    separator, names = first[1].decode(), [name.rstrip("\r,;\t") for name in names]
    columns = read_rows(content[first.start() :], separator, ["Time", *names], [], asked, reading)
    faults = columns.frame[columns.numeric()].abs() >= FAULT_CODES
    # A channel that holds nothing else stays, and is left out later as a constant.
    counts = {name: count for name, count in faults.sum().items() if 0 < count < len(faults)}
    if counts and asked.missing is None:
        columns.frame[list(counts)] = columns.frame[list(counts)].mask(faults)
        reading.notes.append(f"The ECU's fault codes count as missing: {tallied(counts)}.")
    return columns
