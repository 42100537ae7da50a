import pickle

import numpy as np
import pandas as pd
import pytest

import tvgl
from tests.engine.oracle import cvxpy_solve
from tvgl.data.examples.synthetic import global_shift
from tvgl.engine.penalties import PENALTIES
from tvgl.streaming import long_memory


def slices_of(seed=0, signals=4, count=8, rows=12):
    table = global_shift(seed, signals, count, rows).table
    return (table / table.std()).to_numpy().reshape(count, rows, signals)


def covariances(slices):
    return np.array([rows.T @ rows / len(rows) for rows in slices])


def fed(stream, slices):
    return np.array([stream.update(rows) for rows in slices])


@pytest.mark.parametrize("penalty", PENALTIES)
def test_an_update_solves_the_window_with_the_slice_before_it_fixed(penalty):
    slices = [
        rows[:size] for rows, size in zip(slices_of(), [12, 5, 9, 12, 3, 12, 7, 10], strict=True)
    ]
    times = [0, 1, 2, 3, 7, 8, 8.5, 9.5]
    stream = tvgl.Stream(0.08, 0.3, penalty, memory=4, tol=1e-7)
    for rows, time in zip(slices[:-1], times, strict=False):
        stream.update(rows, time)
    fixed = stream.solution.precision[0]
    newest = stream.update(slices[-1], times[-1])

    counts = np.array([len(rows) for rows in slices])
    weights = (counts / counts.mean())[-4:]
    precision, objective = cvxpy_solve(
        covariances(slices[-4:]), 0.08, 0.3, penalty, weights, np.diff(times)[-4:], anchor=fixed
    )
    size = 4 * weights.sum()
    assert np.array_equal(stream.anchor, fixed)
    assert stream.solution.converged and stream.solution.gap <= 1e-7
    assert stream.solution.objective == pytest.approx(objective, abs=1e-6 * size)
    assert np.abs(newest - precision[-1]).max() < 5e-3
    assert np.abs(newest - fixed).max() > 0.1


@pytest.mark.parametrize("penalty", PENALTIES)
def test_the_stream_nears_the_batch_answer_as_its_memory_grows(penalty):
    slices = slices_of(count=16)
    batch = tvgl.solve(covariances(slices), 0.1, 3.0, penalty, tol=1e-8).precision[-1]
    errors = [
        np.abs(fed(tvgl.Stream(0.1, 3.0, penalty, memory, tol=1e-8), slices)[-1] - batch).max()
        for memory in (1, 8, 16)
    ]
    assert errors[0] > 0.05
    assert errors[1] < errors[0] / 2
    assert errors[2] < 2e-3


def test_updates_start_from_the_last_answer():
    slices, stream = slices_of(signals=8, count=40), tvgl.Stream(0.1, 2.0, "l2")
    fed(stream, slices[:20])
    warm = cold = 0
    for t in range(20, 40):
        stream.update(slices[t])
        warm += stream.solution.iterations
        window = covariances(slices[t - 9 : t + 1])
        cold += tvgl.solve(window, 0.1, 2.0, "l2", anchor=stream.anchor).iterations
    assert warm < cold


def test_a_stream_stops_growing(monkeypatch):
    monkeypatch.setattr(long_memory, "MOST_ROWS", 610)
    slices = np.random.default_rng(0).standard_normal((700, 1, 3))
    stream = tvgl.Stream(memory=3, standardise=True, alerts=True)
    fed(stream, slices[:620])
    size = len(pickle.dumps(stream))
    fed(stream, slices[620:])
    assert len(pickle.dumps(stream)) <= size * 1.02


def test_rows_are_taken_as_they_are():
    rows = slices_of()[0] * 3 + 1
    alone = tvgl.solve(covariances([rows]), 0.1, 1.0, "l1").precision[0]
    assert np.allclose(tvgl.Stream().update(rows), alone)


def test_standardising_uses_no_later_row_and_forgets_the_units():
    slices = slices_of()
    raw = slices * [1e-3, 1, 50, 1e6] + [5, -300, 0, 1e9]
    networks = fed(tvgl.Stream(beta=0.0, standardise=True, tol=1e-8), raw)
    for t in (0, 3, 7):
        past = slices[: t + 1].reshape(-1, 4)
        rows = (slices[t] - past.mean(axis=0)) / past.std(axis=0)
        expected = tvgl.solve(covariances([rows]), 0.1, 0.0, tol=1e-8).precision[0]
        assert np.allclose(networks[t], expected, rtol=2e-3, atol=2e-3)


def test_one_wild_reading_does_not_flatten_a_signal_for_ever():
    slices = slices_of(count=200)[:100].copy()
    clean = fed(tvgl.Stream(standardise=True), slices)[-1]
    slices[20, 0, 1] = 1e12
    stream = tvgl.Stream(standardise=True)
    fed(stream, slices[:21])
    assert "Capped" in stream.notes[0]
    assert fed(stream, slices[21:])[-1][1, 1] < 2.5 * clean[1, 1]


@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e200])
def test_a_bad_row_is_skipped_with_a_note(bad):
    slices = slices_of()
    whole, given = tvgl.Stream(), tvgl.Stream()
    fed(whole, slices[:3]), fed(given, slices[:3])
    spoilt = np.vstack([slices[3], [0, 0, bad, 0]])
    assert np.array_equal(given.update(spoilt), whole.update(slices[3]))
    assert given.notes == ["Skipped 1 row with a missing, infinite or enormous value of signal 2."]


@pytest.mark.parametrize(
    ("rows", "time", "words"),
    [
        (np.ones((3, 5)), 3, "5 columns"),
        (np.full((2, 4), np.nan), 3, "Every row"),
        (np.empty((0, 4)), 3, "at least one row"),
        (np.ones((2, 2, 4)), 3, "shape"),
        ([[1, 2, 3, "x"]], 3, "real numbers"),
        ([[1, 2, 3, 4], [1, 2]], 3, "real numbers"),
        (np.ones((2, 4)) * 1j, 3, "real numbers"),
        (np.ones((2, 4)), 1.5, "before the last"),
        (np.ones((2, 4)), None, "every update"),
        (np.ones((2, 4)), "2020-01-01", "not understood"),
    ],
)
def test_a_refused_update_leaves_the_stream_whole(rows, time, words):
    slices = slices_of()
    whole, troubled = (tvgl.Stream(memory=2, standardise=True, alerts=True) for _ in range(2))
    for t in range(3):
        whole.update(slices[t], t), troubled.update(slices[t], t)
    with pytest.raises(tvgl.InputError, match=words):
        troubled.update(rows, time)
    assert troubled.count == 3
    assert np.array_equal(troubled.update(slices[3], 3), whole.update(slices[3], 3))


def test_columns_are_matched_by_name():
    frames = [pd.DataFrame(rows, columns=list("abcd")) for rows in slices_of()[:2]]
    plain, shuffled = tvgl.Stream(), tvgl.Stream()
    plain.update(frames[0]), shuffled.update(frames[0])
    assert np.allclose(shuffled.update(frames[1][list("dbac")]), plain.update(frames[1]))
    with pytest.raises(tvgl.InputError, match="a, b, c, z"):
        plain.update(frames[1].rename(columns={"d": "z"}))


def test_changing_an_answer_does_not_change_the_stream():
    slices, touched = slices_of(), tvgl.Stream(memory=1)
    touched.update(slices[0])[:] = 0
    assert np.array_equal(touched.update(slices[1]), fed(tvgl.Stream(memory=1), slices[:2])[-1])


@pytest.mark.parametrize("beta", [0.0, 1.0])
@pytest.mark.parametrize("standardise", [False, True])
def test_a_signal_that_has_not_moved_yet_has_no_edges_until_it_does(standardise, beta):
    slices = slices_of(count=12).copy()
    slices[:, :, 0] += slices[:, :, 1]
    slices[:5, :, 0] = 0.1 * standardise
    stream = tvgl.Stream(0.1, beta, "l2", memory=3, standardise=standardise)
    assert not stream.update(slices[0])[0, 1:].any()
    assert "No variation yet in 0" in stream.notes[0]
    assert fed(stream, slices[1:])[-1][0, 1] < 0
    assert stream.solution.converged and not stream.notes


def test_lam_zero_starts_with_fewer_rows_than_signals_and_ends_exact():
    rows = slices_of().reshape(-1, 1, 4)[:10]
    stream = tvgl.Stream(0.0, 2.0, "l2", tol=1e-7)
    assert np.linalg.eigvalsh(stream.update(rows[0]))[0] > 0
    assert "lam=0" in stream.notes[0]
    fed(stream, rows[1:])
    exact = tvgl.solve(covariances(rows), 0.0, 2.0, "l2", tol=1e-7)
    assert stream.solution.objective == pytest.approx(exact.objective, abs=1e-4)


def test_a_slice_that_can_never_have_a_minimum_is_refused():
    with pytest.raises(tvgl.InputError, match="no minimum"):
        tvgl.Stream(0.0, 0.0).update(slices_of()[0, :2])


@pytest.mark.parametrize(
    "setting", [{"lam": -1}, {"beta": "auto"}, {"penalty": "l3"}, {"memory": 0}, {"tol": 0}]
)
def test_a_bad_setting_is_refused_at_once(setting):
    with pytest.raises(tvgl.InputError, match=next(iter(setting))):
        tvgl.Stream(**setting)


def test_an_alert_names_the_slice_and_time_at_which_the_shift_began():
    stream, alerts = tvgl.Stream(standardise=True, alerts=True), []
    days = pd.date_range("2024-01-01", periods=40)
    for rows, day in zip(slices_of(1, 10, 40, 10), days, strict=True):
        stream.update(rows, day)
        alerts += [stream.alert] if stream.alert else []
    assert [(alert.slice, alert.time) for alert in alerts] == [(20, days[20])]


def test_an_update_that_float32_cannot_finish_is_not_started_again_from_nothing():
    stream, iterations = tvgl.Stream(0.1, 1.0, "node", standardise=True), []
    for row in tvgl.example("car").to_numpy()[:400]:
        stream.update(row)
        iterations.append(stream.solution.iterations)
    assert np.percentile(iterations, 90) < 250
