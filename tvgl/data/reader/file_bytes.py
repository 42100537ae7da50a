"""A file's bytes, unpacked within the limits."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import IO, Any

from tvgl.data.limits import MAX_BYTES, check_bytes
from tvgl.data.wording import listed, shortened
from tvgl.errors import InputError

ZIP = b"PK\x03\x04"
STREAMS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh9": bz2.open, b"\xfd7zXZ": lzma.open}
DAMAGE = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
UNPACKED = "Unpacked, the file"


def load_bytes(path: Path) -> bytes:
    try:
        check_bytes(size := path.stat().st_size)
        with path.open("rb") as file:
            # A pipe has no size, and a log may still be growing.
            content = file.read(size) if size else _within_limit(file, "The file")
    except OSError as error:
        raise InputError(
            f"Cannot open {shortened(path)}: {(error.strerror or 'no access').lower()}. "
            "Check the path."
        ) from None
    try:
        return _unpack(content)
    except InputError:
        raise
    except (*DAMAGE, ValueError):
        raise InputError(
            "The compressed file is damaged, cut short or encrypted. Export or download it again."
        ) from None


def _unpack(content: bytes) -> bytes:
    for magic, opener in STREAMS.items():
        if content.startswith(magic):
            with opener(io.BytesIO(content)) as file:
                return _within_limit(file, UNPACKED)
    if not content.startswith(ZIP):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()), UNPACKED)
        names = archive.namelist()
        if {"[Content_Types].xml", "xl/workbook.xml", "mimetype"} & set(names):
            return content
        files = [n for n in names if n[-1:] != "/" and not PurePosixPath(n).name.startswith(".")]
        if len(files) != 1:
            raise InputError(
                f"The archive holds {len(files)} files ({listed(files, 4)}). "
                "Unpack it and give one of them."
            )
        with archive.open(files[0]) as file:
            return _within_limit(file, UNPACKED)


def _within_limit(file: IO[bytes], what: str) -> bytes:
    content = io.BytesIO()
    while block := file.read(MAX_BYTES // 50):
        content.write(block)
        check_bytes(content.tell(), what)
    return content.getvalue()
