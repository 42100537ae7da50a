import json

import numpy as np
import pandas as pd
import pytest

import tvgl
from tvgl.cli import main

QUICK = ["--lam", "0.1", "--beta", "1"]


@pytest.fixture
def trips(tmp_path):
    """Two trips. The first is fast for a quarter of its rows, and the second for half."""
    fast = np.repeat([0, 1, 0, 1], [150, 50, 100, 100])
    rows = np.random.default_rng(0).standard_normal((400, 3)) + 30 * fast[:, None]
    table = pd.DataFrame(rows, columns=["speed", "power", "noise"])
    table.assign(trip=np.repeat(["out", "back"], 200)).to_csv(tmp_path / "trips.csv", index=False)
    return str(tmp_path / "trips.csv")


def test_regimes_are_listed_with_each_runs_share(trips, capsys):
    assert main(["fit", trips, "--regimes", *QUICK]) == 0
    words = " ".join(capsys.readouterr().out.split())
    assert "speed high at 30" in words
    assert "out 75% 25% back 50% 50%" in words


def test_json_dates_each_stretch(trips, capsys):
    assert main(["fit", trips, "--regimes", "2", "--json", *QUICK]) == 0
    found = json.loads(capsys.readouterr().out)["regimes"]
    assert [tuple(each.values()) for each in found["starts"]] == [
        (0, 0),
        (150, 1),
        (200, 0),
        (300, 1),
    ]
    assert found["runs"] == {"out": [0.75, 0.25], "back": [0.5, 0.5]}


def test_one_run_is_labelled_on_its_own_rows(trips):
    labels = tvgl.fit(tvgl.read(trips), run="back", lam=0.1, beta=1).regimes().labels
    assert labels.tolist() == [0] * 100 + [1] * 100
