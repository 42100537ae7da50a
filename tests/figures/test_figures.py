import numpy as np
import pandas as pd
import pytest

from tvgl.figures import time_labels
from tvgl.figures.time_axis import TimeAxis
from tvgl.figures.timeline import deviation_figure, heatmap_figure


def axis_of(times, **options):
    return TimeAxis(times, time_labels.labels(times), **options)


@pytest.mark.parametrize("every_row", [False, True])
def test_a_huge_heatmap_is_small_and_keeps_the_faintest_nodes_spike(every_row):
    shares = np.random.default_rng(0).uniform(size=(5000, 500))
    shares[:, 321] = 0
    shares[1234, 321] = 1.5
    shares[:, 7] *= 1.2
    names = [f"s{node}" for node in range(500)]
    (trace,) = heatmap_figure(axis_of(pd.RangeIndex(5000)), names, shares, every_row)["data"]
    assert trace["z"].size < 16_000
    brightest = np.unravel_index(trace["z"].argmax(), trace["z"].shape)
    assert divmod(trace["customdata"][brightest], 500) == (1234, 321)
    assert brightest[0] == len(trace["z"]) - 1
    assert 7 in trace["customdata"][0] % 500


def test_a_long_deviation_is_thinned_without_losing_a_spike():
    deviation = np.zeros(50_000)
    spikes = [1, 20_001, 49_999]
    deviation[spikes] = 1, 2, 3
    line = deviation_figure(axis_of(pd.RangeIndex(50_000)), deviation)["data"][0]
    assert len(line["y"]) <= 1500
    assert [t for t, size in zip(line["customdata"], line["y"], strict=True) if size] == spikes


def test_weekends_are_not_gaps_but_a_missing_fortnight_is():
    days = pd.bdate_range("2024-01-01", periods=60).delete([5])
    assert time_labels.gaps(days).tolist() == []
    assert time_labels.gaps(days.delete(range(20, 30))).tolist() == [19]
    weeks = pd.date_range("2024-01-01", periods=9, freq="7D").delete([4])
    assert time_labels.gaps(weeks, rows_a_slice=5).tolist() == [3]


def test_the_axis_shows_the_data_s_own_clock_and_never_runs_backwards():
    times = pd.date_range("2024-10-27 01:00", periods=8, freq="30min", tz="Europe/Berlin")
    positions = time_labels.positions(times)
    assert time_labels.plotted(positions, times)[0] == "2024-10-27T01:00"
    assert (np.diff(positions) >= 0).all()


@pytest.mark.parametrize(
    ("times", "window", "second"),
    [
        (pd.date_range("2020-02-17", periods=3, freq="7D"), "W", "Week of 24 Feb 2020"),
        (pd.date_range("2020-01-01", periods=3, freq="BMS"), "M", "Feb 2020"),
        (pd.date_range("2020-01-01", periods=3, freq="30D"), 30, "31 Jan 2020"),
        (pd.date_range("2020-01-01", periods=3, freq="h"), "1h", "1 Jan 2020 01:00"),
        (pd.date_range("2020-01-01", periods=3, freq="250ms"), 5, "1 Jan 2020 00:00:00.250"),
        (pd.Index([0.0, 0.05, 0.1]), 1, "0.05 s"),
        (pd.Index([0, 1000, 2000]), 1000, "Row 1,000"),
    ],
)
def test_labels_have_the_detail_that_tells_slices_apart(times, window, second):
    assert time_labels.labels(times, window)[1] == second
