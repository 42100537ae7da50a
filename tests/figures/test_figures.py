import numpy as np
import pandas as pd
import pytest

import tvgl
from tvgl.data.subset import parse_time
from tvgl.figures import scene, time_labels
from tvgl.figures.charts import time_axis
from tvgl.figures.findings import event_rows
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
    assert axis_of(times).plotted(positions)[0] == "2024-10-27T01:00"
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


def test_times_read_off_a_clock_are_shown_and_typed_as_such(tmp_path):
    values = np.random.default_rng(0).standard_normal((400, 2))
    values[130:250, 0] += 6
    times = pd.date_range("2020-01-01 23:58", periods=400, freq="s").strftime("%H:%M:%S")
    pd.DataFrame(values, times.rename("Time"), list("ab")).to_csv(tmp_path / "clock.csv")
    result = tvgl.fit(tvgl.read(tmp_path / "clock.csv"), 20, lam=0.1, beta=1)
    assert scene.clock(result)["labels"][5:8] == ["23:59:40", "00:00:00", "00:00:20"]
    assert "00:02" in time_axis(result).layout()["ticktext"]
    row = event_rows(result, result.events(workers=1))[0]
    assert row["when"] == "00:00:10 to 00:02:10" and "until 00:02:10" in row["text"]
    assert parse_time("00:01:20", result.table.index) == 86_480
