"""Where TVGL keeps files, and how it writes them without risking what is already there."""

import atexit
import os
import secrets
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from platformdirs import user_data_path

from tvgl.errors import InputError

_TRIES, _PAUSE_SECONDS = 10, 0.1
_drafts: set[Path] = set()  # that any thread is writing


class SaveError(InputError, OSError):
    """The file could not be written."""


def home(folder: str) -> Path:
    """A private folder under `$TVGL_HOME`, or under the user's data folder."""
    path = Path(os.environ.get("TVGL_HOME") or user_data_path("tvgl", appauthor=False)) / folder
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    return path


def bundled_folder(name: str) -> Path:
    """`pages` or `assets`: inside an installed package, and beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name


@contextmanager
def atomic_write(path: Path) -> Iterator[BinaryIO]:
    """A file that replaces `path` only once it is whole and on disk."""
    path = path.resolve()
    draft = path.with_name(f".tvgl-{secrets.token_hex(8)}.part")
    with _removed_afterwards(draft):
        with draft.open("xb") as file:
            if path.exists():
                draft.chmod(path.stat().st_mode)
            yield file
            file.flush()
            os.fsync(file.fileno())
        _replace(draft, path)


@contextmanager
def _removed_afterwards(draft: Path) -> Iterator[None]:
    """Also on SIGTERM, which by default ends Python without running any `finally`."""
    in_main = threading.current_thread() is threading.main_thread()
    if unhandled := in_main and signal.getsignal(signal.SIGTERM) is signal.SIG_DFL:
        signal.signal(signal.SIGTERM, _terminate)
    _drafts.add(draft)
    try:
        yield
    finally:
        draft.unlink(missing_ok=True)
        _drafts.discard(draft)
        if unhandled:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _terminate(number: int, _: object) -> None:
    _remove_drafts()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)


@atexit.register  # A server's threads are abandoned wherever they are.
def _remove_drafts() -> None:
    for draft in list(_drafts):
        with suppress(OSError):
            draft.unlink()


def _replace(draft: Path, path: Path) -> None:
    """Windows cannot replace a file that is open, as one briefly is in a virus scanner."""
    for _ in range(_TRIES):
        with suppress(PermissionError):
            draft.replace(path)
            return
        time.sleep(_PAUSE_SECONDS)
    draft.replace(path)


@contextmanager
def output(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A file that the user asked for. Whatever happens, it is never half written."""
    try:
        with atomic_write(Path(path).expanduser()) as file:
            yield file
    except OSError as error:
        remedy = "Choose a folder that exists, is writable and has room."
        if isinstance(error, PermissionError) and os.path.isfile(os.path.expanduser(path)):
            remedy = "Close any program that has it open, or choose another name."
        raise SaveError(
            f"Could not save {path}: {error.strerror or error}. Any earlier file there is "
            f"unchanged. {remedy}"
        ) from error
