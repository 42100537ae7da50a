import json

import numpy as np
import pandas as pd
import pytest

import tvgl
from tvgl.analysis.tuning.rule_of_thumb import rule_of_thumb
from tvgl.data.examples import EXAMPLES, car
from tvgl.data.examples.synthetic import global_shift, local_shift
from tvgl.data.prepare.rows import prepare
from tvgl.data.slices import cut

REAL_TURNS = [(39.1, 44.8), (64.7, 68.6), (119.8, 125.3), (151.5, 155.6)]


def centrality(result, name):
    strength = np.abs(result.partial_correlation[:, result.names.index(name)]).sum(axis=1) - 1
    return pd.Series(strength, result.times)


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_say_whether_they_are_simulated(name):
    table = tvgl.example(name)
    simulated = not name.startswith("stocks")
    assert table.attrs.get("simulated", False) == simulated
    assert ("simulated" in table.attrs["title"]) == simulated
    assert ("skfolio" in table.attrs["notes"][0]) != simulated


def test_the_stock_extract_is_whole_and_every_company_has_a_name_and_sector():
    table = tvgl.example("stocks-long")
    assert table.shape == (4529, 20)
    assert table.notna().all().all()
    assert table.loc["2022-12-28", "AAPL"] == 125.674
    assert list(table.attrs["labels"]) == list(table.attrs["groups"]) == list(table)


def test_the_crash_of_2020_is_the_largest_shift_in_the_stocks():
    result = tvgl.fit(tvgl.example("stocks"), window="W", lam=0.1, beta=3)
    assert pd.Timestamp("2020-02-15") < result.shifts()["time"][0] < pd.Timestamp("2020-03-31")


def test_the_simulated_car_turns_right_by_a_quarter_circle():
    drive = tvgl.example("car")
    yaw_rate = drive["Lateral acceleration"] / (drive["Speed"] / 3.6)
    assert np.degrees(yaw_rate.sum() / car.RATE) == pytest.approx(90, abs=8)
    gained = drive["Forward acceleration"].rolling(car.RATE).mean().shift()
    in_a_second = drive["Speed"].diff(car.RATE) / 3.6
    np.testing.assert_allclose(gained, in_a_second, atol=0.25)


def test_steering_is_central_in_the_simulated_turn():
    result = tvgl.fit(tvgl.example("car"), penalty="laplacian", lam=0.1, beta=1)
    steering = centrality(result, "Steering angle")
    assert steering[28.0:32.0].mean() > 2 * max(steering[:22.0].mean(), steering[40.0:].mean())


def test_the_real_trace_resamples_to_what_its_10_hz_copy_holds(outside_data):
    prepared = prepare(tvgl.read(outside_data / "car" / "openxc_drive.trace"))
    copy = tvgl.read(outside_data / "car" / "openxc_drive_10hz.csv")
    resampled = pd.DataFrame(prepared.values, prepared.index, prepared.names)
    pairs = {"steering_wheel_angle": "steering_angle_deg", "vehicle_speed": "speed_km_h"}
    for ours, theirs in pairs.items():
        # The copy starts a little later, once every signal has been seen.
        delayed = [np.interp(resampled.index - lag, copy.index, copy[theirs]) for lag in (0.5, 1)]
        assert max(resampled[ours].corr(pd.Series(d, resampled.index)) for d in delayed) > 0.99


def test_steering_is_central_in_each_real_turn(outside_data):
    drive = tvgl.read(outside_data / "car" / "openxc_drive_10hz.csv")
    steering = centrality(
        tvgl.fit(drive, penalty="laplacian", lam=0.1, beta=1), "steering_angle_deg"
    )
    straight = steering[23.0:99.0].combine_first(steering[112.0:170.0])
    for start, end in REAL_TURNS:
        straight = straight.drop(straight[start - 3 : end + 2].index)
    for start, end in REAL_TURNS:
        assert steering[start:end].mean() > 1.5 * straight.mean()


@pytest.mark.parametrize("generate", [global_shift, local_shift])
def test_synthetic_rows_are_drawn_from_their_ground_truth(generate):
    truth = generate(seed=3, rows=400)
    assert truth.shift_slices == [50]
    assert np.flatnonzero(np.abs(np.diff(truth.precision, axis=0)).sum(axis=(1, 2))).tolist() == [
        49
    ]
    assert np.linalg.eigvalsh(truth.precision).min() == pytest.approx(0.1)
    for half, precision in zip(
        np.split(truth.table.to_numpy(), 2), truth.precision[[0, 50]], strict=True
    ):
        np.testing.assert_allclose(np.linalg.inv(np.cov(half.T)), precision, atol=0.06)


def test_a_global_shift_has_four_edges_and_a_local_one_touches_one_node():
    assert np.count_nonzero(np.triu(global_shift(1).precision[0], 1)) == 4
    truth = local_shift(1)
    change = truth.precision[50] - truth.precision[49]
    assert change[truth.node].any()
    assert not change[1:, 1:].any()


def test_every_real_file_fits(outside_data):
    for name in json.loads((outside_data / "files" / "expected.json").read_text(encoding="utf-8")):
        table = tvgl.read(outside_data / "files" / name)
        slices = cut(prepare(table))
        # Searching for λ and β would take a minute on the larger files.
        small = slices.covariances.size < 7_000
        lam, beta = ("auto", "auto") if small else rule_of_thumb(slices, "l2")
        result = tvgl.fit(table, lam=lam, beta=beta, workers=1)
        assert result.solution.converged, name
        assert result.edge_counts.max() > 0, name
