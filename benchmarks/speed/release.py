"""The last release, unpacked from the repository's history, to be timed beside the present code."""

import io
import os
import pickle
import subprocess
import sys
import tarfile
import tempfile
from functools import cache
from pathlib import Path

from benchmarks.speed import trial
from benchmarks.speed.trial import Call

COMMIT = "1b8ba46"
_WARM_UP = """import tvgl, tvgl.engine.warmup as engine
engine.warm_up()
tvgl.fit(tvgl.example(), model="auto", penalty="l1", refine=True).events()"""
PRESENT = Path(__file__).resolve().parents[2]


@cache
def _folder() -> tempfile.TemporaryDirectory:
    folder = tempfile.TemporaryDirectory(prefix="tvgl-release-")
    archive = subprocess.check_output(["git", "archive", COMMIT], cwd=PRESENT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder.name, filter="data")
    return folder


@cache
def trees() -> tuple[Path, Path]:
    """The release and the present code, each with its kernels compiled."""
    both = Path(_folder().name), PRESENT
    for tree in both:
        run_in(tree, "-c", _WARM_UP)
    return both


def run_in(tree: Path, *arguments: str, given: bytes = b"") -> bytes:
    """What Python prints when its `tvgl` is that of `tree`."""
    environment = os.environ | {"PYTHONPATH": str(tree)}
    command = [sys.executable, "-P", *arguments]
    return subprocess.check_output(command, input=given, cwd=tree, env=environment)


def measure(tree: Path, *calls: Call) -> list[dict[str, float]]:
    """Seconds, iterations, peak memory and pickled size of each call, all in one new process."""
    return pickle.loads(run_in(tree, trial.__file__, given=pickle.dumps(calls)))
