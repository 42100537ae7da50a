"""The tables and saved analyses that the dashboard can show, each under a key."""

import io
from dataclasses import asdict
from typing import Any, TypeAlias

import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.api.result import Result
from tvgl.dashboard.store.cache import ByteCache, memory_share
from tvgl.dashboard.store.disk import DiskStore
from tvgl.data.examples import DEFAULT_EXAMPLE, EXAMPLES, example
from tvgl.data.limits import check_bytes
from tvgl.data.reader.frames import as_table
from tvgl.errors import InputError
from tvgl.io import saved
from tvgl.io.archive import Contents, opened
from tvgl.io.saved_table import read_table, write_table

# Networks are mostly zeros, so a saved analysis unpacks to far more than a table may.
MAX_UNPACKED_UPLOAD = 2_000_000_000
_ANNOTATIONS = ("marks", "groups", "labels")

Entry: TypeAlias = pd.DataFrame | Result


def base(key: str) -> str:
    """The key without its marks and groups, on which no long work depends."""
    return key.partition("~")[0]


class Datasets:
    """What is added is also written to disk, so that its key still works after a restart."""

    def __init__(self, disk: DiskStore | None = None) -> None:
        self.opening_key: str = DEFAULT_EXAMPLE
        self._disk = disk or DiskStore()
        self._recent = ByteCache(memory_share(1 / 16), max_entries=32)
        # Apart, so that nothing which can be read again pushes out what cannot.
        self._only_in_memory = ByteCache(memory_share(1 / 8), max_entries=10_000)

    def add(self, table: pd.DataFrame) -> str:
        table = as_table(table)
        contents = Contents()
        write_table(contents, table)
        return self._keep(table, table, contents)

    def add_analysis(self, result: Estimate) -> str:
        """The key of a data set that opens on this very result."""
        table = result.table.copy(deep=False)
        defaults = asdict(result.settings)
        del defaults["criterion"]
        # The table may have been changed since its source was noted.
        attrs = {name: value for name, value in result.table.attrs.items() if name != "source"}
        table.attrs = attrs | {"defaults": defaults}
        result = Result.of(result, table=table, notes=list(result.notes))
        return self._keep(result, table, saved.contents_of(result))

    def add_saved(self, content: bytes, name: str) -> str:
        """`add_analysis` for the bytes of an uploaded `.tvgl` file."""
        check_bytes(len(content))
        return self.add_analysis(saved.load(io.BytesIO(content), name, MAX_UNPACKED_UPLOAD))

    def get(self, key: str) -> pd.DataFrame:
        """The table itself, shared with every other caller: do not change it."""
        entry = self._entry(key)
        table = entry.table if isinstance(entry, Result) else entry
        return table if key == base(key) else self._annotated(key, table)

    def annotate(self, key: str, attrs: dict[str, Any]) -> str:
        """A key for the same data with these marks and groups. Its `base` is unchanged."""
        contents = Contents({name: attrs[name] for name in _ANNOTATIONS if name in attrs})
        own = self._disk.key_for(contents)
        try:
            self._disk.put(own, contents)
        except OSError as error:
            raise InputError(
                f"This could not be stored ({error}). Make room on the disk."
            ) from None
        return f"{base(key)}~{own}"

    def saved_result(self, key: str) -> Result | None:
        entry = self._entry(key)
        return entry if isinstance(entry, Result) else None

    def _annotated(self, key: str, table: pd.DataFrame) -> pd.DataFrame:
        self._disk.touch(own := key.partition("~")[2])
        with opened(self._disk.find(own), "The stored copy of these marks") as reader:
            stored = {
                name: reader.manifest[name] for name in _ANNOTATIONS if name in reader.manifest
            }
        table = table.copy(deep=False)
        table.attrs |= stored
        return table

    def _keep(self, entry: Entry, table: pd.DataFrame, contents: Contents) -> str:
        key = self._disk.key_for(contents)
        try:
            self._disk.put(key, contents)
        except OSError as error:
            note = (
                f"This data could not be stored ({error.strerror or error}), so it will be gone "
                "when the server stops. Save the analysis, or make room and load it again."
            )
            table.attrs["notes"] = [note, *table.attrs.get("notes", [])]
            if isinstance(entry, Result):
                entry.notes.insert(0, note)
            # Its own key, or results cached with this note would outlast the reason for it.
            key = f"memory-{key}"
            self._only_in_memory.put(key, entry)
        else:
            self._recent.put(key, entry)
        return key

    def _entry(self, key: str) -> Entry:
        if not isinstance(key, str):
            raise InputError("No data set was named. Choose one on the Data page.")
        key = base(key)
        if (entry := self._only_in_memory.get(key)) is not None:
            return entry
        self._disk.touch(key)
        return self._recent.get_or_make(key, lambda: self._read(key))

    def _read(self, key: str) -> Entry:
        if key in EXAMPLES:
            return example(key)
        with opened(self._disk.find(key), "The stored copy of this data set") as reader:
            if "result" in reader.manifest:
                return Result.of(saved.read_result(reader))
            return read_table(reader)
