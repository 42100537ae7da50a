"""Where TVGL keeps files, and how it writes them without risking what is already there."""

import os
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from platformdirs import user_data_path

from tvgl.errors import InputError

_TRIES, _PAUSE_SECONDS = 10, 0.1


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
    try:
        with draft.open("xb") as file:
            if path.exists():
                draft.chmod(path.stat().st_mode)
            yield file
            file.flush()
            os.fsync(file.fileno())
        _replace(draft, path)
    finally:
        draft.unlink(missing_ok=True)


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
