import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.stats import kurtosis

import tvgl
from tvgl.data.prepare.rows import prepare
from tvgl.data.reader.frames import as_table

DAYS = pd.bdate_range("2020-01-01", periods=300)
SECONDS = np.arange(300) / 10


def noise(seed=0, rows=300, signals=4):
    return np.random.default_rng(seed).standard_normal((rows, signals))


def prices(seed=0, rows=300):
    values = 50 * np.exp(np.cumsum(0.01 * noise(seed, rows), axis=0))
    return pd.DataFrame(values, pd.bdate_range("2020-01-01", periods=rows), list("abcd"))


def notes(prepared):
    return " ".join(prepared.notes)


def standardised(values):
    return (values - values.mean(axis=0)) / values.std(axis=0)


def test_prices_become_standardised_log_returns():
    table = prices()
    prepared = prepare(table)
    np.testing.assert_allclose(prepared.values, standardised(np.diff(np.log(table), axis=0)))
    assert list(prepared.index) == list(DAYS[1:])
    assert "look like prices" in notes(prepared)


@pytest.mark.parametrize("seed", range(5))
def test_auto_tells_prices_from_returns_and_from_sensors(seed):
    walk = prices(seed)
    smooth = 80 + lfilter([1], [1, -1.9, 0.905], noise(seed), axis=0) / 20
    settling = 20 + lfilter([1], [1, -0.6], noise(seed), axis=0)
    cases = [
        (walk, "log-return"),
        (walk.to_numpy(), "log-return"),
        (walk.iloc[:25], "log-return"),
        (walk.set_axis(pd.date_range("2020-01-01", periods=300, freq="min")), "log-return"),
        (walk - walk.mean(), "diff"),
        (walk.pct_change(), "none"),
        (1 + walk.pct_change(), "none"),
        (pd.DataFrame(smooth, SECONDS), "none"),
        (pd.DataFrame(settling, SECONDS), "none"),
        (pd.DataFrame(settling, DAYS), "none"),
    ]
    assert [prepare(table).transform for table, _ in cases] == [chosen for _, chosen in cases]


def test_a_column_of_changes_among_prices_is_left_as_it_is():
    table = prices().assign(change=noise(1)[:, 0])
    prepared = prepare(table)
    np.testing.assert_allclose(prepared.values[:, 4], standardised(table["change"].to_numpy()[1:]))
    np.testing.assert_array_equal(prepare(table, prepared.transform).values, prepared.values)


def test_a_stray_zero_among_prices_is_missing_not_a_crash():
    table = prices()
    table.iloc[100, 0] = 0
    prepared = prepare(table)
    assert np.nanmax(np.abs(prepared.values)) < 5
    assert "Prices of zero or less count as missing: a (1 row)" in notes(prepared)
    with pytest.raises(tvgl.InputError, match="zero or less: a"):
        prepare(table, "log-return")


def test_rank_gaussian_tames_heavy_tails_and_keeps_the_order():
    values = np.random.default_rng(0).standard_t(2, (500, 3))
    ranked = prepare(values, "rank-gaussian").values
    assert np.abs(kurtosis(ranked)).max() < 0.3 < kurtosis(values).min()
    np.testing.assert_array_equal(ranked.argsort(axis=0), values.argsort(axis=0))


def test_units_do_not_matter_however_extreme():
    scaled = noise() * [1e-200, 1, 1e4, 1e200]
    np.testing.assert_allclose(prepare(scaled).values, prepare(noise()).values)


def test_constant_and_nearly_empty_signals_are_left_out_and_cost_no_rows():
    table = pd.DataFrame(noise(), columns=list("abcd")).assign(flat=3.0, rare=np.nan)
    table.loc[[5, 90, 200], "rare"] = [1.0, 2.0, 4.0]
    prepared = prepare(table)
    assert prepared.names == list("abcd")
    np.testing.assert_allclose(prepared.values, standardised(noise()))
    assert "nearly empty in 300 rows: rare (3 values)" in notes(prepared)
    assert "constant over all 300 rows: flat" in notes(prepared)


def test_late_listings_beside_one_long_history_still_make_a_network():
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(3_000, 3)), columns=list("abc"))
    table.loc[:2_799, "b"] = table.loc[:2_979, "c"] = np.nan
    prepared = prepare(table)
    assert prepared.names == ["a", "b"] and "c (20 values)" in notes(prepared)


@pytest.mark.parametrize("every", [3, 7])
def test_one_sparse_signal_does_not_cost_the_only_other_its_rows(every):
    table = pd.DataFrame(noise(signals=2), SECONDS)
    table.iloc[np.arange(300) % every > 0, 1] = np.nan
    np.testing.assert_allclose(prepare(table).values[:, 0], standardised(noise(signals=2))[:, 0])


def test_late_listings_and_holidays_are_counted_and_cost_no_rows():
    table = prices()
    table.iloc[:120, 0] = table.iloc[50, 1] = table.iloc[-10:, 2] = np.nan
    prepared = prepare(table)
    assert len(prepared.values) == 299
    assert "Starting late: a (120 rows)" in notes(prepared)
    assert "Holidays and other holes: b (2 rows)" in notes(prepared)
    assert "Ending early: c (10 rows)" in notes(prepared)


def test_a_day_when_all_markets_are_shut_costs_no_return():
    prepared = prepare(prices().asfreq("D"))
    np.testing.assert_allclose(prepared.values, prepare(prices()).values)


def test_the_change_across_a_missing_year_is_not_one_days_return():
    prepared = prepare(prices(rows=900).iloc[np.r_[:300, 600:900]])
    assert len(prepared.values) == 598
    assert "1 change across a long gap" in notes(prepared)


def test_stray_duplicate_times_are_averaged_and_regular_ones_kept():
    table = pd.DataFrame(noise(), SECONDS)
    stray = prepare(pd.concat([table, table.iloc[[7]] + 2]))
    table.iloc[7] += 1
    np.testing.assert_allclose(stray.values, standardised(table.to_numpy()))
    assert "Merged 1 row with a duplicate time stamp" in notes(stray)
    assert len(prepare(pd.DataFrame(noise(), SECONDS // 1)).values) == 300


def log_of(**signals):
    return pd.concat(
        {name: pd.Series(f(t), t) for name, (t, f) in signals.items()}, axis=1
    ).sort_index()


def test_signals_on_different_clocks_are_resampled_but_not_across_a_long_gap():
    fast, slow = np.arange(0, 60, 0.1), np.arange(0.03, 60, 0.25)
    broken = np.r_[np.arange(0.07, 20, 0.2), np.arange(40.07, 60, 0.2)]
    prepared = prepare(log_of(a=(fast, np.sin), b=(slow, np.cos), c=(broken, np.sin)))
    time = prepared.index.to_numpy()
    np.testing.assert_allclose(np.diff(time), 0.2)
    for column, truth in enumerate([np.sin(time), np.cos(time), np.sin(time)]):
        seen = ~np.isnan(prepared.values[:, column]) & (abs(time - 30) < 29.7)  # inside every log
        np.testing.assert_allclose(
            prepared.values[seen, column], standardised(truth[seen]), atol=0.1
        )
    np.testing.assert_array_equal(
        np.isnan(prepared.values[2:-2, 2]), ((time > 19.9) & (time < 39.9))[2:-2]
    )
    assert "different clocks" in notes(prepared)


def test_a_switch_holds_its_state_between_entries():
    flips = (np.array([0.0, 10.01, 30.01]), lambda _: [0, 1, 0])
    ticks = np.arange(0, 60, 0.5)
    prepared = prepare(log_of(a=(ticks, np.sin), b=(ticks + 0.2, np.cos), brake=flips))
    on = prepared.index[prepared.values[:, 2] > 0]
    assert (on[0], on[-1]) == (10.5, 30)


def test_tables_come_from_many_kinds_of_frame():
    table = prices()
    for frame in (
        table.reset_index(),
        table.iloc[::-1],
        table.set_axis(DAYS.strftime("%Y-%m-%d")),
        table.set_axis(DAYS.date),
        table.to_period("D"),
        table.astype("Float64").assign(remark="fine"),
    ):
        before = frame.copy()
        np.testing.assert_array_equal(as_table(frame), table)
        assert list(as_table(frame).index) == list(DAYS)
        pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("prices.csv", "tvgl.read"),
        (np.ones(5), r"shape \(5,\)"),
        (np.ones((0, 3)), "no numbers"),
        (np.ones((1, 3)), "Only 1 row"),
        (np.ones((9, 3)), "constant over all 9 rows: 0, 1, 2"),
        (noise(signals=1), "at least two signals"),
        (noise(rows=2, signals=2001), "limit is 2,000"),
        (noise() * 1j, "real numbers"),
    ],
)
def test_unusable_data_is_refused_in_words(data, words):
    with pytest.raises(tvgl.InputError, match=words):
        prepare(data)


def test_centre_and_scale_lead_back_to_the_signals_own_units():
    prices = 50 * np.exp(np.random.default_rng(0).normal(0, 0.02, (60, 2)).cumsum(axis=0))
    prepared = prepare(pd.DataFrame(prices, np.r_[0:30, 500:530]), "log-return")
    returns = np.delete(np.diff(np.log(prices), axis=0), 29, axis=0)
    assert np.allclose(prepared.values * prepared.scale + prepared.centre, returns)
    assert prepared.steps == ["log-return"] * 2
    assert list(prepared.index[prepared.breaks]) == [501]
