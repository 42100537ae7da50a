import numpy as np
import pandas as pd
import pytest

import tvgl
from benchmarks.accuracy.events import decomposed, sensors
from benchmarks.accuracy.simulated_market import simulated_market
from tvgl.changes.compare import compare_periods

HALVES = (0, 499), (500, 999)


def test_only_the_pair_that_changed_passes_and_its_correlations_are_right():
    table = sensors(0, 0.9)
    table.loc[500:, "x4"] = 0.8 * table["x1"] + 0.6 * table["x4"]
    pairs = tvgl.fit(table, lam=0.3, beta=1.0).compare(*HALVES)
    assert list(pairs.columns) == ["source", "target", "before", "after", "p_value"]
    assert len(pairs) == 28 and (pairs["p_value"] <= 0.05).sum() == 1
    assert tuple(pairs.iloc[0, :2]) == ("x1", "x4")
    assert tuple(pairs.iloc[0, 2:4]) == pytest.approx((0.0, 0.8), abs=0.1)


def test_a_crisis_alone_seldom_changes_a_pair():
    periods = ("2015", "2016"), ("2017-05", "2017-10")
    tables = (simulated_market(seed, 12).table for seed in range(10))
    alarms = [
        compare_periods(decomposed(table), *periods)["p_value"][0] <= 0.05 for table in tables
    ]
    assert sum(alarms) <= 2


def test_a_signal_that_is_absent_from_a_period_has_no_correlation_there():
    table = sensors(0, 0.5, signals=3)
    table.loc[:520, "x2"] = np.nan
    pairs = compare_periods(decomposed(table), *HALVES).query("target == 'x2'")
    assert pairs["before"].isna().all() and pairs["after"].notna().all()
    assert list(pairs["p_value"]) == [1, 1]


@pytest.mark.parametrize(
    ("before", "message"),
    [
        (("2019", "2020-03"), "share 22 rows"),
        (("2001", "2002"), "holds 0 rows"),
        (("2019-12", "2019-01"), "holds 0 rows"),
        (("soon", "2019"), "not understood"),
        ("2019", "a start and an end"),
    ],
)
def test_a_bad_period_is_refused(before, message):
    with pytest.raises(tvgl.InputError, match=message):
        compare_periods(decomposed(tvgl.example()), before, (pd.Timestamp("2020-03"), "2020-06"))
