"""The folder in which loaded data waits out a restart."""

import errno
import hashlib
import hmac
import os
import re
import secrets
import threading
import time
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from tvgl.errors import InputError
from tvgl.io.archive import Contents
from tvgl.storage import atomic_write, home

MAX_BYTES = 5_000_000_000
KEPT_DAYS = 30
_DAY = 86_400
_KEY = re.compile(r"[0-9a-f]{32}")


def held_in_memory(what: str, error: OSError) -> str:
    """The note on something that the disk would not take, with the remedy for that cause."""
    is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, None)  # None: the store's own limit
    remedy = "make room on the disk" if is_full else "set TVGL_HOME to a folder that can be written"
    return (
        f"{what} could not be stored ({error.strerror or error}), so it will be gone when the "
        f"server stops. Save the analysis, or {remedy} and load it again."
    )


class DiskStore:
    """Bounded in bytes. Room is only ever made by removing what has gone unused for a month."""

    def __init__(self, max_bytes: int = MAX_BYTES) -> None:
        self._max_bytes = max_bytes
        self._writing = threading.Lock()

    def key_for(self, contents: Contents) -> str:
        """The same for the same data, yet not to be worked out even by someone who has the data."""
        return hmac.new(self._secret, contents.digest(), hashlib.sha256).hexdigest()[:32]

    def put(self, key: str, contents: Contents) -> None:
        """Raises OSError if it cannot be kept."""
        path = self._folder / f"{key}.zip"
        with self._writing:
            self._make_room(contents.size, replacing=path)
            # Written even if it is there, so that loading the data again mends a damaged copy.
            with atomic_write(path) as file:
                contents.write(file, compress=False)
            path.with_suffix(".removed").unlink(missing_ok=True)

    def find(self, key: str) -> Path:
        with suppress(OSError):
            if _KEY.fullmatch(key):
                path = self._folder / f"{key}.zip"
                if path.is_file():
                    return path
                if path.with_suffix(".removed").exists():
                    raise InputError(
                        f"This data set went unused for over {KEPT_DAYS} days and was removed to "
                        "make room. Load it again on the Data page."
                    )
        raise InputError("This data set is not on this server. Load it on the Data page.")

    def touch(self, key: str) -> None:
        """Note that `key` is in use."""
        with suppress(OSError):
            if _KEY.fullmatch(key):
                os.utime(self._folder / f"{key}.zip")

    @cached_property
    def _folder(self) -> Path:
        return home("datasets")

    @cached_property
    def _secret(self) -> bytes:
        secret = secrets.token_bytes(32)
        with suppress(OSError):
            path = self._folder / "secret"
            if path.exists() and len(stored := path.read_bytes()) == len(secret):
                return stored
            with atomic_write(path) as file:
                file.write(secret)
        return secret

    def _make_room(self, needed: int, replacing: Path) -> None:
        now = time.time()
        for draft in self._folder.glob(".tvgl-*.part"):  # Left by a server that was killed.
            with suppress(FileNotFoundError):
                if now - draft.stat().st_mtime > _DAY:
                    draft.unlink()
        files = [(path.stat(), path) for path in self._folder.glob("*.zip") if path != replacing]
        excess = needed + sum(status.st_size for status, _ in files) - self._max_bytes
        stale = sorted(
            (status.st_mtime, status.st_size, path)
            for status, path in files
            if now - status.st_mtime > KEPT_DAYS * _DAY
        )
        if excess > sum(size for _, size, _ in stale):
            raise OSError(f"{self._folder} has reached its limit of {self._max_bytes / 1e9:g} GB")
        for _, size, path in stale:
            if excess > 0:
                path.with_suffix(".removed").touch()
                path.unlink(missing_ok=True)
                excess -= size
