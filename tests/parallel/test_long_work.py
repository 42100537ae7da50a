"""Independent tasks, in local processes and on a real Dask cluster."""

import os
import socket
import stat
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
import pytest
from distributed import LocalCluster
from threadpoolctl import threadpool_info, threadpool_limits

import tvgl
from tests.engine.problems import shifting
from tvgl.parallel import cluster
from tvgl.parallel.cluster import connect
from tvgl.parallel.long_work import LongWork


def run_tasks(function, items, **keywords):
    return LongWork(**keywords).run(function, items)


def square_and_pid(number):
    if number < 0:
        raise tvgl.InputError("negative")
    return number**2, os.getpid()


def solve_but_die_once(task):
    beta, marker = task
    if marker and not Path(marker).exists():
        Path(marker).touch()
        psutil.Process().kill()
    return tvgl.solve(shifting(), beta=beta).precision


def assert_survives_a_death(tmp_path, **where):
    betas, marker = [0.1, 0.3, 1.0, 3.0], tmp_path / "died"
    tasks = [(beta, str(marker) if beta == 1 else None) for beta in betas]
    found = run_tasks(solve_but_die_once, tasks, **where)
    assert marker.exists()
    assert np.array_equal(found, [solve_but_die_once((beta, None)) for beta in betas])


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as local, connect(local.scheduler_address) as c:
        yield c


def test_processes_return_results_in_order_and_report_progress():
    fractions = []
    found = run_tasks(
        square_and_pid, range(6), workers=2, progress=lambda f, _: fractions.append(f)
    )
    squares, pids = zip(*found, strict=True)
    assert squares == (0, 1, 4, 9, 16, 25)
    assert os.getpid() not in pids and not any(map(psutil.pid_exists, pids))
    assert fractions == sorted(fractions) and fractions[-1] == 1


def test_auto_keeps_quick_tasks_in_this_process():
    assert {pid for _, pid in run_tasks(square_and_pid, range(6))} == {os.getpid()}


def test_the_error_of_a_task_reaches_the_caller():
    with pytest.raises(tvgl.InputError, match="negative"):
        run_tasks(square_and_pid, [1, -1, 2], workers=2)


def test_cancelling_ends_running_tasks():
    me = psutil.Process()
    before = set(me.children())
    with pytest.raises(tvgl.Cancelled):
        run_tasks(time.sleep, [3600] * 4, workers=2, cancel=lambda: set(me.children()) - before)
    assert set(me.children()) <= before


def read_standard_input(_):
    return sys.stdin.read(), stat.S_ISFIFO(os.fstat(0).st_mode)


def test_a_worker_s_standard_input_is_no_pipe_which_on_windows_would_hang_numpy_s_import():
    assert run_tasks(read_standard_input, [0], workers=2) == [("", False)]


def test_a_task_is_run_again_when_its_process_dies(tmp_path):
    assert_survives_a_death(tmp_path, workers=2)


def test_independent_groups_give_the_same_answer_on_a_cluster(client):
    S = shifting(slices=4, signals=60, rows=300)
    before = client.run(lambda dask_worker: dask_worker.state.executed_count)
    remote = tvgl.solve(S, 0.6, 0.2, client=client)
    after = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(after.values()) - sum(before.values()) > 1
    assert np.array_equal(remote.precision, tvgl.solve(S, 0.6, 0.2).precision)


def test_a_task_is_run_again_when_its_cluster_worker_dies(client, tmp_path):
    assert_survives_a_death(tmp_path, client=client)


def test_a_missing_scheduler_is_named():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(tvgl.InputError, match=r"No Dask scheduler answers at tcp://127\."):
            connect(f"tcp://127.0.0.1:{unused.getsockname()[1]}")


def test_a_scheduler_s_address_serves_as_a_client(client):
    found = run_tasks(square_and_pid, range(3), client=client.scheduler.address)
    assert [square for square, pid in found if pid != os.getpid()] == [0, 1, 4]
    with pytest.raises(tvgl.InputError, match="negative"):
        run_tasks(square_and_pid, [1, -1], client=client)
    with pytest.raises(tvgl.InputError, match="client is 8786"):
        tvgl.solve(shifting(), client=8786)


def test_a_cluster_with_no_workers_and_then_no_scheduler_says_so(monkeypatch):
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, **options) as empty, connect(empty.scheduler_address) as client:
        with monkeypatch.context() as patch, pytest.raises(tvgl.InputError, match="no workers"):
            patch.setattr(cluster, "PATIENCE_SECONDS", 1.0)
            run_tasks(abs, [1], client=client)
        with pytest.raises(tvgl.InputError, match="scheduler no longer answers"):
            run_tasks(abs, [1], client=client, progress=lambda *_: empty.close())
        with pytest.raises(tvgl.InputError, match="scheduler no longer answers"):
            run_tasks(abs, [1], client=client)


def test_a_worker_without_tvgl_is_named_as_such(tmp_path):
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=0, **options) as empty, connect(empty.scheduler_address) as client:
        script = "import sys; sys.modules['tvgl'] = None; from distributed.cli import dask_worker"
        flags = ["--no-nanny", "--no-dashboard", "--host", "127.0.0.1", "--nthreads", "1"]
        command = [sys.executable, "-c", f"{script}; dask_worker.main()", empty.scheduler_address]
        with subprocess.Popen(
            [*command, *flags], cwd=tmp_path, stderr=subprocess.DEVNULL
        ) as worker:
            try:
                with pytest.raises(tvgl.InputError, match="not installed on the Dask worker tcp"):
                    run_tasks(tvgl.example, ["car"], client=client)
            finally:
                worker.kill()


def test_a_fit_keeps_blas_to_one_thread_and_then_gives_the_others_back():
    def counts():
        return [pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"]

    table, during = tvgl.example().iloc[:300, :6], set()
    tvgl.fit(table, lam=0.2, beta=1)  # Loads SciPy's.
    with threadpool_limits(2):
        before = counts()  # Another library's BLAS may have no threads.
        tvgl.fit(table, refine=True, workers=1, progress=lambda *_: during.update(counts()))
        assert 2 in before and during == {1} and counts() == before
