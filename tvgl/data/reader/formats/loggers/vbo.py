"""Racelogic VBO: sections in brackets, then rows timed by the UTC clock as HHMMSS.ss."""

import re

from tvgl.data.reader.columns import Columns
from tvgl.data.reader.formats.delimited import read_rows
from tvgl.data.reader.layout.separators import SPACES
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.errors import InputError

# The unit that may end a channel's title, as in "velocity kmh".
UNIT = re.compile(r" \(?(kmh|km/h|mph|knots|kts|m/s|g|m|ms|s|deg|deg/s|rpm|bar|%|°\w*)\)?$", re.I)
# Of the standard channels, by the specification.
UNITS = {"time": "hhmmss", "lat": "arcmin", "long": "arcmin", "heading": "°", "height": "m"}


def read(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    data = re.search(rb"(?im)^\[data\].*\n", content[:1_000_000])
    pieces = re.split(r"(?m)^\[(.+)\].*\n", content[: data.start() if data else 0].decode())
    sections = {
        title.lower(): [line.strip() for line in text.splitlines() if line.strip()]
        for title, text in zip(pieces[1::2], pieces[2::2], strict=True)
    }
    titles, names = sections.get("header", []), " ".join(sections.get("column names", [])).split()
    if not data or not (names or titles):
        raise InputError("The VBO file has no [data] section with column names. Export it again.")
    body = content[data.end() :]
    width = len(body[:100_000].lstrip().partition(b"\n")[0].split())
    if len(names) != width == len(titles) or not names:  # a name with a space in it splits in two
        names = [UNIT.sub("", title) for title in titles]
    units = [UNITS.get(name.lower(), "") for name in names]
    if len(titles) == len(names):
        stated = (UNIT.search(title) for title in titles)
        units = [match[1] if match else unit for match, unit in zip(stated, units, strict=True)]
    # These are for the input modules' channels, which come last.
    if len(modules := sections.get("channel units", [])) <= len(names):
        for place, unit in enumerate(modules, len(names) - len(modules)):
            units[place] = unit if units[place] != "hhmmss" else "hhmmss"
    reading.notes.append("A Racelogic VBO file.")
    return read_rows(body, SPACES, names, units, asked, reading)
