"""Parsers of binary files run in a process of their own, under a cap on memory and time.

A small damaged file can make one ask for gigabytes, loop for ever, or abort its process.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import IO

import psutil

from tvgl.data.limits import MAX_BYTES, TooLarge
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.errors import InputError

MOST_MEMORY = 5 * MAX_BYTES  # and, for a table that is made there, ten times the file
# Of the processor, so that a busy machine refuses nothing.
MOST_SECONDS, SECONDS_A_MEGABYTE = 20.0, 3.0
TOO_LARGE = 3
_SERVE = f"from {__name__} import serve; serve()"


@contextmanager
def capped(arguments: list[str], *inputs: bytes, room: int = 0) -> Iterator[tuple[int, IO[bytes]]]:
    """Python's exit code, `TOO_LARGE` if it had to be stopped, and what it wrote."""
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch,
        tempfile.TemporaryFile() as source,
        tempfile.TemporaryFile() as output,
    ):
        source.writelines(inputs)
        seconds = MOST_SECONDS + SECONDS_A_MEGABYTE * source.tell() / 1e6
        source.seek(0)
        env = os.environ | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), scratch)
        env["OPENBLAS_NUM_THREADS"] = "1"
        env["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, sys.path))
        command, quiet = [sys.executable, "-P", *arguments], subprocess.DEVNULL
        with subprocess.Popen(command, stdin=source, stdout=output, stderr=quiet, env=env) as child:
            try:
                within = _wait(child, MOST_MEMORY + room, seconds)
            finally:
                child.kill()
        output.seek(0)
        yield child.returncode if within else TOO_LARGE, output


def _wait(child: subprocess.Popen[bytes], memory: int, seconds: float) -> bool:
    with suppress(psutil.Error):
        process = psutil.Process(child.pid)
        while child.poll() is None:
            # On Windows a virtual environment's python.exe starts the real one as its child.
            family = [process, *(process.children() if sys.platform == "win32" else [])]
            held = sum(member.memory_info().rss for member in family)
            spent = sum(sum(member.cpu_times()[:2]) for member in family)
            if held > memory or spent > seconds:
                for member in family:
                    member.kill()
                return False
            with suppress(subprocess.TimeoutExpired):
                child.wait(0.02)
    child.wait()
    return True


def read_apart(
    module: str, name: str, content: bytes, asked: Overrides, reading: Reading
) -> Columns:
    """What the module's `read` gives or raises. `serve` pickles that; the file is only bytes."""
    request = pickle.dumps((module, asked))
    with capped(["-c", _SERVE], request, content, room=10 * len(content)) as (code, output):
        if code == TOO_LARGE:
            raise TooLarge(
                f"Read as {name}, the file takes more memory or time than its size can explain. "
                "Export it again, or choose fewer signals."
            )
        if code:
            raise InputError(f"Read as {name}, the file is damaged or cut short. Export it again.")
        answer, own = pickle.load(output)
    if isinstance(answer, InputError):
        raise answer
    reading.notes += own.notes
    reading.found |= own.found
    return answer


def serve() -> None:
    """The child's side of `read_apart`."""
    module, asked = pickle.load(sys.stdin.buffer)
    output, reading = os.fdopen(os.dup(1), "wb"), Reading()
    os.dup2(2, 1)  # parsers print their complaints
    try:
        answer = import_module(module).read(sys.stdin.buffer.read(), asked, reading)
    except MemoryError:
        sys.exit(TOO_LARGE)
    except ImportError as error:
        answer = InputError(f"A package cannot be loaded: {error}. Install it again.")
    except InputError as error:
        answer = error
    with output:
        pickle.dump((answer, reading), output, pickle.HIGHEST_PROTOCOL)
