"""Jobs that read the user's files with the assumptions that the page's controls give."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from tvgl.data.reader import read
from tvgl.data.reader.annotations import annotated
from tvgl.data.reader.channel_list import Channel, ChooseBuses, ChooseSignals
from tvgl.data.reader.files.gather import File, Gatherer
from tvgl.data.reader.files.tables import as_database, is_database, read_files, title_of
from tvgl.data.reader.layout.data_block import NoNumbers
from tvgl.data.reader.names import clean_name
from tvgl.data.reader.overrides import Overrides
from tvgl.data.wording import listed
from tvgl.errors import InputError

Upload = tuple[Path | bytes, str]  # with its name
_NEEDS_DBC = "only a DBC"
MOST_CHANNELS = 100  # A vehicle log with more is listed first, and not loaded.
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "spaces": " "}
SEPARATORS |= {"colon": ":", "tilde": "~", "caret": "^"}


def read_named(source: dict[str, Any], overrides: dict[str, Any], **_: Any) -> pd.DataFrame:
    """What the command line named, with its flags and then the `overrides`."""
    return read(*source["args"], **source["keywords"] | overrides)


def read_upload(
    uploads: list[Upload], overrides: dict[str, Any], spare: Sequence[Upload] = (), **hooks: Any
) -> pd.DataFrame:
    """`spare` are DBCs that were dropped earlier, for a log that comes without one."""
    try:
        return _read_upload(uploads, overrides, hooks["progress"])
    except InputError as error:
        if not spare or _NEEDS_DBC not in str(error):
            raise
    table = _read_upload([*uploads, *spare], overrides, hooks["progress"])
    names = listed(name for _, name in spare)
    note = f"Took {names}, dropped earlier; check that it is this log's."
    table.attrs["notes"] = [note, *table.attrs.get("notes", [])]
    return table


def _read_upload(
    uploads: list[Upload], overrides: dict[str, Any], progress: Callable[[float, str], None]
) -> pd.DataFrame:
    """The table, or whatever else lets the user get there.

    If only the times or the separator stand in the way, `attrs["refusal"]` says why, of a table
    that is read otherwise: that puts the controls which can mend it in front of the user. If
    signals must be chosen first, the result lists them, and has `attrs["offer"]`. If each DBC
    must be tied to a bus first, it is empty, and has `attrs["untied"]`.
    """
    names = [clean_name(name) or "upload" for _, name in uploads]
    progress(0.3, f"Reading {title_of(names)}")
    gatherer = Gatherer()
    # Whoever drops all of a folder may well include its read-me.
    files = [
        file._replace(named=False)
        for (content, _), name in zip(uploads, names, strict=True)
        for file in gatherer.files(content, name)
    ]
    databases = list(filter(is_database, files))
    ties = overrides.get("dbc", {}).items()
    tied = [as_database(file, bus) for bus, own in ties for file in databases if file.name in own]
    asked = replace(Overrides(**overrides), dbc=tied, most_channels=MOST_CHANNELS)
    try:
        table = read_files(files, asked)
        if groups := _file_of_groups(files, table):
            table = read_files([file for file in files if file is not groups], asked)
            table = annotated(table, groups=groups.content)
            names = [name for name in names if name != groups.name]
            overrides = overrides | {"groups": groups.name}
    except ChooseSignals as choice:
        table = pd.DataFrame(choice.choices, columns=Channel._fields, dtype=object)
        table.attrs["offer"] = str(choice)
    except ChooseBuses as choice:
        table = pd.DataFrame()
        table.attrs = {"untied": str(choice), "reading": {"buses": choice.choices}}
    except InputError as error:
        table = _read_otherwise(files, asked, error)
    if databases:
        table.attrs["databases"] = [file.name for file in databases]
    if len(folders := {name.partition("/")[0] for name in names}) == 1 < len(names):
        names = list(folders)
    arguments = [names if len(names) > 1 else names[0]]
    table.attrs["title"] = title_of(names)
    table.attrs["source"] = {"function": "read", "args": arguments, "keywords": overrides}
    return table


def _read_otherwise(files: list[File], asked: Overrides, error: InputError) -> pd.DataFrame:
    others = [replace(asked, time=False, time_unit=None)]
    if isinstance(error, NoNumbers) and not asked.separator:
        others += [replace(asked, separator=mark) for mark in SEPARATORS.values()]
    for other in others:
        with suppress(InputError):
            table = read_files(files, other)
            table.attrs["refusal"] = str(error)
            return table
    raise error


def _file_of_groups(files: list[File], table: pd.DataFrame) -> File | None:
    """One that holds no data, but puts most of the signals in groups."""
    unread = " ".join(note for note in table.attrs["notes"] if "could not be read" in note)
    for file in files:
        with suppress(InputError):
            groups = annotated(table, file.content).attrs["groups"] if file.name in unread else {}
            if len(set(groups.values())) < len(groups) > table.shape[1] / 2:
                return file
    return None
