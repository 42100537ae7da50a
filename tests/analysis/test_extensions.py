"""Uneven time, the moving mean and lags, through `tvgl.fit` and against a known truth."""

import numpy as np
import pandas as pd
import pytest

import tvgl
from tests.engine.oracle import cvxpy_solve
from tvgl.data.examples.synthetic import global_shift


def pairs(edges):
    return set(zip(edges["source"], edges["target"], edges["lag"], strict=True))


def with_an_outage():
    table = global_shift(0, signals=4, slices=6, rows=10).table
    table.index = np.r_[0:30, 230:260] / 10
    return table.drop(table.index[[3, 4, 5, 41]])


def test_gaps_and_slice_sizes_come_from_the_time_stamps():
    result = tvgl.fit(with_an_outage(), "1s", "none", "laplacian", lam=0.05, beta=2.0)
    counts = np.array([7, 10, 10, 10, 9, 10])
    precision, _ = cvxpy_solve(
        result.slices.covariances, 0.05, 2.0, "laplacian", counts / counts.mean(), [1, 1, 21, 1, 1]
    )
    assert list(result.times) == [0, 1, 2, 23, 24, 25]
    assert np.abs(result.precision - precision).max() < 0.05
    assert result.deviation.argmax() == 3


@pytest.mark.parametrize("penalty", ["l1", "l2", "linf", "node", "laplacian"])
def test_a_gap_changes_only_the_laplacian(penalty):
    table = with_an_outage()
    closed = table.set_axis(np.where(table.index > 20, table.index - 20, table.index).round(1))
    gapped, even = (tvgl.fit(t, "1s", "none", penalty, 0.05, 0.5) for t in (table, closed))
    assert np.allclose(gapped.precision, even.precision) == (penalty != "laplacian")


def drifting():
    """a and b share a drift and nothing else. c and d are truly tied."""
    values = np.random.default_rng(0).standard_normal((600, 4))
    values[:, 3] += values[:, 2]
    values[:, :2] += 4 * np.sin(np.linspace(0, 9, 600))[:, None]
    return pd.DataFrame(values, np.arange(600) / 10, list("abcd"))


@pytest.mark.parametrize(("window", "beta"), [(20, 10.0), (1, 200.0)])
@pytest.mark.parametrize("detrend", [True, 60, "6s"])
def test_a_moving_mean_removes_the_edge_that_a_drift_fakes(detrend, window, beta):
    settings = {"window": window, "transform": "none", "lam": 0.15, "beta": beta}
    assert ("a", "b", 0) in pairs(tvgl.fit(drifting(), **settings).edges(0))
    result = tvgl.fit(drifting(), **settings, detrend=detrend)
    assert pairs(result.edges(0)) == pairs(result.edges(-1)) == {("c", "d", 0)}
    assert any("moving mean" in note for note in result.notes)


@pytest.mark.parametrize("lag", [1, 2])
def test_a_planted_lead_is_found_with_its_direction_lag_and_start(lag):
    values = np.random.default_rng(lag).standard_normal((1200, 4))
    values[600:, 0] = 0.6 * values[600:, 0] + 0.8 * values[600 - lag : -lag, 2]
    table = pd.DataFrame(values, columns=list("abcd"))
    result = tvgl.fit(table, 30, "none", "l1", lam=0.15, beta=1.5, lags=2)
    assert pairs(result.edges(10)) == set()
    assert pairs(result.edges(30)) == {("c", "a", lag)}
    assert result.edges(30)["partial_correlation"][0] > 0.4
    assert result.shifts()["time"][0] == 600
