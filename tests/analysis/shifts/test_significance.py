from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import tvgl
from benchmarks.accuracy.problems import autocorrelated, heavy_tailed, no_shift, three_shifts
from benchmarks.accuracy.simulated_market import simulated_market
from tvgl.analysis.settings import Settings
from tvgl.analysis.shifts import scan
from tvgl.analysis.shifts.significance import shift_p_values
from tvgl.analysis.slicing import slice_table
from tvgl.data.examples.synthetic import global_shift
from tvgl.parallel.long_work import LongWork

steady = partial(no_shift, signals=6, slices=40)


def moving_average(seed):
    truth = steady(seed)
    return replace(truth, table=truth.table.rolling(6).mean().dropna())


def smooth_with_a_hole(seed):
    truth = autocorrelated(steady, seed, coefficient=0.9)
    truth.table.iloc[120:260, :2] = np.nan
    return truth


def passing_slices(table, window=10, resamples=39, **settings):
    """Those that pass when every slice is put forward as a shift."""
    slices = slice_table(table, Settings(window, "none", **settings))
    spans = [(t, t) for t in range(1, len(slices.counts))]
    p_values = shift_p_values(slices, spans, LongWork(workers=1), resamples=resamples)
    return (np.flatnonzero(p_values <= 0.05) + 1).tolist()


def test_the_scan_is_the_scaled_squared_difference_of_two_window_means():
    features = np.random.default_rng(0).standard_normal((11, 3))
    contrasts = scan.scan(features @ features.T)
    assert contrasts.shape == (4, 10)
    for (power, place), contrast in np.ndenumerate(contrasts):
        t, width = place + 1, 2**power
        left, right = features[max(t - width, 0) : t], features[t : t + width]
        difference = left.mean(axis=0) - right.mean(axis=0)
        assert contrast == pytest.approx(difference @ difference / (1 / len(left) + 1 / len(right)))


@pytest.mark.parametrize(
    "make",
    [
        steady,
        partial(heavy_tailed, steady),
        partial(autocorrelated, steady),
        moving_average,
        smooth_with_a_hole,
    ],
    ids=["gaussian", "t(4)", "AR(1)", "moving average", "hole"],
)
def test_unchanging_data_seldom_raises_an_alarm(make):
    # A true rate of 5% gives more than 7 in 60 once in a hundred sets of seeds.
    assert sum(bool(passing_slices(make(seed).table)) for seed in range(60)) <= 7


def test_the_values_that_lagged_rows_share_raise_no_alarm():
    assert sum(bool(passing_slices(steady(seed).table, lags=2)) for seed in range(30)) <= 4


@pytest.mark.parametrize("seed", range(3))
def test_the_real_shift_passes_and_the_spikes_beside_it_do_not(seed):
    result = tvgl.fit(global_shift(seed).table, window=10, lam=0.2, beta=1.5)
    shifts = result.shifts(test=True, resamples=199)
    assert len(shifts) > 3
    assert shifts.loc[shifts["p_value"] <= 0.01, "slice"].tolist() == [50]
    assert "p_value" not in result.shifts()


def test_one_shift_does_not_hide_another():
    truth = three_shifts(0)
    assert passing_slices(truth.table, resamples=199) == truth.shift_slices


def test_freak_rows_do_not_hide_a_shift():
    table = global_shift(0).table
    table["copy"] = table["x0"]
    table.iloc[7::90, -1] += 3
    assert 50 in passing_slices(table)


@pytest.mark.parametrize(("window", "slack"), [(1, 5), (250, 0)])
def test_a_shift_is_found_among_very_many_or_very_few_slices(window, slack):
    found = passing_slices(global_shift(0).table, window)
    assert min(abs(t - 500 // window) for t in found) <= slack


def test_p_values_depend_on_the_seed_alone():
    result = tvgl.fit(steady(0).table, window=10, lam=0.2, beta=0.3)
    first, again, other = (
        result.shifts(True, seed=seed, resamples=99)["p_value"] for seed in (0, 0, 1)
    )
    assert first.equals(again)
    assert not first.equals(other)
    with pytest.raises(tvgl.InputError, match="seed must be"):
        result.shifts(test=True, seed=-1)


def test_volatility_that_clusters_is_no_shift_under_the_market_model():
    tables = [simulated_market(seed, 12, crisis=1).table for seed in range(30)]
    assert sum(bool(passing_slices(table, 20, model="paper")) for table in tables[:5]) >= 4
    assert sum(bool(passing_slices(table, 20, model="markets")) for table in tables) <= 4
