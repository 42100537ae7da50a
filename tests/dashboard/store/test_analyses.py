from contextlib import closing
from dataclasses import asdict, replace

import numpy as np
import pytest

import tvgl
from tests.io.results import linked_table, small_fit
from tvgl.analysis.settings import Settings
from tvgl.dashboard import url
from tvgl.dashboard.app import create_app, start_opening_solve
from tvgl.dashboard.explore import answers
from tvgl.dashboard.services import services
from tvgl.dashboard.store.searches import search_key
from tvgl.engine.warmup import warm_up

PATIENCE = 200
SETTINGS = Settings(window="M", lam=0.15, beta=2.0)


@pytest.fixture(scope="module")
def shared():
    warm_up()  # Until the kernels are on disk, a worker runs them in NumPy and rounds otherwise.
    shared = services(create_app().server)
    yield shared
    shared.close()


def solved(shared, key, settings):
    while (job := shared.analyses.request("tab", key, settings, PATIENCE)).state == "running":
        pass  # The wait ends at a sketch too.
    assert job.state == "done", job.error
    return job.result


def test_the_answer_is_that_of_fit_and_is_cached(shared):
    settings = replace(SETTINGS, penalty="l1")
    result = solved(shared, "stocks", settings)
    direct = tvgl.fit(tvgl.example("stocks"), **asdict(settings))
    np.testing.assert_allclose(result.precision, direct.precision, atol=1e-6)
    assert result.names == direct.names
    assert shared.analyses.request("another tab", "stocks", settings).result is result


def test_the_answer_does_not_depend_on_the_path_that_the_sliders_took(shared):
    solved(shared, "stocks", replace(SETTINGS, lam=0.05))
    direct = tvgl.fit(tvgl.example("stocks"), **asdict(SETTINGS))
    np.testing.assert_allclose(solved(shared, "stocks", SETTINGS).precision, direct.precision, 1e-9)


def test_equal_settings_on_other_data_give_that_data_s_answer(shared):
    settings = Settings(window=10, lam=0.05, beta=0.3)
    for names in ("abc", "xyz"):
        key = shared.datasets.add(linked_table(names))
        assert solved(shared, key, settings).names == list(names)


def test_a_saved_analysis_is_shown_as_stored_and_can_be_tuned(shared):
    stored = small_fit(linked_table(), criterion="aic")
    key = shared.datasets.add(stored)
    settings = Settings(**shared.datasets.get(key).attrs["defaults"])
    assert shared.analyses.request("tab", key, settings).result.precision is stored.precision
    assert solved(shared, key, replace(settings, lam=50.0)).edge_counts.max() == 0


def test_a_guided_answer_is_that_of_fit_and_no_slider_or_window_searches_again(shared, monkeypatch):
    table = linked_table("pqr")
    key, settings = shared.datasets.add(table), Settings(window=10, lam=0.2, beta=1.0, refine=True)
    result = solved(shared, key, settings)
    np.testing.assert_allclose(result.precision, tvgl.fit(table, **asdict(settings)).precision)
    assert solved(shared, key, replace(settings, lam=0.1)).evidence is result.evidence

    requests, run = [], shared.jobs.pool.run
    monkeypatch.setattr(
        shared.jobs.pool, "run", lambda job: requests.append(job.request) or run(job)
    )
    found = shared.jobs.results.get(search_key(key, settings))
    solved(shared, key, replace(settings, window=20))
    ((_, arguments),) = requests
    assert found is not None and arguments[-1] is found


def test_bad_requests_fail_in_words(shared):
    assert "Data page" in str(shared.analyses.request("tab", "gone", SETTINGS).error)
    assert "window" in str(shared.analyses.request("tab", "car", Settings(window="1M")).error)


def test_a_problem_too_large_for_memory_is_refused_with_the_estimate(shared):
    key = shared.datasets.add(linked_table([f"s{n}" for n in range(1500)], rows=4000))
    job = shared.analyses.request("tab", key, Settings(window=1, transform="none"))
    assert job.state == "failed"
    assert "GB" in str(job.error) and "window" in str(job.error)


def test_the_opening_solve_is_the_one_the_page_asks_for_and_yields_to_its_next(monkeypatch):
    app, started = create_app(), []
    shared = services(app.server)
    monkeypatch.setattr(shared.jobs.pool, "run", lambda job: started.append(job) or job)
    start_opening_solve(app)
    assert [shared.analyses.request("tab", *url.read({}, shared))] == started
    shared.analyses.request("tab", "stocks", SETTINGS)
    assert started[0].state == "cancelled"


def test_a_setting_that_cannot_be_read_cancels_the_tabs_older_solve():
    server = create_app().server
    with closing(services(server)) as shared, server.app_context():
        older = shared.analyses.request("tab:analysis", *url.read({}, shared))
        with pytest.raises(tvgl.InputError):
            answers.analysis("tab", {"query": {"lam": "much"}})
        assert older.state == "cancelled"
