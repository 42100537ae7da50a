from contextlib import closing

import psutil
import pytest

from tests.dashboard.jobs import tasks
from tests.dashboard.jobs.tasks import holders, until
from tvgl.dashboard.app import create_app
from tvgl.dashboard.jobs import worker
from tvgl.dashboard.jobs.pool import Pool
from tvgl.dashboard.jobs.registry import PATIENCE_SECONDS, Jobs
from tvgl.dashboard.services import services

PATIENCE = 200


@pytest.fixture(scope="module", autouse=True)
def light_workers():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(worker, "set_up", tasks.set_up_without_solver)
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
    until(lambda: not any(each.job for each in pool.workers))


def process_ids(pool):
    return [each.process.pid for each in pool.workers]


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


def test_a_shared_job_runs_until_its_last_owner_leaves(jobs, tmp_path):
    job = jobs.submit("a", tasks.hold, tmp_path, cache_key="same")
    assert jobs.submit("b", tasks.hold, tmp_path, cache_key="same") is job
    jobs.cancel("a")
    assert job.state == "running"
    jobs.cancel("b")
    assert job.state == "cancelled"


@pytest.fixture
def beacon(pool, jobs, monkeypatch):
    """Tells an app what a page would. Also that app's jobs."""
    server = create_app(pool=pool).server
    for state, seconds in {"shown": PATIENCE, "hidden": PATIENCE, "gone": 0}.items():
        monkeypatch.setitem(PATIENCE_SECONDS, state, seconds)
    post = server.test_client().post
    return lambda **notice: post("/leave", json=notice).status_code, services(server).jobs


def test_the_work_of_a_closed_tab_stops_and_that_of_other_tabs_goes_on(beacon, tmp_path):
    tell, jobs = beacon
    mine, other = (jobs.submit(f"{tab}:analysis", tasks.hold, tmp_path) for tab in "ab")
    until(lambda: holders(tmp_path))
    assert [tell(tab="a"), tell(tab="a", hidden=True), tell(page=1)] == [204, 204, 400]
    assert (mine.wait(PATIENCE).state, other.state) == ("cancelled", "running")
    tell(tab="b", question="analysis")
    assert other.state == "cancelled"
    until((tmp_path / "stopped").exists)


def test_silence_stops_the_work_of_a_shown_tab_sooner_than_a_hidden_one_s(beacon, tmp_path):
    tell, jobs = beacon
    shown, hidden = (jobs.submit(f"{tab}:analysis", tasks.hold, tmp_path) for tab in "ab")
    tell(tab="b", hidden=True)
    PATIENCE_SECONDS["shown"] = 0
    assert (shown.wait(PATIENCE).state, hidden.state) == ("cancelled", "running")


def test_a_reloaded_tab_takes_its_job_over(beacon, tmp_path):
    tell, jobs = beacon
    job = jobs.submit("before:analysis", tasks.hold, tmp_path, cache_key="same")
    assert jobs.submit("after:analysis", tasks.hold, tmp_path, cache_key="same") is job
    tell(tab="before")
    assert jobs.submit("after:analysis", tasks.hold, tmp_path, cache_key="same").state == "running"
    jobs.submit("after:analysis", tasks.square, 2)
    assert job.state == "cancelled"


def test_a_failure_is_reported_in_its_own_words_and_can_be_retried(jobs, tmp_path):
    def ask():
        return jobs.submit("a", tasks.refuse_until, tmp_path / "go", cache_key=1, wait=PATIENCE)

    assert str(ask().error) == "The file is missing. Make it."
    (tmp_path / "go").touch()
    until(lambda: ask().result == "found")


@pytest.mark.parametrize("function", [tasks.divide_by_zero, tasks.return_the_unpicklable])
def test_a_fault_in_a_job_spares_its_worker(jobs, pool, function):
    before = jobs.submit("a", tasks.process_id, wait=PATIENCE).result
    assert "Something went wrong" in str(jobs.submit("a", function, wait=PATIENCE).error)
    assert before in process_ids(pool)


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
    assert "worker process ended" in str(jobs.submit("a", tasks.die, wait=PATIENCE).error)
    assert jobs.submit("a", tasks.square, 4, wait=PATIENCE).result == 16


def test_a_job_that_ignores_cancellation_is_killed(jobs, tmp_path, monkeypatch):
    monkeypatch.setattr("tvgl.parallel.supervisor.GRACE_SECONDS", 0.1)
    jobs.submit("a", tasks.ignore_cancel, tmp_path)
    (process,) = until(lambda: holders(tmp_path))
    jobs.cancel("a")
    until(lambda: not psutil.pid_exists(process))


def test_only_a_lone_job_may_use_every_core(jobs, tmp_path):
    assert jobs.submit("b", tasks.may_use_every_core, wait=PATIENCE).result
    jobs.submit("c", tasks.hold, tmp_path)
    until(lambda: holders(tmp_path))
    assert jobs.submit("d", tasks.may_use_every_core, wait=PATIENCE).result is False


def test_a_short_job_runs_though_long_ones_hold_every_process_and_more_wait(tmp_path, monkeypatch):
    monkeypatch.setitem(PATIENCE_SECONDS, "shown", PATIENCE)
    with closing(Pool(size=1, most_long_jobs=1)) as pool:
        jobs = Jobs(pool)
        long_jobs = [jobs.submit(owner, tasks.hold, tmp_path) for owner in "abc"]
        until(lambda: all(job.runs for job in long_jobs))
        assert jobs.submit("d", tasks.square, 5, wait=PATIENCE).result == 25
        assert len(holders(tmp_path)) == 2 and long_jobs[0].runs == 1
        until(lambda: any(job.message.startswith("Waiting") for job in long_jobs))
        (tmp_path / "go").touch()
        assert {job.wait(PATIENCE).result for job in long_jobs} == {"released"}
        processes = process_ids(pool)
    assert not any(map(psutil.pid_exists, processes))


def test_a_worker_killed_while_it_starts_is_replaced():
    with closing(Pool(size=1)) as pool:
        job = Jobs(pool).submit("a", tasks.square, 6)
        psutil.Process(process_ids(pool)[0]).kill()
        assert job.wait(PATIENCE).result == 36


def test_a_worker_that_cannot_start_fails_its_jobs(monkeypatch):
    monkeypatch.setattr("sys.executable", "no-such-python")
    with closing(Pool()) as pool:
        job = Jobs(pool).submit("a", tasks.square, 2, wait=PATIENCE)
    assert "process could not start" in str(job.error)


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
