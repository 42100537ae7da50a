import signal
import subprocess
import sys

import pytest

WRITE = """
import signal, sys, threading
from pathlib import Path
from tvgl.storage import atomic_write

def write(then):
    with atomic_write(Path(sys.argv[1])) as file:
        file.write(b"new")
        then()
"""
TERMINATED = "write(lambda: signal.raise_signal(signal.SIGTERM))"
ABANDONED = """
begun = threading.Event()
threading.Thread(target=write, args=(lambda: begun.set() or signal.pause(),), daemon=True).start()
begun.wait()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize(("ending", "status"), [(TERMINATED, -signal.SIGTERM), (ABANDONED, 0)])
def test_a_process_that_ends_during_a_save_leaves_only_the_old_file(tmp_path, ending, status):
    (path := tmp_path / "a.tvgl").write_bytes(b"old")
    assert subprocess.call([sys.executable, "-c", WRITE + ending, path]) == status
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"old"
