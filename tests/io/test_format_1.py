"""formats/format-1.tvgl was written by release 0.1.0. Never write it again: add another file."""

import hashlib
from pathlib import Path

import numpy as np
import pytest

import tvgl

FILE = Path(__file__).parent / "formats" / "format-1.tvgl"


@pytest.fixture(scope="module")
def result():
    assert hashlib.sha256(FILE.read_bytes()).hexdigest().startswith("a2d91ec1d2ec8047")
    return tvgl.load(FILE)


def test_the_data_is_as_saved(result):
    assert list(result.table) == ["a", "b", "温度"]
    assert result.table.iloc[0].tolist() == [1.387, 1.046, 0.376]
    assert np.argwhere(result.table.isna()).tolist() == [[5, 1]]
    assert result.table.attrs["groups"] == {"a": "x", "b": "x", "温度": "y"}
    assert result.notes[0] == "Simulated."


def test_the_settings_and_times_are_as_saved(result):
    settings = result.settings
    assert (settings.window, settings.penalty, settings.lags) == ("12h", "l1", 1)
    assert (settings.lam, settings.beta, len(result.selection.grid)) == (0.05, 0.44, 3)
    assert list(map(str, result.times[1:3])) == [
        "2021-11-07 00:00:00-04:00",
        "2021-11-07 11:00:00-05:00",
    ]


def test_the_networks_are_as_saved_and_usable(result):
    assert result.precision.shape == (4, 6, 6)
    assert result.precision[[0, -1], 0, 1].tolist() == [-0.28970128297805786, 0.1718239039182663]
    assert result.solution.converged
    assert result.shifts()["slice"][0] == 2
    assert len(result.edges(3)) == 7
