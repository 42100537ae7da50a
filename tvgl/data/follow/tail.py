"""Whole lines from a growing file or a pipe. Neither waits for the writer."""

import os
import queue
import threading
import weakref
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from tvgl.errors import InputError

CHUNK_BYTES = 1 << 16
LONGEST_LINE = 1 << 20
_MARK_BYTES = 256


class Lines(NamedTuple):
    lines: list[bytes]
    restarted: bool = False  # the file began again after these lines
    skipped: bool = False  # a long stretch after these lines is not read
    waiting: bool = False  # nothing more has been written yet
    ended: bool = False  # nothing more will be


class _LineBuffer:
    """Holds a half-written line back until its end arrives."""

    def __init__(self) -> None:
        self.rest = b""
        self.skipping = False

    def whole_lines(self, chunk: bytes, notes: list[str]) -> list[bytes]:
        # A writer that keeps its place after a truncation leaves a run of zero bytes.
        text = self.rest + chunk.replace(b"\0", b"").replace(b"\r", b"\n")
        *lines, self.rest = text.split(b"\n")
        if self.skipping and lines:
            self.skipping, lines = False, lines[1:]
        if len(self.rest) > LONGEST_LINE:
            if not self.skipping:
                notes.append("Skipped a line of more than 1 MB.")
            self.rest, self.skipping = b"", True
        return [line for line in lines if line.strip()]


class FileTail:
    """Follows a path through appends, truncation and rotation.

    Of a file that is longer than `backlog` bytes already, only the first lines and the last
    `backlog` bytes are read. `is_gone` says that the path could not be opened, when last tried.
    """

    def __init__(self, path: Path, backlog: int | None = None) -> None:
        if not path.is_file():
            raise InputError(f"There is no file {path.name} to follow. Check the path.")
        self._path, self._backlog = path, backlog
        self._buffer = _LineBuffer()
        self._offset, self.is_gone = 0, False
        self._head = self._last = b""
        self._held: list[BinaryIO] = []
        weakref.finalize(self, _close, self._held)

    def read(self, notes: list[str]) -> Lines:
        # The open file comes first: it may have gained rows just before it was renamed.
        if self._held and self._continues(self._held[0]) and (chunk := self._next(self._held[0])):
            return Lines(self._buffer.whole_lines(chunk, notes))
        try:
            file = self._path.open("rb", buffering=0)
        except (FileNotFoundError, PermissionError) as error:
            self.is_gone = True
            if self._offset or isinstance(error, FileNotFoundError):  # It may be in rotation.
                return Lines([], waiting=True)
            raise InputError(
                f"The file {self._path.name} cannot be read ({error.strerror}). Check the path."
            ) from None
        self.is_gone = False
        try:
            return self._read_current(file, notes)
        finally:
            if file not in self._held:
                file.close()

    def latest(self) -> bytes:
        """The last whole line so far, which may be far ahead of those that have been read."""
        with suppress(OSError, IndexError), self._path.open("rb") as file:
            start = max(0, os.fstat(file.fileno()).st_size - CHUNK_BYTES)
            return _bytes_at(file, start, CHUNK_BYTES).split(b"\n")[1:-1][-1]
        return b""

    def _read_current(self, file: BinaryIO, notes: list[str]) -> Lines:
        if not os.fstat(file.fileno()).st_size:  # The writer may still be using the old file.
            return Lines([], waiting=True)
        if os.name != "nt":  # Windows would not let the writer rename a file that is held open.
            _close(self._held)
            self._held.append(file)
        if not self._continues(file):
            lost = " Its half-written last line was skipped." if self._buffer.rest.strip() else ""
            notes.append(f"The file was truncated or replaced, and is read from its start.{lost}")
            self._buffer, self._offset, self._head, self._last = _LineBuffer(), 0, b"", b""
            return Lines([], restarted=True)
        chunk = self._next(file)
        lines = self._buffer.whole_lines(chunk, notes)
        return Lines(lines, waiting=not chunk, skipped=self._skip_backlog(file, notes))

    def _continues(self, file: BinaryIO) -> bool:
        """Judged by content: a truncated file may have grown past the old place by now."""
        return (
            _bytes_at(file, 0, len(self._head)) == self._head
            and _bytes_at(file, self._offset - len(self._last), len(self._last)) == self._last
        )

    def _next(self, file: BinaryIO) -> bytes:
        chunk = _bytes_at(file, self._offset, CHUNK_BYTES)
        if self._offset < _MARK_BYTES:
            self._head = (self._head + chunk)[:_MARK_BYTES]
        self._offset += len(chunk)
        self._last = (self._last + chunk)[-_MARK_BYTES:]
        return chunk

    def _skip_backlog(self, file: BinaryIO, notes: list[str]) -> bool:
        backlog, self._backlog = self._backlog, None
        if not backlog or (start := os.fstat(file.fileno()).st_size - backlog) <= self._offset:
            return False
        notes.append(f"The file is long already, so only its last {backlog / 1e6:g} MB are read.")
        self._offset, self._last = start, b""
        self._buffer.rest, self._buffer.skipping = b"", True
        return True


class PipeTail:
    """Reads a file descriptor, such as standard input, in a thread of its own."""

    is_gone = False

    def __init__(self, descriptor: int) -> None:
        self._buffer = _LineBuffer()
        self._chunks: queue.Queue[bytes] = queue.Queue(maxsize=16)
        threading.Thread(target=self._pump, args=(descriptor,), daemon=True).start()

    def read(self, notes: list[str]) -> Lines:
        try:
            chunk = self._chunks.get(timeout=0.02)
        except queue.Empty:
            return Lines([], waiting=True)
        return Lines(self._buffer.whole_lines(chunk or b"\n", notes), ended=not chunk)

    def latest(self) -> bytes:
        """A pipe shows nothing ahead."""
        return b""

    def _pump(self, descriptor: int) -> None:
        try:
            while chunk := os.read(descriptor, CHUNK_BYTES):
                self._chunks.put(chunk)
        finally:
            self._chunks.put(b"")


def _bytes_at(file: BinaryIO, offset: int, size: int) -> bytes:
    file.seek(offset)
    return file.read(size)


def _close(files: list[BinaryIO]) -> None:
    while files:
        files.pop().close()
