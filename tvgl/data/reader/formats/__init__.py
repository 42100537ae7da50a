"""The kinds of file that can be read, told by their content: extensions often lie.

A format is a module with `read(content, asked, reading) -> Columns`, and a line in `FORMATS`.
"""

import re
from importlib import import_module
from importlib.util import find_spec, resolve_name
from typing import NamedTuple

from tvgl.data.reader.apart import read_apart
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.encoding import as_utf8
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.errors import InputError


class Format(NamedTuple):
    name: str  # as users know it
    module: str  # imported when a file needs it
    opening: bytes  # a pattern for the file's first bytes
    binary: bool = False  # otherwise both the pattern and the module get UTF-8
    apart: bool = False  # its parser runs in a process of its own
    extra: str = ""  # of the package, that it needs
    packages: str = ""  # those of that extra


CAN = ("vehicle", "asammdf python-can cantools")
CAN_TEXT = (
    rb"(?i)(\s*//.*\n)*\s*(date .*\n\s*)?base +(hex|dec)\b|\s*;(\$FILEVERSION|#{9,}\s+;.*\.trc)"
    rb"|(.*\n){0,9} *\d+\.\d+ +\d+ +\w+ +[RT]x +d +\w "
    rb"|(.*\n)?[ ]*(\([^)]+\) +\S+ +\w{1,8}#|(\([^)]+\) +)?\w+ +([RT]X . . +)?\w{3,8} +\[\d+\] )"
)
# The first that fits is taken, so the guesser comes last.
FORMATS = [
    Format("NumPy", ".numpy_files", rb"(?s)\x93NUMPY|PK\x03\x04.{26}[^\0]{1,200}\.npy", True),
    Format("Excel", ".workbook", rb"PK\x03\x04|\xd0\xcf\x11\xe0", True),
    Format("Parquet", ".parquet", rb"PAR1[\x00-\x08\x15]", True, False, "parquet", "pyarrow"),
    Format("MATLAB", ".matlab", rb"MATLAB \d\.\d MAT-file", True, apart=True),
    Format("MDF", ".vehicle.mdf", rb"MDF {5}|UnFinMF ", True, True, *CAN),
    Format("CAN logs", ".vehicle.can_log", rb"(?s)LOGG..\0\0", True, True, *CAN),
    Format("CAN logs", ".vehicle.can_log", CAN_TEXT, False, True, *CAN),
    Format("TDMS", ".vehicle.tdms", rb"TDSm", True, True, "vehicle", "nptdms"),
    Format("ULog", ".vehicle.ulog", rb"ULog\x01\x12\x35", True, True, "vehicle", "pyulog"),
    Format("VBO", ".loggers.vbo", rb"(?i)(.*\n){0,8}\[(header|column names)\]\s*\n"),
    Format("LabVIEW", ".loggers.labview", rb"LabVIEW Measurement"),
    Format("TOA5", ".loggers.toa5", rb'(.*\n){0,8}"?TOA5"?[,;\t]'),
    Format("Haltech", ".loggers.haltech", rb"%DataLog%"),
    Format("VCDS", ".loggers.vcds", rb"[^\d\n]+[,;]\d\d?[,;]\D+\d{4}[,;]\d\d?:.*\n(.*\n){1,8}[,;]"),
    Format("JSON", ".json_lines", rb'(.*\n){0,3}[\s\[]*([0-9.]+ *: *)?\{\s*"'),
    Format("CSV or other text", ".delimited", rb""),
]
# Files that are no tables, though some would pass for one.
NO_TABLES = {
    rb"\x80[\x02-\x05]": "a pickle, which is not safe to load",
    rb"\x89HDF|CDF[\x01\x02]": "HDF5 or NetCDF; open it with xarray, and pass that to tvgl.fit",
    rb"7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd": "a 7z, RAR or Zstandard archive; unpack it first",
    rb"SQLite format 3\0": "an SQLite database; export its table as CSV",
    rb'"TOB[1-3]"': "Campbell's binary form; convert it to TOA5",
    rb"(.*\n){0,3}\$[A-Z]{5},.*\*\w\w\s": "a log of NMEA sentences",
    rb"(?i)\W{0,9}<(\?xml|!doctype|html)": "XML or a web page",
    rb"\*\*\*BUSMASTER": "a CAN log of BUSMASTER; convert it to ASC, and give it with its DBC",
    rb"(0 {7}|\xffBIOSEMI).{160}(\d\d\.\d\d\.\d\d){2}": (
        "EDF or BDF; convert it with MNE: mne.io.read_raw(path).to_data_frame().to_csv(…)"
    ),
    rb'(?s)\s*[\[{].*?"(resultType"\s*:\s*"matrix|metric"\s*:\s*\{[^}]*\}\s*,\s*"values")': (
        """Prometheus's JSON; convert it with jq -r '["time","name","value"],(..|objects"""
        """|select(.values)|(.metric|join(" ")) as $name|.values[]|[.[0],$name,.[1]])|@csv'"""
    ),
}


def format_names() -> str:
    return ", ".join(dict.fromkeys(format.name for format in reversed(FORMATS)))


def read_columns(content: bytes, asked: Overrides, reading: Reading) -> Columns:
    if not (found := _first_to_fit(content, binary=True)):
        head = content[:2000]
        kind = next((kind for opening, kind in NO_TABLES.items() if re.match(opening, head)), "")
        text = None if kind else as_utf8(content, asked.encoding, reading)
        if text is None or not (found := _first_to_fit(content := text, binary=False)):
            raise InputError(
                f"The file is not a table{kind and ': it is '}{kind}. "
                f"These can be read: {format_names()}."
            )
    packages = found.packages.split()
    if not all(find_spec(package.removeprefix("python-")) for package in packages):
        dbc = " A CAN log also needs its DBC." if found.name == "CAN logs" else ""
        raise InputError(
            f"Reading {found.name} needs {', '.join(packages)}, the extra "
            f"tvgl[{found.extra}]. Run `pip install {' '.join(packages)}`.{dbc}"
        )
    module = resolve_name(found.module, __name__)
    if found.apart:
        return read_apart(module, found.name, content, asked, reading)
    return import_module(module).read(content, asked, reading)


def _first_to_fit(content: bytes, binary: bool) -> Format | None:
    fitting = (f for f in FORMATS if f.binary == binary and re.match(f.opening, content[:2000]))
    return next(fitting, None)
