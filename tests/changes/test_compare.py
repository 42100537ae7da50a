import numpy as np
import pandas as pd
import pytest

import tvgl
from benchmarks.accuracy.events import decomposed, sensors
from benchmarks.accuracy.simulated_market import simulated_market
from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import full_decomposition
from tvgl.changes.compare import compare_periods

HALVES = (0, 499), (500, 999)


def test_only_the_pair_that_changed_passes_and_its_correlations_are_right():
    table = sensors(0, 0.9)
    table.loc[500:, "x4"] = 0.8 * table["x1"] + 0.6 * table["x4"]
    pairs = tvgl.fit(table, lam=0.3, beta=1.0).compare(*HALVES)
    assert list(pairs.columns[:5]) == ["source", "target", "before", "after", "p_value"]
    assert len(pairs) == 28 and (pairs["p_value"] <= 0.05).sum() == 1
    assert tuple(pairs.iloc[0, :2]) == ("x1", "x4")
    assert tuple(pairs.iloc[0, 2:4]) == pytest.approx((0.0, 0.8), abs=0.1)


def test_the_plain_correlation_keeps_what_the_factor_explains():
    table = simulated_market(0, 12, crisis=1, garch="none").table
    table.iloc[500:, 0] *= -1
    spans = [(table.index[a], table.index[b]) for a, b in HALVES]
    pair = (
        compare_periods(decomposed(table), *spans)
        .query("source == 'x0' and target == 'x1'")
        .iloc[0]
    )
    plain = [table.loc[a:b, "x0"].corr(table.loc[a:b, "x1"]) for a, b in spans]
    assert [pair["raw_before"], pair["raw_after"]] == pytest.approx(plain)
    assert pair["raw_p_value"] < 1e-6


def test_a_shift_in_two_means_is_no_correlation():
    table = simulated_market(0, 12, crisis=1, garch="none").table
    table.iloc[500:, :2] += 0.03
    spans = [(table.index[a], table.index[b]) for a, b in HALVES]
    parts = full_decomposition(table, Settings(model="markets", transform="none"))
    assert compare_periods(parts, *spans)["p_value"].min() > 0.05


def test_signals_are_compared_by_level_and_volatility():
    table = sensors(0, 0.8) + 100
    table.loc[500:, "x2"] -= 2
    table.loc[500:, "x5"] = 3 * table["x5"] - 200
    result = tvgl.fit(table, lam=0.3, beta=1.0)
    found = result.compare(*HALVES, of="signals")
    assert list(found.columns) == ["signal", "measure", "before", "after", "p_value"]
    passed = found.query("p_value <= 0.05").set_index(["signal", "measure"])
    assert set(passed.index) == {("x2", "level"), ("x5", "volatility")}
    assert passed["after"]["x2", "level"] == pytest.approx(table["x2"][500:].mean())
    assert passed["before"]["x5", "volatility"] == pytest.approx(table["x5"][:500].std(ddof=0))
    with pytest.raises(tvgl.InputError, match='"pairs" or "signals"'):
        result.compare(*HALVES, of="levels")


def test_the_rigs_leak_shows_in_its_flow(outside_data):
    runs = [
        pd.read_csv(outside_data / f"labelled/rig/run_{name}.csv.gz") for name in ("good_A", "leak")
    ]
    table = pd.concat(runs, ignore_index=True).drop(columns="time_s")
    found = compare_periods(decomposed(table), (0, 599), (600, 1199), "signals")
    flow = found.query("signal == 'FS1' and measure == 'level'").iloc[0]
    assert flow["p_value"] < 0.001 and flow["after"] / flow["before"] == pytest.approx(
        0.96, abs=0.01
    )


def test_a_crisis_alone_seldom_changes_a_pair():
    periods = ("2015", "2016"), ("2017-05", "2017-10")
    tables = (simulated_market(seed, 12).table for seed in range(60))
    alarms = [
        compare_periods(decomposed(table), *periods)["p_value"][0] <= 0.05 for table in tables
    ]
    assert sum(alarms) <= 7  # More come once in 100 at a true rate of 5%, and 9 times in 10 at 20%.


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
