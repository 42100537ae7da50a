"""A penalty that is in the table is everywhere."""

import numpy as np
import pytest

import tvgl
from tests.engine.throwaway_penalty import Stiff, set_up_worker
from tvgl.cli import main
from tvgl.dashboard import url
from tvgl.dashboard.app import create_app
from tvgl.dashboard.jobs import worker
from tvgl.dashboard.server.routing import build_page, load_pages
from tvgl.dashboard.services import services
from tvgl.engine.penalties import PENALTIES
from tvgl.figures import summary


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setitem(PENALTIES, "stiff", Stiff())
    monkeypatch.setattr(worker, "set_up", set_up_worker)


@pytest.fixture(scope="module")
def expected():
    return tvgl.fit(tvgl.example("global-shift"), 50, penalty="laplacian", lam=0.2, beta=3)


def assert_matches(result, expected):
    assert result.settings.penalty == "stiff"
    np.testing.assert_allclose(result.precision, expected.precision, atol=0.02)


def test_in_python(expected):
    assert_matches(tvgl.fit(expected.table, 50, penalty="stiff", lam=0.2, beta=1), expected)
    assert tvgl.fit(expected.table, 50, penalty="stiff").selection.penalty == "stiff"


def test_in_the_command(expected, tmp_path, capsys):
    data, saved = str(tmp_path / "rows.csv"), str(tmp_path / "fit.tvgl")
    expected.table.to_csv(data)
    flags = ["--window", "50", "--penalty", "stiff", "--lam", "0.2", "--beta", "1"]
    assert main(["fit", data, *flags, "--save", saved]) == 0
    assert_matches(tvgl.load(saved), expected)
    with pytest.raises(SystemExit):
        main(["fit", "--help"])
    assert "stiff" in capsys.readouterr().out.partition("--penalty")[2]


def test_in_the_dashboard(expected):
    query = {"data": "global-shift", "window": "50", "penalty": "stiff", "lam": "0.2", "beta": "1"}
    with create_app().server.test_request_context():
        for path in ("/", "/tune", "/live", "/help"):
            assert Stiff.title in repr(build_page(load_pages(), path, "?data=global-shift"))
        try:
            asked = url.read(query, services())
            while (job := services().analyses.request("a", *asked, 200)).state == "running":
                pass  # The wait ends at a sketch too.
            result = job.result
        finally:
            services().close()
    assert_matches(result, expected)
    assert "very smooth drift" in str(summary.caption(result))
