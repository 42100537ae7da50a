import numpy as np
import pandas as pd
import pytest

import tvgl
from tvgl.analysis.networks import edge_table
from tvgl.analysis.settings import Settings
from tvgl.data.examples.synthetic import global_shift
from tvgl.data.follow.feed import Feed
from tvgl.data.follow.tail import FileTail
from tvgl.streaming.followed import Followed
from tvgl.streaming.live_fit import LiveFit
from tvgl.streaming.replay import Replay


def replayed(table, alerts=True, count=10_000, **settings):
    notes = []
    source = Replay(table, Settings(**{"transform": "none"} | settings), notes)
    slices = source.take(count, notes)
    fit = LiveFit(source.outline, 10, notes, alerts=alerts)
    return [fit.observe(rows, notes) for rows in slices]


def newest(steps):
    return np.array([step.networks[-1] for step in steps])


def networks(table, **settings):
    """Alerts are most of a stream's work, and have no part in its networks."""
    return newest(replayed(table, alerts=False, **settings))


def test_alerts_leave_the_networks_as_they_are():
    table = global_shift(1, signals=6, slices=12).table
    assert np.array_equal(newest(replayed(table, window=10)), networks(table, window=10))


@pytest.mark.parametrize("extras", [{}, {"detrend": True, "lags": 1}])
def test_later_rows_change_neither_an_earlier_network_nor_an_alert(extras):
    table = global_shift(1, signals=6, slices=40).table
    altered = table.copy()
    altered.iloc[300:] = altered.iloc[300:] * [1, 9, 1, 0.1, 1, 3] + 40
    steps, others = (replayed(rows, count=30, window=10, **extras) for rows in (table, altered))
    assert np.allclose(newest(steps), newest(others), atol=1e-3)
    assert [step.alerts for step in steps] == [step.alerts for step in others]
    assert any(step.alerts for step in steps)


@pytest.mark.parametrize("window", [7, "W"])
def test_a_followed_file_gives_the_slices_of_its_replay_however_it_is_written(tmp_path, window):
    prices = tvgl.example("stocks").iloc[:120, :4]
    prices = prices.drop(prices.index[50:70])
    settings, notes = Settings(window, "log-return"), []
    expected = Replay(prices, settings, notes).take(99, notes)
    path, text = tmp_path / "prices.csv", prices.to_csv().encode()
    path.touch()
    source, slices = Followed(Feed(FileTail(path)), settings, notes), []
    for start in range(0, len(text), 97):
        with path.open("ab") as file:
            file.write(text[start : start + 97])
        slices += source.take(99, notes)
    assert len(slices) >= len(expected) - 1
    assert [list(p.times) for p in slices] == [list(p.times) for p in expected[: len(slices)]]
    found, wanted = (
        np.vstack([p.values for p in some[: len(slices)]]) for some in (slices, expected)
    )
    assert np.corrcoef(found[:, 2], wanted[:, 2])[0, 1] == pytest.approx(1)


def test_a_short_first_step_does_not_make_every_later_one_a_gap(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("time,a,b\n0,1,5\n0.01,2,3\n")
    source = Followed(Feed(FileTail(path)), Settings(5, "diff"), [])
    assert source.take(9, []) == []
    with path.open("a") as file:
        file.writelines(f"{t},{t % 3},{t % 4}\n" for t in range(1, 20))
    assert len(source.take(9, [])) == 4


def test_a_feed_of_prices_is_recognised(tmp_path):
    tvgl.example("stocks").iloc[:250, :5].to_csv(tmp_path / "prices.csv")
    source = Followed(Feed(FileTail(tmp_path / "prices.csv")), Settings(), [])
    assert len(source.take(99, [])) == 24
    assert source.outline.settings.transform == "log-return"


def test_a_hole_in_one_signal_costs_no_slice_and_fakes_no_shift():
    table = global_shift(0, signals=5, slices=160).table.iloc[:800].copy()
    whole = networks(table, window=10)
    table.iloc[300:600, 1] = table.iloc[:100, 3] = np.nan
    steps = replayed(table, window=10)
    assert len(steps) == 80 and not any(step.alerts for step in steps)
    assert np.abs(np.log(newest(steps)[25:, 1, 1] / whole[25:, 1, 1])).max() < 0.4


def test_the_trailing_mean_removes_a_drift_and_lags_find_a_lead():
    values = np.random.default_rng(0).standard_normal((1500, 4))
    values[1:, 3] += values[:-1, 2]
    values[:, :2] += np.linspace(0, 30, 1500)[:, None]
    table = pd.DataFrame(values, columns=list("abcd"))

    def strong_edges(**settings):
        edges = edge_table(networks(table, window=50, lags=1, **settings)[-1], list("abcd"))
        strong = edges[edges["partial_correlation"].abs() > 0.15]
        return set(zip(strong["source"], strong["target"], strong["lag"], strict=True))

    assert ("a", "b", 0) in strong_edges()
    assert strong_edges(detrend=True) == {("c", "d", 1)}


def test_a_level_that_jumps_across_a_gap_is_no_edge_once_the_mean_is_removed():
    values = np.random.default_rng(0).standard_normal((600, 4))
    values[300:, :2] += 12
    table = pd.DataFrame(values, np.r_[0:300, 5000:5300].astype(float))
    assert networks(table, window=10)[35, 0, 1] < -0.1
    assert not networks(table, window=10, detrend=True)[28:40, 0, 1].any()


def test_with_default_strengths_a_larger_network_still_follows_its_shift():
    truth = global_shift(5, signals=30, slices=50)
    last = networks(truth.table, window=10)[-1]
    old, new = (np.triu(truth.precision[t], 1) != 0 for t in (0, -1))
    assert np.abs(last[new & ~old]).mean() > 2 * np.abs(last[old & ~new]).mean()


def test_the_crash_of_2020_is_dated_to_its_first_week_and_noticed_by_its_third():
    steps = replayed(
        tvgl.example("stocks").loc["2019-09":"2020-03-13"], window="W", transform="auto"
    )
    assert pd.Timestamp("2020-02-24") in [alert.time for step in steps for alert in step.alerts]


@pytest.mark.parametrize("penalty", ["l1", "l2", "laplacian", "linf", "node"])
def test_the_real_drive_streams_from_its_standstill(outside_data, penalty):
    table = tvgl.read(outside_data / "car" / "openxc_drive_10hz.csv").loc[:50]
    # Alerts do not depend on the penalty, so once is enough.
    steps = replayed(table, alerts=penalty == "l2", window="1s", penalty=penalty)
    assert all(step.solution.converged for step in steps)
