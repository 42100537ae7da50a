from contextlib import closing

import psutil
import pytest

from tests.dashboard.jobs import tasks
from tests.dashboard.jobs.tasks import holders, until
from tvgl.dashboard.jobs import pool as pool_module
from tvgl.dashboard.jobs import worker
from tvgl.dashboard.jobs.pool import Pool
from tvgl.dashboard.jobs.registry import Jobs

PATIENCE = 200


@pytest.fixture(scope="module", autouse=True)
def light_workers():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(worker, "work", tasks.work_without_solver)
        yield


@pytest.fixture(scope="module")
def pool():
    pool = Pool(size=1)
    yield pool
    pool.close()


@pytest.fixture
def jobs(pool, tmp_path):
    yield Jobs(pool, cache_bytes=10_000)
    (tmp_path / "go").touch()
    until(lambda: not pool.process_ids(busy_only=True))


def test_jobs_run_in_one_long_lived_process(jobs):
    first = jobs.submit("a", tasks.process_id, wait=PATIENCE)
    second = jobs.submit("b", tasks.process_id, wait=PATIENCE)
    assert first.result == second.result != psutil.Process().pid


def test_repeating_a_request_polls_it_and_shows_progress(jobs, tmp_path):
    until(lambda: jobs.submit("a", tasks.hold, tmp_path).message == "Holding")
    job = jobs.submit("a", tasks.hold, tmp_path)
    assert (job.state, job.fraction) == ("running", 0.25)
    (tmp_path / "go").touch()
    assert jobs.submit("a", tasks.hold, tmp_path, wait=PATIENCE) is job
    assert job.result == "released"


def test_a_cached_result_is_not_worked_out_again(jobs, tmp_path):
    for owner in "ab":
        job = jobs.submit(owner, tasks.count_calls, tmp_path / "log", cache_key=1, wait=PATIENCE)
        assert job.result == 1


def test_a_newer_request_stops_the_older(jobs, tmp_path):
    older = jobs.submit("a", tasks.hold, tmp_path)
    until(lambda: holders(tmp_path))
    assert jobs.submit("a", tasks.square, 3, wait=PATIENCE).result == 9
    assert older.state == "cancelled"
    until((tmp_path / "stopped").exists)


def test_a_shared_job_runs_until_its_last_owner_leaves(jobs, tmp_path, monkeypatch):
    monkeypatch.setattr("tvgl.dashboard.jobs.registry.SILENT_SECONDS", PATIENCE)
    job = jobs.submit("a", tasks.hold, tmp_path, cache_key="same")
    assert jobs.submit("b", tasks.hold, tmp_path, cache_key="same") is job
    jobs.cancel("a")
    assert job.state == "running"
    jobs.cancel("b")
    assert job.state == "cancelled"


def test_a_tab_from_before_a_reload_does_not_keep_a_job_alive(jobs, tmp_path, monkeypatch):
    monkeypatch.setattr("tvgl.dashboard.jobs.registry.SILENT_SECONDS", -1.0)
    job = jobs.submit("before", tasks.hold, tmp_path, cache_key="same")
    assert jobs.submit("after", tasks.hold, tmp_path, cache_key="same") is job
    jobs.submit("after", tasks.square, 2)
    assert job.state == "cancelled"


def test_a_job_that_nobody_polls_is_cancelled(jobs, tmp_path):
    job = jobs.submit("a", tasks.hold, tmp_path)
    until(lambda: holders(tmp_path))
    job.last_wanted -= pool_module.ABANDONED_SECONDS
    until((tmp_path / "stopped").exists)


def test_a_failure_is_reported_in_its_own_words_and_can_be_retried(jobs, tmp_path):
    def ask():
        return jobs.submit("a", tasks.refuse_until, tmp_path / "go", cache_key=1, wait=PATIENCE)

    assert ask().error == "The file is missing. Make it."
    (tmp_path / "go").touch()
    until(lambda: ask().result == "found")


@pytest.mark.parametrize("function", [tasks.divide_by_zero, tasks.return_the_unpicklable])
def test_a_fault_in_a_job_spares_its_worker(jobs, pool, function):
    before = jobs.submit("a", tasks.process_id, wait=PATIENCE).result
    assert jobs.submit("a", function, wait=PATIENCE).error.startswith("Something went wrong")
    assert before in pool.process_ids()


def test_the_cache_stays_within_its_bytes(jobs):
    for number in range(10):
        jobs.submit("a", tasks.zeros, 3000, cache_key=number, wait=PATIENCE)
    assert 6000 < jobs.results.bytes <= 10_000
    assert [number for number in range(10) if jobs.results.get(number)] == [7, 8, 9]


def test_a_job_whose_worker_is_killed_is_run_again(jobs, tmp_path):
    job = jobs.submit("a", tasks.hold, tmp_path)
    psutil.Process(until(lambda: holders(tmp_path)).pop()).kill()
    until(lambda: len(holders(tmp_path)) == 2)
    (tmp_path / "go").touch()
    assert job.wait(PATIENCE).result == "released"


def test_a_job_that_kills_every_worker_fails_and_the_next_works(jobs):
    assert "worker process ended" in jobs.submit("a", tasks.die, wait=PATIENCE).error
    assert jobs.submit("a", tasks.square, 4, wait=PATIENCE).result == 16


def test_a_job_that_ignores_cancellation_is_killed(jobs, tmp_path, monkeypatch):
    monkeypatch.setattr(pool_module, "GRACE_SECONDS", 0.1)
    jobs.submit("a", tasks.ignore_cancel, tmp_path)
    (process,) = until(lambda: holders(tmp_path))
    jobs.cancel("a")
    until(lambda: not psutil.pid_exists(process))


def test_only_a_lone_slow_job_may_use_every_core(jobs, tmp_path):
    assert not jobs.submit("a", tasks.may_use_every_core, quick=True, wait=PATIENCE).result
    assert jobs.submit("b", tasks.may_use_every_core, wait=PATIENCE).result
    jobs.submit("c", tasks.hold, tmp_path)
    until(lambda: holders(tmp_path))
    assert jobs.submit("d", tasks.may_use_every_core, wait=PATIENCE).result is False


def test_long_jobs_never_take_the_last_workers_from_quick_ones(tmp_path):
    pool = Pool(size=1, most_slow_jobs=2)
    try:
        jobs = Jobs(pool)
        long_jobs = [jobs.submit(owner, tasks.hold, tmp_path) for owner in "abc"]
        until(lambda: len(holders(tmp_path)) == 2)
        assert jobs.submit("d", tasks.square, 5, quick=True, wait=PATIENCE).result == 25
        assert len(holders(tmp_path)) == 2
        assert long_jobs[2].message.startswith("Waiting")
        processes = pool.process_ids()
    finally:
        pool.close()
    assert {job.state for job in long_jobs} == {"cancelled"}
    assert not any(map(psutil.pid_exists, processes))


def test_a_worker_killed_while_it_starts_is_replaced():
    with closing(Pool(size=1)) as pool:
        job = Jobs(pool).submit("a", tasks.square, 6)
        psutil.Process(pool.process_ids()[0]).kill()
        assert job.wait(PATIENCE).result == 36


def test_a_worker_that_cannot_start_fails_its_jobs(monkeypatch):
    monkeypatch.setattr("sys.executable", "no-such-python")
    job = Jobs(Pool()).submit("a", tasks.square, 2, wait=PATIENCE)
    assert job.error.startswith("The solver's process could not start")


def test_a_job_that_takes_a_client_gets_the_scheduler_s(jobs):
    distributed = pytest.importorskip("distributed")
    assert jobs.submit("a", tasks.count_cluster_workers, wait=PATIENCE).result is None
    options = {"processes": False, "protocol": "tcp", "host": "127.0.0.1"}
    with (
        distributed.LocalCluster(n_workers=2, dashboard_address=None, **options) as cluster,
        closing(Pool(cluster.scheduler_address, size=1)) as pool,
    ):
        assert Jobs(pool).submit("a", tasks.count_cluster_workers, wait=PATIENCE).result == 2
        assert Jobs(pool).submit("a", tasks.square, 3, wait=PATIENCE).result == 9
