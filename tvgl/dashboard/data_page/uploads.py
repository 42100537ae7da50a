"""Dropped files, kept for a while so that they can be read again with other assumptions."""

import hashlib
import secrets
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import flask
import pandas as pd

from tvgl.data.limits import MAX_BYTES, check_bytes
from tvgl.data.reader.annotations import annotated
from tvgl.data.reader.cell_kinds import clean_name
from tvgl.data.reader.channel_list import Channel, ChooseBuses, ChooseSignals
from tvgl.data.reader.files.gather import File, Gatherer
from tvgl.data.reader.files.tables import as_database, is_database, read_files, title_of
from tvgl.data.reader.layout.data_block import NoNumbers
from tvgl.data.reader.overrides import Overrides
from tvgl.errors import InputError
from tvgl.storage import atomic_write, home

KEEP_SECONDS = 86_400
KEEP_BYTES = 5 * MAX_BYTES
MOST_CHANNELS = 100  # A vehicle log with more is listed first, and not loaded.
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "spaces": " "}
SEPARATORS |= {"colon": ":", "tilde": "~", "caret": "^"}


def receive() -> tuple[dict[str, str], int]:
    """The route for uploads. The body is the file itself: base64 would choke the browser."""
    try:
        check_bytes(flask.request.content_length or 0)
        return {"token": store(flask.request.stream)}, 200
    except InputError as error:
        return {"error": str(error)}, 413
    except OSError as error:
        return {
            "error": f"The file could not be stored: {error.strerror}. Make room on the disk."
        }, 507


def store(stream: IO[bytes]) -> str:
    _forget_old()
    token = secrets.token_hex(16)
    with atomic_write(_path(token)) as file:
        shutil.copyfileobj(stream, file)
        check_bytes(file.tell())
    return token


def is_kept(token: str) -> bool:
    return _path(token).is_file()


def find(token: str) -> Path:
    if not is_kept(token):
        raise InputError("The uploaded file is no longer on the server. Drop it here again.")
    return _path(token)


def read_upload(
    uploads: list[list[str]],
    overrides: dict[str, Any],
    *,
    progress: Callable[[float, str], None],
    cancel: Callable[[], bool],
) -> pd.DataFrame:
    """A job that reads files, each given as its token and its name.

    If only the times or the separator stand in the way, `attrs["refusal"]` says why, of a table
    that is read otherwise: that puts the controls which can mend it in front of the user. If
    signals must be chosen first, the result lists them, and has `attrs["offer"]`. If each DBC
    must be tied to a bus first, it is empty, and has `attrs["untied"]`.
    """
    names = [clean_name(name) or "upload" for _, name in uploads]
    progress(0.3, f"Reading {(title := title_of(names))}")
    gatherer = Gatherer()
    # Whoever drops all of a folder may well include its read-me.
    files = [
        file._replace(named=False)
        for (token, _), name in zip(uploads, names, strict=True)
        for file in gatherer.files(find(token), name)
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
            title, overrides = title_of(names), overrides | {"groups": groups.name}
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
    arguments = [names if len(names) > 1 else names[0]]
    table.attrs["title"] = title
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


def _path(token: str) -> Path:
    # The token comes back from the browser, so only its hash goes into the path.
    return home("uploads") / hashlib.sha256(token.encode(errors="replace")).hexdigest()


def _forget_old() -> None:
    with suppress(OSError):  # another request is doing the same
        files = [(file.stat(), file) for file in home("uploads").iterdir()]
        total = 0
        for status, file in sorted(files, key=lambda pair: -pair[0].st_mtime):
            total += status.st_size
            if total > KEEP_BYTES or status.st_mtime < time.time() - KEEP_SECONDS:
                file.unlink()
