"""The kinds of file that can be read, told by their content: extensions often lie.

A format is a module with `read(content, asked, reading) -> Columns`, and a line in `FORMATS`.
"""

import re
from importlib import import_module
from typing import NamedTuple

from tvgl.data.reader.columns import Columns
from tvgl.data.reader.encoding import as_utf8
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.errors import InputError


class Format(NamedTuple):
    name: str  # as users know it
    module: str  # imported when a file needs it
    opening: bytes  # a pattern for the file's first bytes
    binary: bool = False  # otherwise both the pattern and the module get UTF-8


# The first that fits is taken, so the guesser comes last.
FORMATS = [
    Format("Excel", ".workbook", rb"PK\x03\x04|\xd0\xcf\x11\xe0", binary=True),
    Format("Parquet", ".parquet", rb"PAR1[\x00-\x08\x15]", binary=True),
    Format("OpenXC or other JSON", ".json_lines", rb'(.*\n){0,3}[\s\[]*([0-9.]+ *: *)?\{\s*"'),
    Format("CSV or other text", ".delimited", rb""),
]


def format_names() -> str:
    return ", ".join(dict.fromkeys(format.name for format in reversed(FORMATS)))


def read_columns(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    if not (found := _first_to_fit(content, binary=True)):
        text = as_utf8(content, asked.encoding, reading)
        if text is None or not (found := _first_to_fit(content := text, binary=False)):
            raise InputError(f"The file is not a table. Give one of these: {format_names()}.")
    return import_module(found.module, __name__).read(content, asked, reading)


def _first_to_fit(content: bytes, binary: bool) -> Format | None:
    fitting = (f for f in FORMATS if f.binary == binary and re.match(f.opening, content[:1000]))
    return next(fitting, None)
