"""The Live page's answers, with its jobs run in this process."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from flask import current_app

import tvgl
from tvgl.dashboard.app import create_app
from tvgl.dashboard.live import answers, history
from tvgl.dashboard.services import EXTENSION, services
from tvgl.errors import InputError
from tvgl.parallel.job import Job

CAR, SHIFT = {"data": "car"}, {"data": "global-shift"}


@pytest.fixture
def live(monkeypatch):
    def submit(owner, function, *args, **options):
        return Job.done(function(*pickle.loads(pickle.dumps(args))))

    monkeypatch.setattr(history, "_SECONDS_A_BATCH", np.inf)
    with create_app().server.app_context():
        monkeypatch.setattr(services().jobs, "submit", submit)
        yield answers.LiveAnswers()


def advance(live, tab, query, want, **more):
    return live.advance(tab, {"query": query, "run": tab, "want": want, **more})


def test_each_tab_has_a_stream_of_its_own(live):
    first = advance(live, "a", CAR, 7)
    other = advance(live, "b", CAR, 2, session=first["session"], have=7)
    assert other["session"] != first["session"] and other["slices"]["count"] == 2
    assert advance(live, "a", CAR, 1)["slices"]["count"] == 8
    with pytest.raises(InputError, match="no slices yet"):
        live.history("c", {"t": 0, "run": "c"})


def test_a_stream_ends_only_once_its_successor_has_begun(live):
    advance(live, "a", CAR, 3)
    with pytest.raises(InputError, match="λ must be"):
        advance(live, "b", CAR | {"live-lam": "much"}, 1, replaces="a")
    assert advance(live, "a", CAR, 0)["slices"]["count"] == 3
    advance(live, "b", CAR | {"live-lam": "0.3"}, 1, replaces="a")
    assert live.sessions.get("a") is None


@pytest.mark.parametrize("memory", [1, 5])
def test_the_history_does_not_depend_on_the_pace(live, memory):
    query = SHIFT | {"memory": memory, "live-beta": 0.5}
    at_once = advance(live, "a", query, 14)["slices"]
    frames, answer = [], {"session": None}
    for want in (1, 1, 4, 1, 7):
        answer = advance(live, "b", query, want, session=answer["session"], have=len(frames))
        frames[answer["slices"]["revisedFrom"] :] = answer["slices"]["frames"]
    assert [list(f["weights"]) for f in frames] == [list(f["weights"]) for f in at_once["frames"]]
    curves = [some["charts"]["deviation"]["data"][0]["y"] for some in (at_once, answer["slices"])]
    assert np.allclose(*curves) and curves[0][0] == 0 and curves[0][1:].any()


def test_only_the_latest_slices_and_streams_are_kept(live, monkeypatch):
    monkeypatch.setattr(history, "_MOST_SLICES", 12)
    for _ in range(3):
        slices = (answer := advance(live, "a", SHIFT, 22))["slices"]
    assert (slices["first"], len(slices["frames"]), slices["labels"][0]) == (54, 12, "Row 540")
    assert not slices["charts"]["deviation"]["layout"]["shapes"]
    (alert,) = answer["alerts"]
    assert alert["slice"] < slices["first"]
    for tab in range(answers.MOST_SESSIONS):
        advance(live, str(tab), CAR, 0)
    assert live.sessions.get("a") is None


def test_the_history_holds_only_the_rows_so_far(live):
    advance(live, "a", {"data": "stocks"}, 5)
    address = live.history("a", {"t": 3, "run": "a"})["address"]
    table = services().datasets.get(address.split("data=")[1].split("&")[0])
    assert table.index[-1] == pd.Timestamp("2018-02-02") and address.endswith("t=3")
    assert services().datasets.get("stocks").attrs["title"] == "20 US stocks, 2018–2021"


def test_an_alert_for_a_sudden_move_is_called_a_shock(live):
    returns = np.random.default_rng(0).normal(0, 0.01, (100, 3))
    returns[95, 0] = -0.16
    days = pd.bdate_range("2020-01-01", periods=100)
    key = services().datasets.add(pd.DataFrame(100 * np.exp(returns.cumsum(0)), days, list("ABC")))
    (alert,) = advance(live, "a", {"data": key, "model": "markets", "window": 5}, 19)["alerts"]
    assert alert["heading"] == "Shock" and alert["words"].startswith("A fell 14.8%")


def test_times_that_were_read_off_a_clock_are_shown_so(live, tmp_path, monkeypatch):
    values = np.random.default_rng(0).normal(size=(60, 2))
    values[45, 0] = 40
    lines = [f"14:30:{second:02},{a},{b}\n" for second, (a, b) in enumerate(values)]
    (path := tmp_path / "log.csv").write_text("".join(["time,a,b\n", *lines]))
    key = services().datasets.add(tvgl.read(path))
    monkeypatch.setitem(current_app.extensions, EXTENSION, replace(services(), follow=path))
    for run, query in enumerate([{"follow": "1"}, {"follow": "0", "data": key, "window": 10}]):
        answer = advance(live, str(run), query, 6)
        assert answer["slices"]["labels"][1] == "14:30:10"
        assert answer["alerts"][0]["when"] == "14:30:45"


def test_a_browser_cannot_name_a_file_to_follow(live, tmp_path):
    (tmp_path / "own.csv").write_text("a,b\n" + "1,2\n3,1\n" * 20)
    path = str(tmp_path / "own.csv")
    assert len(advance(live, "a", {"follow": path}, 1)["slices"]["nodes"]) == 20
    with pytest.raises(InputError):
        advance(live, "a", {"follow": "1", "data": path}, 1)
