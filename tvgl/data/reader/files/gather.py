"""The files behind paths, folders and archives, in memory and within the limits.

Nothing is written, and the name of an archive's member is only ever a label.
"""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from stat import S_ISLNK
from typing import IO, Any, NamedTuple

from tvgl.data.limits import MAX_BYTES, MAX_FILES, UNPACKED, check_bytes, check_files
from tvgl.data.reader.names import clean_name
from tvgl.data.wording import shortened
from tvgl.errors import InputError

STREAMS: dict[bytes, Any] = {rb"\x1f\x8b": gzip.open, rb"BZh[1-9]1AY": bz2.open}
STREAMS |= {rb"\xfd7zXZ": lzma.open}
WORKBOOK_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}
DAMAGE = (OSError, EOFError, RuntimeError, ValueError, OverflowError, zlib.error, lzma.LZMAError)
DEEPEST = 4  # a gzipped tar of zips of gzipped files


class File(NamedTuple):
    name: str
    content: bytes
    named: bool = True  # by the user; one that only lay in a folder or archive may be no data


class Gatherer:
    """Counts files and bytes across all that is read in one go."""

    def __init__(self) -> None:
        self._files = self._bytes = 0

    def files(self, path: Path | bytes, name: str) -> list[File]:
        """Those at a path, or in the bytes of one file."""
        name = _label(name)
        if isinstance(path, bytes):
            self._count(size=len(path))
            return self._unpacked(File(name, path))
        if not os.path.isdir(path):
            return self._unpacked(File(name, self.load(path)))
        found = files_in(path, most=MAX_FILES + 1)  # enough to know that there are too many
        self._count(files=len(found))
        members = (File(_label(str(m.relative_to(path))), self.load(m), False) for m in found)
        return [file for member in members for file in self._unpacked(member)]

    def _count(self, files: int = 0, size: int = 0, what: str = UNPACKED) -> None:
        self._files, self._bytes = self._files + files, self._bytes + size
        check_files(self._files)
        check_bytes(self._bytes, what)

    def load(self, path: Path) -> bytes:
        what = "All together, the data" if self._bytes else "The file"
        try:
            self._count(size=(size := path.stat().st_size), what=what)
            with path.open("rb") as file:
                # A pipe has no size, and a log may still be growing.
                return file.read(size) if size else self._read(file, what)
        except OSError as error:
            cause = (error.strerror or "no access").lower()
            raise InputError(f"Cannot open {shortened(path)}: {cause}. Check the path.") from None

    def _read(self, file: IO[bytes], what: str = UNPACKED) -> bytes:
        content = io.BytesIO()
        while block := file.read(MAX_BYTES // 200):
            self._count(size=len(block), what=what)
            content.write(block)
        return content.getvalue()

    def _unpacked(self, file: File, depth: int = 0) -> list[File]:
        self._bytes -= len(file.content)  # what it holds counts in its place
        try:
            members = self._members(file)
        except InputError:
            raise
        except (*DAMAGE, IndexError, zipfile.BadZipFile, tarfile.TarError):
            raise InputError(
                f"The compressed file is damaged, cut short or encrypted: {shortened(file.name)}. "
                "Export or download it again."
            ) from None
        if members is None:
            self._bytes += len(file.content)
            return [file]
        if depth == DEEPEST:
            raise InputError(f"The archives are nested over {DEEPEST} deep. Unpack them first.")
        return [inner for member in members for inner in self._unpacked(member, depth + 1)]

    def _members(self, file: File) -> list[File] | None:
        """None if the file is not packed, or is a format of its own that is."""
        source = io.BytesIO(file.content)
        for magic, opener in STREAMS.items():
            if re.match(magic, file.content):
                name = re.sub(r"\.(t?gz|bz2|xz)$", "", file.name, flags=re.IGNORECASE)
                return [File(name, self._read(opener(source)), file.named)]
        if file.content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            members = self._from_zip(source)
        elif _is_tar(file.content):
            members = list(self._from_tar(source))
        else:
            return None
        folder = "" if file.named else f"{file.name.rpartition('.')[0]}/"
        return members and [File(_label(folder + name), data, False) for name, data in members]

    def _from_zip(self, source: io.BytesIO) -> list[Any] | None:
        # Merely listing millions of empty members takes gigabytes.
        check_files(source.getvalue().count(b"PK\x01\x02"))
        with zipfile.ZipFile(source) as archive:
            check_bytes(self._bytes + sum(info.file_size for info in archive.infolist()), UNPACKED)
            names = archive.namelist()
            if "tvgl.json" in names:
                raise InputError("The file is a saved analysis. Name it .tvgl, or use tvgl.load.")
            if WORKBOOK_PARTS & set(names) or (names and all(n.endswith(".npy") for n in names)):
                return None
            self._count(files=len(names))
            return [
                (info.filename, self._read(archive.open(info)))
                for info in archive.infolist()
                if not (info.is_dir() or S_ISLNK(info.external_attr >> 16))
                and not _is_hidden(info.filename)
            ]

    def _from_tar(self, source: io.BytesIO) -> Iterator[Any]:
        with tarfile.open(fileobj=source, mode="r:") as archive:
            end = 0
            for info in archive:
                self._count(files=1)
                end = archive.offset
                if info.isreg() and not _is_hidden(info.name):
                    self._count(size=max(info.size, 0))
                    member = archive.extractfile(info)
                    yield info.name, member.read() if member else b""
        # The parser takes a header that is cut or damaged for the end of the archive.
        if source.getvalue()[end : end + 512].strip(b"\0"):
            raise tarfile.ReadError


def files_in(path: Path, most: int | None = None) -> list[Path]:
    """A folder's files by name, without the hidden ones; or the one file."""
    found = sorted(islice(_walk(path), most)) if path.is_dir() else [path]
    if not found:
        raise InputError(f"Cannot open {shortened(path)}: the folder is empty. Check the path.")
    return found


def _walk(folder: Path) -> Iterable[Path]:
    for root, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not _is_hidden(name)]
        paths = (Path(root, name) for name in names if not _is_hidden(name))
        yield from filter(os.path.isfile, paths)


def _is_tar(content: bytes) -> bool:
    """By the header's checksum, as the oldest kind has no signature."""
    stated = re.fullmatch(rb" *([0-7]+)[\0 ]+", content[148:156])
    return bool(stated and int(stated[1], 8) == sum(content[:148] + b" " * 8 + content[156:512]))


def _is_hidden(name: str) -> bool:
    return bool(re.search(r"(^|/)(\.[^./]|__MACOSX|~\$|Thumbs\.db$|desktop\.ini$)", name))


def _label(name: str) -> str:
    return clean_name(name.replace("\\", "/").encode(errors="replace").decode()[-200:])
