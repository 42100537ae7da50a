"""From files to one table, each read by its own format."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from tvgl.data.limits import TooLarge, check_cells
from tvgl.data.reader.channel_list import Choose
from tvgl.data.reader.files.combine import Part, combine, named_from_within
from tvgl.data.reader.files.gather import File
from tvgl.data.reader.files.one_clock import on_one_clock
from tvgl.data.reader.formats import read_columns
from tvgl.data.reader.layout.assemble import assemble
from tvgl.data.reader.names import clean_name
from tvgl.data.reader.overrides import ANY_BUS, DATE_ORDERS, Database, Overrides, Reading
from tvgl.data.reader.times.regularity import regularity
from tvgl.data.table import unique_names
from tvgl.data.wording import counted, listed, noted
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
    databases = list(filter(is_database, files))
    files = [file for file in files if not any(file is database for database in databases)]
    given = {text for _, text, _ in asked.dbc}  # perhaps with a bus, which the copy here lacks
    further = [each for each in map(as_database, databases) if each[1] not in given]
    asked, reading = replace(asked, dbc=(*asked.dbc, *further)), Reading()
    if not files:
        what = "a DBC alone, which only describes a CAN log" if databases else "no file"
        raise InputError(f"There is no data to read: {what}. Give the data files as well.")
    # Numbers too large for a float become infinities, which get a note of their own.
    with np.errstate(over="ignore", invalid="ignore"):
        if len(files) == 1:
            table = _read_one(files[0], asked, reading)
        else:
            table = _read_many(files, asked, reading)
    table.attrs |= {"notes": reading.notes, "reading": reading.found}
    return table


def title_of(names: list[str]) -> str:
    names = [name for name in names if not name.lower().endswith(".dbc")] or names
    return clean_name(listed(names, 2).encode(errors="replace").decode())


def _read_many(files: list[File], asked: Overrides, reading: Reading) -> pd.DataFrame:
    # Zeros in front put run2 before run10.
    files.sort(key=lambda file: re.sub("[0-9]+", lambda n: "\0" + n[0].zfill(30), file.name))
    named = dict(zip(_short_names([file.name for file in files]), files, strict=True))
    if asked.signals and set(asked.signals) <= set(named) and len(set(asked.signals)) > 1:
        reading.notes.append(f"Read {len(set(asked.signals)):,} of {len(named):,} files, as asked.")
        named = {name: file for name, file in named.items() if name in asked.signals}
        asked = replace(asked, combine=asked.combine or "join")
    parts = _read_each(named, replace(asked, value=None, one_of_many=True), asked.value, reading)
    reading.found |= parts[0].reading.found
    _gather_notes(parts, reading)
    parts = on_one_clock(parts, reading)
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
) -> list[Part]:
    def read(name: str, **choices: Any) -> Part:
        table = _read_one(files[name], replace(asked, **choices), own := Reading())
        if value and "values" in own.found and "value" not in choices:
            return read(name, value=value, **choices)
        return Part.of(name, table, own)

    parts, refusals, cells = {}, {}, 0
    for name, file in files.items():
        try:
            parts[name] = read(name)
            check_cells(cells := cells + parts[name].table.size, 1)
        except (TooLarge, Choose):
            raise
        except InputError as error:
            refusals[name] = f"{file.name}: {error}"
            if file.named:
                raise InputError(refusals[name]) from None
    unread = {name: len(files[name].content) for name in refusals}
    mostly = sum(unread.values()) > sum(len(files[name].content) for name in parts)
    if not parts or (mostly and len(refusals) >= len(parts)):
        raise InputError(refusals[max(unread, key=unread.__getitem__)])
    if refusals:
        first, *others = refusals
        note = (
            f"Left out {counted(len(refusals), 'file')} that could not be read: {refusals[first]}"
        )
        reading.notes.append(" ".join([note, *noted("Also: {}.", (files[n].name for n in others))]))
    return list((parts | _in_one_date_order(parts, read, reading)).values())


def _in_one_date_order(
    parts: dict[str, Part], read: Callable[..., Part], reading: Reading
) -> dict[str, Part]:
    """A file of one day cannot tell 01/02 from 02/01, but its neighbours may: it is read again."""
    found = {n: p.reading.found for n, p in parts.items() if "date_order" in p.reading.found}
    if not (unsure := [name for name in found if found[name]["ambiguous_dates"]]):
        return {}
    proven = [name for name in found if name not in unsure]
    [(order, _)] = Counter(found[name]["date_order"] for name in proven or unsure).most_common(1)
    settled = {name: parts[name] for name in unsure}
    for name in unsure:
        if proven or found[name]["date_order"] != order:
            settled[name] = read(name, date_order=order)
    if not proven and (other := {"dmy": "mdy", "mdy": "dmy"}.get(order)):
        with suppress(InputError):
            rival = {name: read(name, date_order=other) for name in unsure}
            if _regularity(rival.values()) > _regularity(settled.values()):
                reading.notes.append(f"Only {DATE_ORDERS[other]} do the files follow on evenly.")
                return rival
    return settled


def _regularity(parts: Iterable[Part]) -> tuple[bool, float]:
    return regularity(np.sort(np.concatenate([part.table.index.values for part in parts])))


def _gather_notes(parts: list[Part], reading: Reading) -> None:
    """Each kind of note once, though its figures differ from file to file."""
    kinds = defaultdict(list)
    for part in parts:
        for note in part.reading.notes:
            kinds[re.sub(r"\d[\d,.]*|s\b", "", note)].append((part.name, note))
    for alike in list(kinds.values())[:MOST_NOTES]:
        (name, note), others = alike[0], [other for other, _ in alike[1:]]
        if len(alike) == len(parts) and all(text == note for _, text in alike):
            reading.notes.append(note)
        else:
            likewise = f" Likewise {listed(others, 6)}." if others else ""
            reading.notes.append(f"{name}: {note}{likewise}")
    rest = {name: None for alike in list(kinds.values())[MOST_NOTES:] for name, _ in alike}
    reading.notes += noted("Read these files one by one for further notes: {}.", list(rest))
