"""Parsers of binary files run in a process of their own, under a cap on memory and time.

A small damaged file can make one ask for gigabytes, loop for ever, or abort its process.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict
from importlib import import_module
from typing import IO, Any

import numpy as np
import pandas as pd
import psutil

from tvgl.data.limits import MAX_BYTES, TooLarge
from tvgl.data.reader.channel_list import Choose, ChooseBuses, ChooseSignals
from tvgl.data.reader.columns import Columns
from tvgl.data.reader.overrides import Overrides, Reading
from tvgl.errors import InputError

MOST_MEMORY = 5 * MAX_BYTES  # and, for a table that is made there, ten times the file
# Of the processor, so that a busy machine refuses nothing.
MOST_SECONDS, SECONDS_A_MEGABYTE = 20.0, 3.0
TOO_LARGE = 3
REFUSALS = {kind.__name__: kind for kind in (TooLarge, ChooseSignals, ChooseBuses)}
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
        settings = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), scratch) | {"OPENBLAS_NUM_THREADS": "1"}
        with subprocess.Popen(
            [sys.executable, "-P", *arguments],
            stdin=source,
            stdout=output,
            stderr=subprocess.DEVNULL,
            env=os.environ
            | settings
            | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
        ) as child:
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
            if (
                sum(member.memory_info().rss for member in family) > memory
                or sum(sum(member.cpu_times()[:2]) for member in family) > seconds
            ):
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
    """What the module's `read` gives, passed back as JSON and plain arrays."""
    request = json.dumps([module, asdict(asked)], default=list).encode() + b"\n"
    with capped(["-c", _SERVE], request, content, room=10 * len(content)) as (code, output):
        if code == TOO_LARGE:
            raise TooLarge(
                f"Read as {name}, the file takes more memory or time than its size can explain. "
                "Export it again, or choose fewer signals."
            )
        if code:
            raise InputError(f"Read as {name}, the file is damaged or cut short. Export it again.")
        answer = json.loads(output.readline())
        if "refusal" in answer:
            raise REFUSALS.get(answer["kind"], InputError)(*answer["refusal"])
        time = pd.Index(np.load(output)) if answer.pop("timed") else None
        frame = pd.DataFrame({name: np.load(output) for name in answer.pop("names")}, copy=False)
    reading.notes += answer.pop("notes")
    reading.found |= answer.pop("found")
    return Columns(frame, answer["units"], set(answer["unnamed"]), time=time, exact=answer["exact"])


def serve() -> None:
    """The child's side of `read_apart`."""
    module, asked = json.loads(sys.stdin.buffer.readline())
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # parsers print their complaints
    reading, arrays = Reading(), []
    answer: dict[str, Any]
    try:
        columns = import_module(module).read(sys.stdin.buffer.read(), Overrides(**asked), reading)
    except MemoryError:
        sys.exit(TOO_LARGE)
    except ImportError as error:
        answer = {
            "kind": "",
            "refusal": [f"A package cannot be loaded: {error}. Install it again."],
        }
    except InputError as error:
        choices = [error.choices] if isinstance(error, Choose) else []
        answer = {"kind": type(error).__name__, "refusal": [str(error), *choices]}
    else:
        timed = columns.time is not None
        arrays = [columns.time] * timed + [column for _, column in columns.frame.items()]
        answer = asdict(reading) | {"names": list(columns.frame), "timed": timed}
        answer |= {"units": columns.units, "unnamed": list(columns.unnamed), "exact": columns.exact}
    with output:
        output.write(json.dumps(answer).encode() + b"\n")
        for values in map(np.asarray, arrays):
            np.save(output, values.astype(str) if values.dtype == object else values, False)
