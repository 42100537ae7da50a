"""One problem over several processes."""

import os
import select
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import psutil
import pytest

import tvgl
from tests.engine.problems import assert_valid, shifting
from tvgl.errors import WorkerError
from tvgl.parallel.process import can_fork

S = shifting(12, 10)
SCRIPT = """
import multiprocessing, signal, sys
multiprocessing.set_start_method(sys.argv[1])
signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job inherits "ignore".
import psutil, tvgl
from tests.engine.problems import shifting

def report(fraction, message):
    if message.endswith("iteration 2"):
        print(*[child.pid for child in psutil.Process().children()], flush=True)
        sys.stdin.read()

shared = tvgl.solve(shifting(12, 10), workers=2, progress=report)
alone = tvgl.solve(shifting(12, 10), workers=1)
print(shared.converged and abs(shared.precision - alone.precision).max() < 1e-3)
print(psutil.Process().children())
"""
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")


@pytest.fixture
def helpers():
    """The processes started since the test began."""
    before = set(psutil.Process().children())
    return lambda: set(psutil.Process().children()) - before


def shared_descriptors():
    links = [os.path.realpath(entry) for entry in Path("/proc/self/fd").iterdir()]
    return [link for link in links if "memfd:tvgl" in link]


@pytest.fixture(params=["spawn", pytest.param("fork", marks=linux_only)])
def start_method(request):
    return request.param


@pytest.fixture
def script(tmp_path, start_method):
    """A script with no `__main__` guard, paused in mid-solve, and its helper process."""
    (tmp_path / "unguarded.py").write_text(SCRIPT)
    with subprocess.Popen(
        [sys.executable, tmp_path / "unguarded.py", start_method],
        env=os.environ | {"PYTHONPATH": str(Path(__file__).parents[3])},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        (helper,) = process.stdout.readline().split()
        yield process, psutil.Process(int(helper))
        process.kill()


@pytest.mark.parametrize(("penalty", "workers"), [("l2", 2), ("node", 3)])
def test_workers_share_the_work_and_agree_with_one(penalty, workers, helpers):
    seen = set()
    shared = tvgl.solve(
        S, penalty=penalty, workers=workers, progress=lambda *_: seen.update(helpers())
    )
    alone = tvgl.solve(S, penalty=penalty, workers=1)
    assert_valid(shared)
    assert len(seen) == workers - 1 and not helpers()
    assert shared.objective == pytest.approx(alone.objective, abs=1e-4 * 120)
    np.testing.assert_allclose(shared.precision, alone.precision, atol=1e-3)


def test_a_large_problem_gives_the_same_bits_whenever_the_helpers_join():
    large = shifting(24, 100, 20)
    alone, shared = (tvgl.solve(large, workers=workers) for workers in (1, 2))
    assert np.array_equal(alone.precision, shared.precision)


def test_auto_stays_in_one_process_on_a_small_problem(helpers):
    seen = set()
    tvgl.solve(S, progress=lambda *_: seen.update(helpers()))
    assert not seen


@linux_only
def test_an_error_leaves_no_process_or_shared_memory(helpers):
    def fail(*_):
        assert helpers() and shared_descriptors()
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        tvgl.solve(S, workers=2, progress=fail)
    assert not helpers()
    assert not shared_descriptors()


def test_a_killed_worker_is_reported_and_the_next_solve_works(helpers):
    with pytest.raises(WorkerError, match="Try again"):
        tvgl.solve(S, workers=2, progress=lambda *_: [helper.kill() for helper in helpers()])
    assert not helpers()
    assert_valid(tvgl.solve(S, workers=2))


def test_a_script_needs_no_main_guard(script, start_method):
    process, helper = script
    if start_method == "fork":
        assert helper.cmdline() == list(map(str, process.args))
    else:
        assert helper.environ()["OPENBLAS_NUM_THREADS"] == "1"
    assert process.communicate(timeout=120) == ("True\n[]\n", "")


def test_a_script_is_told_of_a_killed_worker(script):
    process, helper = script
    helper.kill()
    assert "WorkerError: A worker process ended" in process.communicate(timeout=120)[1]


def test_a_program_with_another_thread_does_not_fork():
    finished = threading.Event()
    threading.Thread(target=finished.wait).start()
    try:
        assert not can_fork()
    finally:
        finished.set()


@linux_only
@pytest.mark.parametrize("how", ["ctrl-c", "kill"])
def test_no_worker_outlives_an_interrupted_script(script, how):
    process, helper = script
    watch = os.pidfd_open(helper.pid)
    if how == "ctrl-c":
        os.killpg(process.pid, signal.SIGINT)
    else:
        process.kill()
    process.wait(timeout=60)
    assert select.select([watch], [], [], 60)[0], "the helper is still running"
    os.close(watch)
    assert process.stderr.read().count("Traceback") == (how == "ctrl-c")
