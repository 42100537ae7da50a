"""The tables and saved analyses that the dashboard can show, each under a key."""

import io
from contextlib import suppress
from dataclasses import asdict
from typing import Any, TypeAlias

import pandas as pd

from tvgl.analysis.estimate import Estimate
from tvgl.api.result import Result
from tvgl.dashboard.store.cache import ByteCache, memory_share
from tvgl.dashboard.store.disk import DiskStore, held_in_memory
from tvgl.data.examples import DEFAULT_EXAMPLE, EXAMPLES, example
from tvgl.data.limits import check_bytes
from tvgl.data.reader.frames import as_table
from tvgl.errors import InputError
from tvgl.io import saved
from tvgl.io.archive import Contents, opened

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

    def add(self, source: pd.DataFrame | Estimate) -> str:
        """The key of a table, or of a data set that opens on this very result."""
        entry = _as_opened(source) if isinstance(source, Estimate) else as_table(source)
        contents = saved.contents_of(entry)
        key = self._disk.key_for(contents)
        try:
            self._disk.put(key, contents)
        except OSError as error:
            note = held_in_memory("This data", error)
            attrs = (entry.table if isinstance(entry, Result) else entry).attrs
            attrs["notes"] = [note, *attrs.get("notes", [])]
            if isinstance(entry, Result):
                entry.notes.insert(0, note)
            # Its own key, or results cached with this note would outlast the reason for it.
            key = f"memory-{key}"
            self._only_in_memory.put(key, entry)
        else:
            self._recent.put(key, entry)
        return key

    def add_saved(self, content: bytes, name: str) -> str:
        """`add` for the bytes of an uploaded `.tvgl` file."""
        check_bytes(len(content))
        return self.add(saved.load(io.BytesIO(content), name, MAX_UNPACKED_UPLOAD))

    def get(self, key: str) -> pd.DataFrame:
        """The table itself, shared with every other caller: do not change it."""
        entry = self.entry(key)
        table = entry.table if isinstance(entry, Result) else entry
        return table if key == base(key) else self._annotated(key, table)

    def entry(self, key: str) -> Entry:
        """What was added under `key`, without later marks and groups."""
        if not isinstance(key, str):
            raise InputError("No data set was named. Choose one on the Data page.")
        key = base(key)
        if (entry := self._only_in_memory.get(key)) is not None:
            return entry
        self._disk.touch(key)
        return self._recent.get_or_make(key, lambda: self._read(key))

    def annotate(self, key: str, attrs: dict[str, Any]) -> str:
        """A key for the same data with these marks and groups. Its `base` is unchanged."""
        contents = Contents({name: attrs[name] for name in _ANNOTATIONS if name in attrs})
        own = self._disk.key_for(contents)
        self._put_record(own, contents)
        return f"{base(key)}~{own}"

    def annotations(self, key: str) -> dict[str, Any]:
        """The marks and groups that `annotate` gave the key."""
        if key == base(key):
            return {}
        stored = self._record(key.partition("~")[2], "The stored copy of these marks")
        return {name: stored[name] for name in _ANNOTATIONS if name in stored}

    def set_origin(self, key: str, origin: dict[str, Any]) -> None:
        """Notes how the data set was made, so that it can be made again with a difference."""
        self._put_record(self._origin_key(key), Contents({"origin": origin}))

    def origin(self, key: str) -> dict[str, Any] | None:
        with suppress(InputError):
            return self._record(self._origin_key(key), "The origin")["origin"]
        return None

    def has(self, key: str) -> bool:
        with suppress(InputError):
            return self.entry(key) is not None
        return False

    def saved_result(self, key: str) -> Result | None:
        entry = self.entry(key)
        return entry if isinstance(entry, Result) else None

    def _annotated(self, key: str, table: pd.DataFrame) -> pd.DataFrame:
        table, own = table.copy(deep=False), self.annotations(key)
        if source := table.attrs.get("source"):
            # What repeats the analysis must give these, and not the files that they replace.
            new = [name for name, value in own.items() if value != table.attrs.get(name)]
            keywords = {k: v for k, v in source.get("keywords", {}).items() if k not in new}
            table.attrs["source"] = source | {"keywords": keywords, "attrs": new}
        table.attrs |= own
        return table

    def _origin_key(self, key: str) -> str:
        return self._disk.key_for(Contents({"origin of": base(key)}))

    def _put_record(self, key: str, contents: Contents) -> None:
        try:
            self._disk.put(key, contents)
        except OSError:
            self._only_in_memory.put(("record", key), contents.manifest)

    def _record(self, key: str, name: str) -> dict[str, Any]:
        if (held := self._only_in_memory.get(("record", key))) is not None:
            return held
        self._disk.touch(key)
        with opened(self._disk.find(key), name) as reader:
            return reader.manifest

    def _read(self, key: str) -> Entry:
        if key in EXAMPLES:
            return example(key)
        with opened(self._disk.find(key), "The stored copy of this data set") as reader:
            entry = saved.read_contents(reader)
        return Result.of(entry) if isinstance(entry, Estimate) else entry


def _as_opened(result: Estimate) -> Result:
    """With its settings as the defaults of its table."""
    table = result.table.copy(deep=False)
    defaults = asdict(result.settings)
    del defaults["criterion"]
    # The table may have been changed since its source was noted.
    attrs = {name: value for name, value in result.table.attrs.items() if name != "source"}
    table.attrs = attrs | {"defaults": defaults}
    return Result.of(result, table=table, notes=list(result.notes))
