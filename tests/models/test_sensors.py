import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import tvgl
from benchmarks.accuracy.models import steering_scores
from tvgl.engine.penalties import PENALTIES
from tvgl.models.sensors.kinds import recognise

ROWS = 1_000
SET = {"window": 20, "model": "sensors", "lam": 0.25, "beta": 3.0}


def sensors(seed=0):
    """Four wandering readings, of which a and b alone are tied."""
    shocks = np.random.default_rng(seed).normal(size=(ROWS, 4))
    shocks[:, 1] += shocks[:, 0]
    return pd.DataFrame(50 + lfilter([1], [1, -0.97], shocks, axis=0), columns=list("abcd"))


def pairs(result, t):
    return {"".join(pair) for pair in result.edges(t)[["source", "target"]].to_numpy()}


def behaviours():
    random, rows = np.random.default_rng(1), np.arange(ROWS)
    walk = np.cumsum(random.normal(size=ROWS))
    speed = np.abs(walk)
    return [
        ("level", walk),
        ("level", random.uniform(0, 360, ROWS)),
        ("level", np.round(walk / 4)),
        ("level", 0.01 * rows + random.normal(size=ROWS)),
        ("level", np.where(rows % 97 == 0, 0, 340 + random.normal(size=ROWS))),
        ("angle", (20 * walk) % 360),
        ("angle", (0.3 * walk + np.pi) % (2 * np.pi) - np.pi),
        ("angle", (rows * 7.0 + walk) % 360),
        ("counter", np.cumsum(speed)),
        ("counter", 1e6 - np.cumsum(speed)),
        ("counter", np.cumsum(speed) % 2_000),
        ("counter", np.cumsum(speed * (rows > 800))),
        ("counter", np.cumsum(random.poisson(3, ROWS))),
        ("clock", 1.7e9 + 0.1 * rows),
        ("clock", rows // 10),
        ("clock", rows % 16),
        ("clock", np.round(100 * rows + random.uniform(0, 20, ROWS))),
        ("gauge", 80 - np.searchsorted([100, 170, 600, 900], rows)),
        ("gauge", np.interp(rows, [100, 130, 700, 730], [5, 4, 4, 3])),
        ("gauge", rows > 400),
        ("switch", np.sin(rows / 20) > 0),
    ]


@pytest.mark.parametrize(("kind", "values"), behaviours())
def test_a_signal_s_kind_is_told_by_its_behaviour(kind, values):
    assert recognise(values.astype(float), np.arange(ROWS, dtype=float)) == kind


def test_shared_drift_and_steps_are_no_edge():
    table = sensors()
    table[["c", "d"]] += (0.3 * np.arange(ROWS) + 200 * (np.arange(ROWS) > 510))[:, None]
    assert "cd" in pairs(tvgl.fit(table, transform="none", **SET | {"model": "paper"}), 5)
    result = tvgl.fit(table, **SET)
    assert all(pairs(result, t) == {"ab"} for t in (5, 15, 40))


def test_totals_become_rates_and_clocks_are_set_aside_until_overruled():
    table = sensors().assign(tick=np.arange(ROWS))
    table["used"] = np.cumsum(table.pop("b"))
    table["again"] = np.cumsum(table["c"])
    result = tvgl.fit(table, **SET)
    assert result.names == ["a", "c", "d", "used"] and pairs(result, 10) == {"aused"}
    notes = " ".join(result.notes)
    assert all(words in notes for words in ("rates: used", "rows: tick", "repeats c", "kinds"))
    overruled = tvgl.fit(table, kinds={"again": "counter", "d": "ignore"}, **SET)
    assert overruled.names == ["a", "c", "used", "again"]
    with pytest.raises(tvgl.InputError, match="kinds names e"):
        tvgl.fit(table, kinds={"e": "level"}, **SET)


def test_an_angle_keeps_its_ties_when_it_wraps():
    table = sensors()
    table["a"] = 5 * (table["a"] - 50)
    wrapped = tvgl.fit(table.assign(a=table["a"] % 360), **SET)
    assert np.allclose(wrapped.precision, tvgl.fit(table, **SET).precision, atol=1e-3)


@pytest.mark.parametrize("penalty", PENALTIES)
def test_a_stuck_sensor_has_no_edges_and_no_huge_precision(penalty):
    table = sensors()
    table.loc[400:599, "a"] = table.loc[400, "a"]
    result = tvgl.fit(table, penalty=penalty, **SET)
    assert result.solution.converged and result.precision.max() < 12
    assert not result.precision[21:30, 0, 1:].any() and "ab" in pairs(result, 5)
    assert any("a from 400 to 599" in note for note in result.notes)


def test_a_refined_fit_and_a_saved_one_keep_a_stuck_sensor_apart(tmp_path):
    table = sensors()
    table.loc[600:, "a"] = 0.0
    result = tvgl.fit(table, 20, model="auto", refine=True)
    assert not result.precision[35:, 0, 1:].any() and "ab" in pairs(result, 5)
    result.save(tmp_path / "stuck.tvgl")
    assert tvgl.load(tmp_path / "stuck.tvgl").covariance(40).equals(result.covariance(40))


def test_coarse_signals_switches_and_glitches_do_not_lead():
    table = sensors()
    table["c"] = np.round(table["c"] / 8)
    table["on"] = np.sin(np.arange(ROWS) / 30) > 0
    table.loc[333, "a"] = 9_999
    table.loc[700:, "d"] = 50 + 6 * (table.loc[700:, "d"] - 50)
    result = tvgl.fit(table, **SET)
    first = result.shifts().iloc[0]
    assert (first["node"], first["slice"]) == ("d", 35)
    assert "ab" in pairs(result, 5)
    assert result.covariance(45).loc["d", "d"] == pytest.approx(36, rel=0.4)


def test_a_table_of_clocks_is_refused_with_the_remedy():
    table = pd.DataFrame({"a": np.arange(99), "b": np.arange(99) * 2, "c": sensors()["a"][:99]})
    with pytest.raises(tvgl.InputError, match=r"Fewer than two signals.*kinds"):
        tvgl.fit(table, **SET)


def test_the_raw_drive_s_steering_is_tied_in_turns_and_not_when_parked(outside_data):
    drive = tvgl.read(outside_data / "car" / "openxc_drive.trace")
    result = tvgl.fit(drive, "1s", penalty="laplacian", model="auto")
    area, parked = steering_scores(result)
    assert area >= 0.9 and parked == 0
    assert not {"fuel_level", "fine_odometer_since_restart"} & set(result.names)


@pytest.mark.parametrize(
    ("file", "counters"),
    [
        ("racechrono_v3.csv", {"elapsed_time", "distance_traveled", "lap_number"}),
        ("toa5_met.dat", {"RECORD"}),
    ],
)
def test_real_loggers_counters_are_set_aside(outside_data, file, counters):
    table = tvgl.read(outside_data / "exports" / file)
    result = tvgl.fit(table, model="auto", lam=0.3, beta=3)
    assert counters <= set(table) - set(result.names) and len(result.names) >= 10


@pytest.mark.filterwarnings("error")
def test_a_signal_with_no_two_readings_in_a_row_is_taken():
    table = sensors()[:7]
    table.iloc[[1, 3, 4, 6], 0] = np.nan
    assert tvgl.fit(table, **SET).names == list("abcd")
