import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tvgl
from tvgl.data.prepare.rows import prepare
from tvgl.data.slices import cut, window_choices


def table_at(index, signals=3):
    return pd.DataFrame(np.random.default_rng(0).standard_normal((len(index), signals)), index)


def sliced(index, window):
    return cut(prepare(table_at(index), "none"), window)


@given(rows=st.integers(2, 60), window=st.integers(1, 70))
def test_the_slices_add_up_to_the_whole_table(rows, window):
    table = table_at(range(rows))
    slices = cut(prepare(table, "none"), window)
    assert slices.counts.sum() == rows
    whole = np.average(slices.covariances, axis=0, weights=slices.weights)
    np.testing.assert_allclose(whole, table.corr(), atol=1e-12)


def test_a_short_last_slice_is_kept_and_counts_for_less():
    slices = sliced(range(21), 10)
    assert slices.counts.tolist() == [10, 10, 1]
    np.testing.assert_allclose(slices.weights, [10 / 7, 10 / 7, 1 / 7])


@pytest.mark.parametrize(
    ("window", "period"), [("W", "W"), ("M", "M"), ("ME", "M"), ("1 quarter", "Q"), ("Y", "Y")]
)
def test_periods_follow_the_calendar(window, period):
    days = pd.date_range("2019-11-13", "2021-02-03", tz="Asia/Tokyo")
    groups = pd.Series(days).groupby(days.tz_localize(None).to_period(period))
    slices = sliced(days, window)
    assert list(slices.times) == list(groups.first())
    assert list(slices.ends) == list(groups.last())
    assert set(slices.gaps) == {1}


@pytest.mark.parametrize("start", [0, 60338, 1.4e9])
def test_rounding_never_moves_a_row_into_the_wrong_second(start):
    seconds = start + np.arange(600) / 10
    assert set(sliced(seconds, "1s").counts) == {10}
    assert set(sliced(seconds, "100ms").counts) == {1}


def test_gaps_and_weights_come_from_the_time_stamps():
    seconds = np.r_[np.arange(0, 3, 0.1), np.arange(10, 12, 0.25)]
    slices = sliced(seconds, "1s")
    assert slices.gaps.tolist() == [1, 1, 8, 1]
    np.testing.assert_allclose(slices.weights * 7.6, [10, 10, 10, 4, 4])
    assert "Skipped 7 periods with no rows." in slices.notes


def test_gaps_do_not_depend_on_the_unit_of_time():
    seconds = np.array([0.0, 1, 2, 5, 6, 8])
    for index in (seconds, seconds * 1e-6, pd.to_datetime(seconds, unit="D")):
        assert sliced(index, 1).gaps.tolist() == [1, 1, 3, 1, 2]


def test_a_gap_in_time_loosens_only_the_laplacian():
    even = table_at(np.arange(200) / 10)
    uneven = even.set_axis(np.r_[:100, 1100:1200] / 10)
    for penalty, loosened in (("laplacian", True), ("l2", False)):
        fits = [tvgl.fit(table, "1s", penalty=penalty, lam=0.1, beta=1) for table in (even, uneven)]
        assert (fits[1].deviation[10] > 2 * fits[0].deviation[10] + 1e-3) == loosened


def test_one_row_a_slice_still_finds_an_edge():
    table = table_at(range(150))
    table[1] += 2 * table[0]
    result = tvgl.fit(table, window=1, lam=0.1, beta=20)
    assert result.partial_correlation[:, 0, 1].min() > 0.5


@pytest.mark.parametrize("transform", ["none", "diff"])
def test_a_signal_that_is_constant_for_a_stretch_fits(transform):
    table = table_at(range(200))
    table.iloc[50:150, 0] = table.iloc[49, 0]
    assert tvgl.fit(table, 10, transform, lam=0.1, beta=1).solution.converged


@pytest.mark.parametrize(
    ("index", "signals", "window"),
    [
        (pd.bdate_range("2018", "2022"), 20, "W"),
        (pd.bdate_range("2007", "2011-12-31"), 416, "M"),
        (np.arange(2000) / 10, 8, "1s"),
        (range(1000), 10, 10),
        (range(100_000), 3, 500),
        (range(12), 3, 5),
    ],
)
def test_the_automatic_window_is_a_natural_one(index, signals, window):
    table = table_at(index, signals)
    assert cut(prepare(table, "none")).window == window


def test_every_window_on_offer_works():
    for index in (pd.bdate_range("2020", periods=90), np.arange(90) / 10, range(90)):
        choices = window_choices(table_at(index))
        assert len(choices) > 4
        assert all(len(sliced(index, window).times) >= 3 for window, _ in choices)


@pytest.mark.parametrize("window", [0, -3, 2.5, True, None, "", "0s", "1.5M", "fortnight", np.nan])
def test_a_window_that_makes_no_sense_is_refused(window):
    with pytest.raises(tvgl.InputError, match="not understood"):
        sliced(pd.bdate_range("2020", periods=30), window)


def test_a_period_needs_time_stamps():
    with pytest.raises(tvgl.InputError, match="number of rows"):
        sliced(range(30), "W")
