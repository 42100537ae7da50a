"""Dropped files, kept for a while so that they can be read again with other assumptions."""

import hashlib
import os
import secrets
import time
from contextlib import suppress
from pathlib import Path

from tvgl.dashboard.store.cache import ByteCache, memory_share
from tvgl.data.limits import MAX_BYTES
from tvgl.errors import InputError
from tvgl.storage import atomic_write, home

KEEP_SECONDS = 86_400  # since it was last used
KEEP_BYTES = 5 * MAX_BYTES


class Uploads:
    """Each under a random token. What the disk will not take is held in memory."""

    def __init__(self) -> None:
        self._only_in_memory = ByteCache(memory_share(1 / 8), 10_000, KEEP_SECONDS)

    def add(self, content: bytes) -> str:
        token = secrets.token_hex(16)
        _forget_old()
        try:
            with atomic_write(_path(token)) as file:
                file.write(content)
        except OSError:
            self._only_in_memory.put(token, content, len(content))
        return token

    def get(self, token: str) -> Path | bytes | None:
        with suppress(OSError):
            os.utime(path := _path(token))
            return path
        return self._only_in_memory.get(token)

    def find(self, token: str) -> Path | bytes:
        if (found := self.get(token)) is None:
            raise InputError("The uploaded file is no longer on the server. Drop it here again.")
        return found

    def read(self, token: str) -> bytes:
        found = self.find(token)
        return found if isinstance(found, bytes) else found.read_bytes()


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
