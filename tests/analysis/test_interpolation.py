import cvxpy as cp
import numpy as np
import pandas as pd
import pytest

import tvgl
from tvgl.analysis.interpolation import moment_at
from tvgl.data.examples.synthetic import global_shift
from tvgl.engine.penalties import PENALTIES


def fitted(penalty, index=None):
    table = global_shift(0, signals=4, slices=4, rows=20).table
    table.index = np.r_[0:40, 100:140].astype(float) if index is None else index
    return tvgl.fit(table, 20, "none", penalty, lam=0.05, beta=0.1)


def psi(penalty, change):
    """ψ in CVXPY, and the constraints that it needs."""
    if penalty == "node":
        split = cp.Variable(change.shape)
        return cp.sum(cp.norm(split, 2, axis=0)), [split + split.T == change]
    if penalty == "laplacian":
        return cp.sum_squares(change), []
    return cp.sum(cp.norm(change, {"l1": 1, "l2": 2, "linf": "inf"}[penalty], axis=0)), []


@pytest.mark.parametrize("time", [37.0, 85.0])
@pytest.mark.parametrize("penalty", PENALTIES)
def test_the_network_between_two_slices_is_the_papers_optimum(penalty, time):
    result = fitted(penalty)
    theta = cp.Variable((4, 4), PSD=True)
    (back, first), (forth, second) = (psi(penalty, theta - result.precision[t]) for t in (1, 2))
    cp.Problem(cp.Minimize(back / (time - 20) + forth / (100 - time)), first + second).solve(
        cp.CLARABEL
    )
    assert result.deviation[2] > 0.5
    assert np.abs(result.at(time) - theta.value).max() < 1e-4


@pytest.mark.parametrize("penalty", ["l2", "laplacian"])
def test_a_slices_own_time_gives_that_slice_and_is_not_inferred(penalty):
    result = fitted(penalty)
    for t, time in enumerate(result.times):
        assert np.array_equal(result.at(time), result.precision[t])
        assert not moment_at(result, time).inferred
    assert moment_at(result, 50).inferred
    assert np.array_equal(result.at(139), result.precision[-1])


def test_halfway_goes_to_the_earlier_slice():
    result = fitted("l1")
    assert np.array_equal(result.at("60 s"), result.precision[1])


def test_dates_may_be_written_in_any_zone():
    result = fitted("laplacian", pd.date_range("2024-03-01", periods=80, freq="h", tz="Asia/Tokyo"))
    expected = 0.75 * result.precision[0] + 0.25 * result.precision[1]
    for time in ("2024-03-01 05:00", "2024-02-29T20:00Z", np.datetime64("2024-03-01T05")):
        assert np.allclose(result.at(time), expected)


@pytest.mark.parametrize(
    ("dated", "time", "words"),
    [
        (False, 140, "from 0 to 139"),
        (False, "2024-03-01", "a number"),
        (False, np.nan, "a number"),
        (True, 3, "a date"),
        (True, "soon", "a date"),
        (True, "", "a date"),
        (True, "1024-03-01", "from 2024-03-01 to 2024-05-19|a date"),
    ],
)
def test_a_time_that_is_not_in_the_data_is_refused(dated, time, words):
    result = fitted("l2", pd.date_range("2024-03-01", periods=80) if dated else None)
    with pytest.raises(tvgl.InputError, match=words):
        result.at(time)
