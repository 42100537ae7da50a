"""What the commands share: the reader's flags, the progress bar and safe printing."""

import argparse
import csv
import json
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from tvgl.io.json_values import jsonable


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """A `progress` callback that draws on standard error, if that is a terminal."""
    from tqdm import tqdm

    look = "{percentage:3.0f}% |{bar:24}| {elapsed} {desc}"
    with tqdm(total=1.0, disable=None, delay=0.3, leave=False, miniters=0, bar_format=look) as bar:

        def report(fraction: float, message: str) -> None:
            bar.set_description_str(printable(message), refresh=False)
            bar.update(min(max(fraction, 0.0), 1.0) - bar.n)

        yield report


def printable(text: object) -> str:
    """The text without control characters, which a terminal would obey."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", str(text))


def say(*lines: object) -> None:
    for line in lines:
        print(printable(line))


def remark(*lines: object) -> None:
    """On standard error, so that what a program reads is not disturbed."""
    for line in lines:
        print(printable(line), file=sys.stderr)


def bullets(notes: Iterable[str]) -> list[str]:
    return [f"- {note}" for note in notes]


def say_rest(count: int, shown: int) -> None:
    if count > shown:
        say(f"and {count - shown:,} more; --json lists them all")


def print_json(document: Any) -> None:
    """Strict JSON in ASCII, flushed, as a feed's reader waits for each line."""
    print(json.dumps(jsonable(document), allow_nan=False), flush=True)


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    """The overrides of `tvgl.read`; `reading_options` collects them."""
    parser.add_argument("more", nargs="*", metavar="FILE", help="more files, to make one table of")
    group = parser.add_argument_group("reading the file (each overrides a guess)")
    add = group.add_argument
    time = group.add_mutually_exclusive_group().add_argument
    time("--time", action="append", metavar="COLUMN", help="time column; twice for date and clock")
    time("--no-time", dest="time", action="store_const", const=False, help="use row numbers")
    form = group.add_mutually_exclusive_group().add_argument
    form("--name-column", metavar="COLUMN", help="the column that names a long table's signals")
    form("--wide", dest="name_column", action="store_const", const=False, help="it is not long")
    add("--value", metavar="FIELD", help="the field that holds the signal, such as Close")
    add("--date-order", choices=("dmy", "mdy", "ymd"), help="how to read 01/02/03")
    add("--time-unit", metavar="UNIT", help="of times that are numbers: ns, us, ms, s, min, h or d")
    add("--missing", type=_codes, metavar="CODES", help="such as --missing=-999,-200, or none")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--separator", metavar="MARK", help="between cells, such as ';', tab or space")
    add("--encoding", metavar="NAME", help="such as cp1251")
    add("--sheet", metavar="NAME", help="a workbook's sheet")
    add("--combine", choices=("join", "stack"), help="put files side by side, or end to end")
    add("--dbc", action="append", metavar="[BUS=]FILE", help="a CAN log's database, or a bus's")
    add("--signals", type=_names, metavar="A,B,C", help='the signals to keep; "quote, if needed"')
    add("--start", metavar="TIME", help="the first time to keep")
    add("--end", metavar="TIME", help="the last time to keep")
    add("--groups", metavar="FILE", help="a CSV of signals and their groups, such as sectors")
    add("--marks", metavar="FILE", help="a CSV of known moments: a time and a label on each line")


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords for `tvgl.read` that were given as flags."""
    names = "time name_column value date_order time_unit missing decimal separator encoding sheet"
    names += " combine dbc signals start end groups marks"
    options = given(args, names.split())
    return options | {"dbc": _by_bus(args.dbc)} if args.dbc else options


def add_reference_option(parser: argparse.ArgumentParser, required: bool = False) -> None:
    good = "good data, or a .tvgl, to check against; a folder, or the flag again, for several runs"
    add = parser.add_argument
    add("--reference", type=Path, action="append", required=required, metavar="GOOD", help=good)


def read_reference(args: argparse.Namespace) -> Any:
    """A saved analysis, or a table that is read as the data is, but whole."""
    import tvgl
    from tvgl.data.reader.files.gather import files_in

    if not args.reference:
        return None
    files = [file for each in args.reference for file in files_in(each.expanduser())]
    if len(files) == 1 and is_saved(files[0]):
        return tvgl.load(files[0])
    own = ("start", "end", "marks", "combine")
    options = {name: value for name, value in reading_options(args).items() if name not in own}
    return tvgl.read(files, **options, combine="stack" if len(files) > 1 else None)


def _by_bus(words: list[str]) -> dict[str, list[str]]:
    """Each is FILE or BUS=FILE. A file's own name may hold the sign too."""
    databases: dict[str, list[str]] = {}
    for word in words:
        tied = not os.path.exists(word) and re.fullmatch(r"([\w.*-]+)=(.+)", word)
        bus, path = tied.groups() if tied else ("*", word)
        databases.setdefault(bus, []).append(path)
    return databases


def is_saved(path: Path | str) -> bool:
    return str(path).lower().endswith(".tvgl")


def paths(args: argparse.Namespace) -> list[Any]:
    return [args.file, *args.more]


def given(args: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(args, name)) is not None}


def _names(text: str) -> list[str]:
    return [name.strip() for name in next(csv.reader([text.replace("\n", " ")]))]


def _codes(text: str) -> list[float]:
    try:
        return [] if text == "none" else [float(code) for code in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError("must be numbers with commas between, or none") from None
