"""Checks of runs against good data, on simulated plants whose faults are known."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import tvgl
from benchmarks.accuracy import checks
from tvgl.analysis.reference import Reference
from tvgl.data.reader.frames import as_table

NAMES = ["flow", "pressure", "current", "speed", "heat", "hum"]
START = 300


def plant(seed, rows=1000):
    """Five sensors follow two hidden loads; the sixth follows nothing."""
    random = np.random.default_rng(seed)
    loads = lfilter([0.44], [1, -0.9], random.standard_normal((rows + 100, 2)), axis=0)[100:]
    mixing = np.array([[1, 0.8, 0.2, -0.7, 0.5, 0], [0, 0.6, 1, 0.7, -0.9, 0]])
    values = 50 + loads @ mixing + random.standard_normal((rows, 6)) * ([0.15] * 5 + [1])
    return pd.DataFrame(values, pd.Index(np.arange(rows) / 2, name="time"), NAMES)


def with_fault(kind, name="pressure", seed=1):
    run = plant(seed)
    late = run[name].to_numpy()[START:]
    run.iloc[START:, NAMES.index(name)] = {
        "bias": late + 1.5,
        "gain": 50 + 2 * (late - 50),
        "drift": late + np.linspace(0, 6, len(late)),
        "stuck": late[0],
        "noisy": late + np.random.default_rng(0).standard_normal(len(late)),
    }[kind]
    return run


@pytest.fixture(scope="module")
def good():
    return tvgl.fit(plant(0, 2000), model="auto", lam=0.1, beta=1.0)


def test_healthy_runs_seldom_have_an_incident(good):
    assert sum(len(good.check(plant(seed)).incidents) for seed in range(100, 140)) <= 2


@pytest.mark.parametrize("kind", checks.KINDS)
def test_a_sensor_fault_is_one_incident_with_its_source_and_kind(good, kind):
    (incident,) = good.check(with_fault(kind)).incidents.itertuples()
    assert (incident.signals[0], incident.kind) == ("pressure", kind)
    assert START / 2 <= incident.time <= (START + (100 if kind == "drift" else 20)) / 2
    assert incident.end > 480
    assert "points to this sensor" in incident.text


def test_the_expected_reading_is_the_true_one_in_its_own_units(good):
    run = with_fault("bias")
    check = good.check(run)
    assert check.scores.index.equals(run.index)
    assert list(check.scores) == NAMES
    errors = (check.expected - plant(1))["pressure"]
    assert errors.abs().mean() < 0.2
    assert (errors.abs() < check.margin["pressure"]).all()
    assert "1.5 (3%) above what the others predict" in check.incidents["text"][0]
    broken = [edge for edge in check._edges(0) if not edge[3]]
    assert broken
    assert all("pressure" in edge for edge in broken)


def test_a_signal_without_neighbours_cannot_be_told_from_the_machine(good):
    run = plant(1)
    run.loc[150:, "hum"] += 4
    (incident,) = good.check(run).incidents.itertuples()
    assert incident.signals == ("hum",)
    assert "to tell the sensor from the machine" in incident.text


def test_the_example_has_a_sensor_fault_and_then_one_of_the_machine():
    check = Reference(tvgl.example("machine")).check(tvgl.example("machine-faulty"))
    sensor, pump = check.incidents.sort_values("time").itertuples()
    assert (sensor.signals, sensor.kind) == (("Cutting force (N)",), "bias")
    assert (pump.signals[0], pump.kind) == ("Coolant flow (L/min)", "change")
    assert "it left first" in pump.text
    assert [sensor.time, sensor.end, pump.time, pump.end] == pytest.approx(
        [900, 1400, 2400, 2900], abs=15
    )


def test_a_state_that_was_never_shown_is_called_that(good):
    run = plant(1)
    run.iloc[START:] += 12 * np.array([1, 0.8, 0.2, -0.7, 0.5, 0])
    assert good.check(run).incidents["kind"].tolist() == ["new state"]


def test_signals_that_moved_within_their_tolerance_make_no_new_state(good):
    run = plant(1)
    run.iloc[START:] += 12 * np.array([1, 0.8, 0.2, -0.7, 0.5, 0])
    run.loc[200:, "hum"] += 4
    (incident,) = good.check(run, dict.fromkeys(NAMES[:5], 20)).incidents.itertuples()
    assert (incident.signals, incident.kind) == (("hum",), "bias")


def test_a_tolerated_change_is_no_incident_of_the_signal_or_its_neighbours(good):
    run = with_fault("bias")
    assert good.check(run, tolerance={"pressure": 2}).incidents.empty
    assert good.check(run, tolerance=2).incidents.empty
    assert good.check(run, tolerance={"pressure": 0.5}).incidents["signals"][0][0] == "pressure"
    for tolerance, message in [({"presure": 1}, "no signal of the"), (-1, "0 or more")]:
        with pytest.raises(tvgl.InputError, match=message):
            good.check(run, tolerance)


def test_scores_use_the_past_alone_and_pieces_give_the_same(good):
    run = as_table(with_fault("bias").mask(np.random.default_rng(0).random((1000, 6)) < 0.03))
    run.iloc[600:] = plant(1).iloc[600:]
    whole = good.check(run)
    pd.testing.assert_frame_equal(good.check(run.iloc[:400]).scores, whole.scores.iloc[:400])
    watch = good.as_reference.watch(run)[0]
    fed = [watch.feed(run.iloc[start : start + 7]) for start in range(0, len(run), 7)]
    np.testing.assert_allclose(np.vstack([each.scores for each, _ in fed]), whole.scores)
    opened, closed = (incident for _, news in fed for incident in news)
    assert (opened.closed, closed) == (False, whole._found[0])


def test_a_seam_between_runs_is_a_break_wherever_the_pieces_end(good):
    runs = [plant(seed, 100).assign(run=seed) for seed in (1, 2)]
    table = as_table(pd.concat(runs).reset_index())
    watch = good.as_reference.watch(table)[0]
    fed = [watch.feed(piece)[0].scores for piece in (table.iloc[:100], table.iloc[100:])]
    np.testing.assert_allclose(np.vstack(fed), good.check(table).scores)


@pytest.mark.parametrize(
    ("change", "note"),
    [
        (lambda run: run.drop(columns="flow"), "Missing from the run, and so not checked: flow"),
        (lambda run: run[["flow"]], "Missing from the run"),
        (lambda run: run.assign(flow=np.nan), "Missing from the run"),
        (lambda run: run.assign(oil=run["hum"] ** 2), "Not in the reference"),
        (lambda run: run.assign(heat=run["heat"] * 1.8 + 32), "heat seems to be in another unit"),
        (lambda run: run.assign(flow=run["flow"] / 1000), "flow seems to be in another unit"),
        (lambda run: run[NAMES[::-1]].reset_index(drop=True), "The run has no times"),
    ],
)
def test_a_mismatch_gets_a_note_and_no_incident(good, change, note):
    check = good.check(change(plant(1)))
    assert check.incidents.empty
    assert note in " ".join(check.notes)


@pytest.mark.parametrize(
    ("run", "message"),
    [(plant(1).iloc[::2], "another rate"), (plant(1).add_prefix("x"), "matched by name")],
)
def test_a_run_that_cannot_be_compared_is_refused(good, run, message):
    with pytest.raises(tvgl.InputError, match=message):
        good.check(run)


def test_a_reference_that_is_resampled_says_so():
    def staggered(seed):
        table = plant(seed)
        return pd.concat(
            [table[name].rename(lambda t, k=k: t + k / 20) for k, name in enumerate(NAMES)], axis=1
        )

    notes = Reference(staggered(0)).check(staggered(1)).notes
    assert any(note.startswith("In the reference: The signals are on different") for note in notes)


def test_too_few_good_rows_are_refused():
    with pytest.raises(tvgl.InputError, match="at least 40"):
        Reference(plant(0, 30))


def test_several_runs_teach_how_far_good_runs_differ():
    def mounted(seed):
        return plant(seed, 300) + np.random.default_rng([seed, 1]).normal(0, 0.5, 6)

    one = Reference(mounted(0))
    several = Reference(pd.concat([mounted(k).assign(run=k) for k in range(6)]).reset_index())
    found = [
        sum(len(each.check(mounted(seed)).incidents) > 0 for seed in range(10, 20))
        for each in (one, several)
    ]
    assert found[0] >= 7
    assert found[1] <= 1
    assert "too few runs" in " ".join(one.check(plant(1)).notes)


def test_what_never_moved_is_news_when_it_does():
    run = plant(1).assign(alarm=(np.arange(1000) >= START) * 1.0)
    check = Reference(plant(0).assign(alarm=0.0)).check(run)
    assert (check.incidents["signals"].tolist(), check.incidents["time"][0]) == ([("alarm",)], 150)


def test_totals_clocks_angles_and_prices_raise_nothing_by_running_on():
    def logged(seed):
        random = np.random.default_rng(seed)
        return plant(seed).assign(
            litres=1e4 * seed + random.uniform(1, 2, 1000).cumsum(),
            uptime=5e3 * seed + np.arange(1000.0),
            heading=random.normal(3, 4, 1000).cumsum() % 360,
        )

    check = Reference(logged(0)).check(logged(1))
    assert check.incidents.empty
    assert (check.expected - logged(1))["litres"].abs().max() < 1
    prices = tvgl.example("stocks")
    check = Reference(prices[:"2019-06"]).check(prices["2019-07":])
    assert pd.Timestamp("2020-02-20") < check.incidents["time"][0] < pd.Timestamp("2020-03-23")
    assert (check.expected / prices["2019-07":] - 1).abs().median().max() < 0.03


def test_the_day_is_part_of_what_is_normal():
    def room(seed, days):
        index = pd.date_range("2024-01-01", periods=24 * days, freq="h")
        noise = np.random.default_rng(seed).normal(0, 0.2, (len(index), 2))
        warmth = 20 + 2 * np.sin(2 * np.pi * index.hour.to_numpy() / 24)
        return pd.DataFrame({"warmth": warmth + noise[:, 0], "draught": noise[:, 1]}, index)

    reference, run = Reference(room(0, 20)), room(1, 6)
    assert reference.check(run).incidents.empty
    run.iloc[72:, 0] = np.roll(run["warmth"], 12)[72:]
    assert reference.check(run).incidents["signals"][0] == ("warmth",)


def test_real_faults_are_flagged_and_healthy_rows_are_not(outside_data):
    faulty, healthy = checks.tep(outside_data, checks.ours).replace("%", "").split("; ")
    assert float(faulty) >= 82
    assert float(healthy) <= 1
    table = checks.read(outside_data, "bearings", index_col=0, parse_dates=True)
    first = Reference(table[:"2004-02-14"]).check(table).incidents.sort_values("time").iloc[0]
    assert first["signals"][0] == "Bearing 1"
    assert abs(first["time"] - checks.BEARING_ONSET) <= pd.Timedelta("3h")
