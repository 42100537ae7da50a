"""From files to one table, each read by its own format."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from tvgl.data.limits import TooLarge, check_cells
from tvgl.data.reader.cell_kinds import clean_name
from tvgl.data.reader.channel_list import Choose
from tvgl.data.reader.files.combine import Part, combine, named_from_within
from tvgl.data.reader.files.gather import File
from tvgl.data.reader.files.one_clock import Read, on_one_clock
from tvgl.data.reader.formats import read_columns
from tvgl.data.reader.layout.assemble import assemble
from tvgl.data.reader.overrides import ANY_BUS, DATE_ORDERS, Database, Overrides, Reading
from tvgl.data.reader.times.regularity import regularity
from tvgl.data.table import unique_names
from tvgl.data.wording import counted, listed
from tvgl.errors import InputError

DBC = re.compile(rb'(?s)\W{0,20}(VERSION +"|NS_ *:|BU_ *:|BO_ +\d).*?\n[ \t]*SG_ ')
EXTENSION = re.compile(
    r"\.(csv|tsv|tab|txt|dat|log|prn|asc|blf|trc|json|jsonl|ndjson|trace|xls[xmb]?|ods|parquet|pq"
    r"|np[yz]|mat|mf4|mdf|vbo|lvm|tdms|ulg)$",
    re.IGNORECASE,
)
MOST_NOTES = 12


def read_files(files: list[File], asked: Overrides) -> pd.DataFrame:
    """A DBC among the files decodes the others."""
    reading = Reading()
    # Numbers too large for a float become infinities, which get a note of their own.
    with np.errstate(over="ignore", invalid="ignore"):
        table = _read_all(files, asked, reading)
    table.attrs |= {"notes": reading.notes, "reading": reading.found}
    return table


def title_of(names: list[str]) -> str:
    names = [name for name in names if not name.lower().endswith(".dbc")] or names
    return clean_name(listed(names, 2).encode(errors="replace").decode())


def _read_all(files: list[File], asked: Overrides, reading: Reading) -> pd.DataFrame:
    databases = list(filter(is_database, files))
    files = [file for file in files if not any(file is database for database in databases)]
    given = {text for _, text, _ in asked.dbc}  # perhaps with a bus, which the copy here lacks
    further = [each for each in map(as_database, databases) if each[1] not in given]
    asked = replace(asked, dbc=(*asked.dbc, *further))
    if not files:
        what = "a DBC alone, which only describes a CAN log" if databases else "no file"
        raise InputError(f"There is no data to read: {what}. Give the data files as well.")
    if len(files) == 1:
        return _read_one(files[0], asked, reading)

    files.sort(
        key=lambda file: [
            int(p) if n % 2 else p for n, p in enumerate(re.split("([0-9]+)", file.name))
        ]
    )
    named = dict(zip(_short_names([file.name for file in files]), files, strict=True))
    if asked.signals and set(asked.signals) <= set(named) and len(set(asked.signals)) > 1:
        reading.notes.append(f"Read {len(set(asked.signals)):,} of {len(named):,} files, as asked.")
        named = {name: file for name, file in named.items() if name in asked.signals}
        asked = replace(asked, combine=asked.combine or "join")
    read = _read_each(named, replace(asked, value=None, one_of_many=True), asked.value, reading)
    reading.found |= next(iter(read.values()))[1].found
    _gather_notes(read, reading)
    parts = []
    for name, (table, own) in on_one_clock(read, reading).items():
        units, table.attrs = table.attrs.get("units", {}), {}
        parts.append(Part(name, table, units, own.found.get("ticker", "")))
    if len(parts) == 1:
        return _read_one(named[parts[0].name], asked, Reading())
    if not set(asked.signals or ()) & set(named):
        parts = named_from_within(parts, reading)
    columns = combine(parts, asked, reading)
    found = dict(reading.found)
    table = assemble(columns, Overrides(signals=asked.signals), reading)
    reading.found = found
    return table


def _read_one(file: File, asked: Overrides, reading: Reading) -> pd.DataFrame:
    return assemble(read_columns(file.content, asked, reading), asked, reading)


def is_database(file: File) -> bool:
    return bool(DBC.match(file.content[:2_000_000]))


def as_database(file: File, bus: str = ANY_BUS) -> Database:
    try:
        text = file.content.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = file.content.decode("cp1252", "replace")
    return file.name.rpartition("/")[2], text, bus


def _short_names(paths: list[str]) -> list[str]:
    """Without the extension, and with only as much of the path as tells the files apart."""
    pieces = [EXTENSION.sub("", path).split("/") for path in paths]
    if len({path[-1] for path in pieces}) == len(pieces):
        return [path[-1] for path in pieces]
    shared = set.intersection(*map(set, pieces))
    return unique_names("/".join(p for p in path if p not in shared) or path[-1] for path in pieces)


def _read_each(
    files: dict[str, File], asked: Overrides, value: str | None, reading: Reading
) -> dict[str, Read]:
    def read(name: str, asked: Overrides) -> Read:
        table = _read_one(files[name], asked, own := Reading())
        if value and "values" in own.found and not asked.value:
            return read(name, replace(asked, value=value))
        return table, own

    tables, refusals, cells = {}, {}, 0
    for name, file in files.items():
        try:
            tables[name] = read(name, asked)
            check_cells(cells := cells + tables[name][0].size, 1)
        except (TooLarge, Choose):
            raise
        except InputError as error:
            refusals[name] = f"{file.name}: {error}"
            if file.named:
                raise InputError(refusals[name]) from None
    unread = sum(len(files[name].content) for name in refusals)
    if not tables or (
        len(refusals) >= len(tables) and unread > sum(len(files[n].content) for n in tables)
    ):
        raise InputError(refusals[max(refusals, key=lambda name: len(files[name].content))])
    if refusals:
        reading.notes.append(
            f"Left out {counted(len(refusals), 'file')} that could not be read: "
            f"{next(iter(refusals.values()))}"
            + f" Also: {listed(files[name].name for name in list(refusals)[1:])}."
            * (len(refusals) > 1)
        )

    # A file of one day cannot tell 01/02 from 02/01, but its neighbours may.
    found = {name: own.found for name, (_, own) in tables.items() if "date_order" in own.found}
    if not (unsure := [name for name in found if found[name]["ambiguous_dates"]]):
        return tables
    proven = [name for name in found if name not in unsure]
    [(order, _)] = Counter(found[name]["date_order"] for name in proven or unsure).most_common(1)
    for name in unsure:
        if proven or found[name]["date_order"] != order:
            tables[name] = read(name, replace(asked, date_order=order))
    if not proven and (other := {"dmy": "mdy", "mdy": "dmy"}.get(order)):
        with suppress(InputError):
            rival = {name: read(name, replace(asked, date_order=other)) for name in unsure}
            if _regularity(rival.values()) > _regularity(tables[name] for name in unsure):
                reading.notes.append(f"Only {DATE_ORDERS[other]} do the files follow on evenly.")
                return tables | rival
    return tables


def _regularity(read: Iterable[Read]) -> tuple[bool, float]:
    return regularity(np.sort(np.concatenate([table.index.values for table, _ in read])))


def _gather_notes(read: dict[str, Read], reading: Reading) -> None:
    """Each kind of note once, though its figures differ from file to file."""
    kinds = defaultdict(list)
    for name, (_, own) in read.items():
        for note in own.notes:
            kinds[re.sub(r"\d[\d,.]*|s\b", "", note)].append((name, note))
    for alike in list(kinds.values())[:MOST_NOTES]:
        (name, note), others = alike[0], [other for other, _ in alike[1:]]
        if len(alike) == len(read) and all(text == note for _, text in alike):
            reading.notes.append(note)
        else:
            likewise = f" Likewise {listed(others, 6)}." if others else ""
            reading.notes.append(f"{name}: {note}{likewise}")
    if rest := {name: None for alike in list(kinds.values())[MOST_NOTES:] for name, _ in alike}:
        reading.notes.append(f"Read these files one by one for further notes: {listed(rest)}.")
