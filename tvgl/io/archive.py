"""The container of a `.tvgl` file: a ZIP of one JSON manifest and plain NumPy arrays."""

import copy
import hashlib
import io
import json
import math
import struct
import sys
import tokenize
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Annotated, Any, TypeVar

import msgspec
import numpy as np
from msgspec.structs import asdict
from numpy.lib import format as npy

from tvgl import __version__
from tvgl.engine.memory import available_bytes
from tvgl.errors import InputError
from tvgl.io.json_values import jsonable

FORMAT = 3  # The newest. A file takes the oldest format that can say what it means.
MANIFEST = "tvgl.json"
_MAX_MANIFEST_BYTES = 20_000_000
_CHUNK_BYTES = 1 << 24
# What zipfile, json and NumPy's header parser raise for bytes that are not what they claim.
_UNDECODABLE = (
    zipfile.BadZipFile, zlib.error, struct.error, tokenize.TokenError, EOFError, OSError, KeyError,
    RuntimeError, SyntaxError, TypeError, ValueError, OverflowError,
)  # fmt: skip

Finite = Annotated[float, msgspec.Meta(ge=-sys.float_info.max, le=sys.float_info.max)]
Shape = tuple[int | None, ...]  # None stands for any length.
Entry = TypeVar("Entry")


class Damage(Exception):
    """The file is not as TVGL writes it."""


@dataclass
class Contents:
    """What is to be written."""

    manifest: dict[str, Any] = field(default_factory=dict)
    arrays: dict[str, np.ndarray] = field(default_factory=dict)

    def add(self, name: str, array: Any, dtype: str = "<f8") -> None:
        self.arrays[name] = np.ascontiguousarray(array, dtype=dtype)

    def include(self, name: str, other: "Contents") -> None:
        """All of another archive, under `name`."""
        self.manifest[name] = other.manifest
        self.arrays |= {f"{name}/{key}": array for key, array in other.arrays.items()}

    @property
    def size(self) -> int:
        return sum(array.nbytes for array in self.arrays.values())

    def digest(self) -> bytes:
        digest = hashlib.sha256(json.dumps(self.manifest, sort_keys=True, default=asdict).encode())
        for array in self.arrays.values():
            digest.update(array.data)
        return digest.digest()

    def to_bytes(self) -> bytes:
        self.write(file := io.BytesIO())
        return file.getvalue()

    def write(self, file: IO[bytes], compress: bool = True) -> None:
        manifest = {"format": 1, "written_by": f"tvgl {__version__}", **self.manifest}
        method = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
        with zipfile.ZipFile(file, "w", method, compresslevel=1) as archive:
            archive.writestr(
                MANIFEST, json.dumps(manifest, indent=1, allow_nan=False, default=asdict)
            )
            for name, array in self.arrays.items():
                with archive.open(f"{name}.npy", "w", force_zip64=array.nbytes > 2**30) as member:
                    npy.write_array(member, array, version=(1, 0), allow_pickle=False)


class Reader:
    """Trusts nothing: whatever it does not expect is `Damage`."""

    def __init__(self, archive: zipfile.ZipFile, name: str, max_bytes: int | None) -> None:
        self._archive = archive
        self._name = name
        self._folder = ""
        self._max_bytes = max_bytes
        self._reserved: list[int] = []
        members = archive.infolist()
        # The other methods unpack without regard to the size that the file declares.
        require(all(m.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members))
        with damage(*_UNDECODABLE), archive.open(MANIFEST) as member:
            require(archive.getinfo(MANIFEST).file_size <= _MAX_MANIFEST_BYTES)
            self.manifest = msgspec.convert(json.loads(member.read(_MAX_MANIFEST_BYTES + 1)), dict)
        version = self.entry("format", int)
        if version > FORMAT:
            raise InputError(
                f"{name} was saved by a newer TVGL (format {version}; this one reads up to "
                f"{FORMAT}). Upgrade TVGL to open it."
            )
        require(version >= 1)
        self.reserve(sum(member.file_size for member in members))

    def reserve(self, size: int) -> None:
        """Refuse the file unless `size` more bytes may be allocated for it."""
        self._reserved.append(size)
        limit = min(self._max_bytes or math.inf, available_bytes() // 2)
        if (total := sum(self._reserved)) > limit:
            raise InputError(
                f"{self._name} unpacks to {total / 1e6:,.0f} MB, and at most "
                f"{limit / 1e6:,.0f} MB can be opened here. Open it with `tvgl serve FILE` "
                "on a machine with twice that much free memory."
            )

    def entry(self, key: str, kind: type[Entry], absent: Any = None) -> Entry:
        """A part of the manifest, if it has this type."""
        with damage(msgspec.ValidationError, UnicodeError):
            return msgspec.convert(self.manifest.get(key, absent), kind)

    def within(self, name: str) -> "Reader":
        """A reader of what `Contents.include` added. The two share one allowance of memory."""
        inner = copy.copy(self)
        inner.manifest, inner._folder = self.entry(name, dict), f"{self._folder}{name}/"
        return inner

    def has(self, name: str) -> bool:
        return f"{self._folder}{name}.npy" in self._archive.namelist()

    def array(self, name: str, shape: Shape, dtype: str = "<f8", finite: bool = True) -> np.ndarray:
        """The array, if it has this type and shape."""
        path = f"{self._folder}{name}.npy"
        with damage(*_UNDECODABLE), self._archive.open(path) as member:
            size = self._archive.getinfo(path).file_size
            require(npy.read_magic(member) == (1, 0))
            found, by_column, kind = npy.read_array_header_1_0(member)
            require(kind == np.dtype(dtype) and not by_column)
            require(all(a in (b, None) for a, b in zip(shape, found, strict=True)))
            require(member.tell() + math.prod(found) * kind.itemsize == size)
            array = np.empty(found, kind)
            raw = array.reshape(-1).view(np.uint8)
            for start in range(0, len(raw), _CHUNK_BYTES):
                part = raw[start : start + _CHUNK_BYTES]
                require(member.readinto(part) == len(part))  # type: ignore[attr-defined]
                require(not finite or np.isfinite(part.view(kind)).all())
        return array


def entry_of(kind: type[msgspec.Struct], source: object, **own: Any) -> dict[str, Any]:
    """The fields of `kind`, for the manifest: those given, and the rest from `source`."""
    names = kind.__struct_fields__
    return jsonable({name: own[name] if name in own else getattr(source, name) for name in names})


@contextmanager
def opened(source: Path | IO[bytes], name: str, max_bytes: int | None = None) -> Iterator[Reader]:
    """A reader. `Damage` inside the block becomes an InputError about the file `name`."""
    try:
        file = source.open("rb") if isinstance(source, Path) else nullcontext(source)
    except OSError as error:
        raise InputError(f"Cannot open {name}: {error.strerror}. Check the path.") from None
    try:
        with file as stream:
            with damage(*_UNDECODABLE):
                archive = zipfile.ZipFile(stream)
            yield Reader(archive, name, max_bytes)
    except MemoryError:
        raise InputError(f"{name} does not fit in memory. Free some, and try again.") from None
    except Damage as error:
        raise InputError(
            f"{name} is damaged, or was not written by TVGL. "
            "Use another copy, or load the original data again."
        ) from error


@contextmanager
def damage(*errors: type[Exception]) -> Iterator[None]:
    """For a library's call on stored values: these errors are then the file's fault."""
    try:
        yield
    except errors as error:
        raise Damage from error


def require(condition: object) -> None:
    if not condition:
        raise Damage
