"""Campbell Scientific TOA5: the station, names, units and processing, then the rows."""

import re

from tvgl.data.reader.columns import Columns
from tvgl.data.reader.formats.delimited import read_rows
from tvgl.data.reader.layout.separators import cells_of
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.errors import InputError

# A spreadsheet or an editor may have put empty rows between the lines.
HEAD = re.compile(rb'(?m)^("?TOA5.*)\n' + 2 * rb"(?:[\s,;]*\n)?(.*)\n" + rb"(?:[ \t\r]*\n)*.*\n")


def read(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    if not (head := HEAD.search(content[:1_000_000])):
        raise InputError("The TOA5 file ends within its four header lines. Collect it again.")
    lines, body = [line.decode() for line in head.groups()], content[head.end() :]
    separator = max(",;\t", key=lines[0].count)  # a spreadsheet may have saved it again
    names, units = (cells_of(line, separator) for line in lines[1:3])
    reading.notes.append("A Campbell Scientific TOA5 file.")
    units = ["" if unit in ("TS", "RN") else unit for unit in units]
    return read_rows(body, separator, names, units, asked, reading)
