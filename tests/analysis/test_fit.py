import copy
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import tvgl
from tvgl.analysis.fit import fit_slices
from tvgl.analysis.settings import Settings
from tvgl.analysis.slicing import slice_table
from tvgl.analysis.tuning.rule_of_thumb import rule_of_thumb, slider_ranges
from tvgl.data.examples.synthetic import global_shift, local_shift
from tvgl.engine.penalties import PENALTIES


@pytest.fixture(scope="module")
def shifted():
    return tvgl.fit(global_shift(0).table, window=10, lam=0.2, beta=5)


def test_a_fit_is_the_exact_optimum_for_the_standardised_slices():
    values = global_shift(1, signals=5, slices=8).table.to_numpy()[:-4] * [1, 10, 100, 1, 1] + 3
    result = tvgl.fit(values, window=10, transform="none", penalty="l1", lam=0.15, beta=0.7)

    parts = np.split((values - values.mean(axis=0)) / values.std(axis=0), range(10, 76, 10))
    counts = np.array([len(part) for part in parts])
    covariances = [part.T @ part / len(part) for part in parts]
    direct = tvgl.solve(covariances, 0.15, 0.7, "l1", weights=counts / counts.mean())
    assert result.deviation.any()
    np.testing.assert_allclose(result.precision, direct.precision, atol=1e-3)


def test_the_spring_of_2020_stands_out_in_a_readable_stock_network():
    table = tvgl.example("stocks")
    lam, beta = rule_of_thumb(slice_table(table, Settings()), "l2")
    result = tvgl.fit(table, lam=lam, beta=beta)
    first, second = result.shifts().iloc[0], result.shifts().iloc[1]
    assert pd.Timestamp("2020-02-15") < first["time"] < pd.Timestamp("2020-03-31")
    assert first["size"] > 1.5 * second["size"]
    assert first["kind"] == "global"
    assert 20 < result.edge_counts.mean() < 70


def test_partial_correlations_are_those_of_regression_residuals(shifted):
    covariance = np.linalg.inv(shifted.precision[70])
    edge = shifted.edges(70).iloc[0]
    pair = [shifted.names.index(edge["source"]), shifted.names.index(edge["target"])]
    rest = np.setdiff1d(range(10), pair)
    across = covariance[np.ix_(pair, rest)]
    residual = covariance[np.ix_(pair, pair)] - across @ np.linalg.solve(
        covariance[np.ix_(rest, rest)], across.T
    )
    expected = residual[0, 1] / np.sqrt(residual[0, 0] * residual[1, 1])
    assert edge["partial_correlation"] == pytest.approx(expected)
    assert shifted.partial_correlation[70, pair[0], pair[1]] == pytest.approx(expected)


def test_deviations_are_the_same_however_the_stack_is_chunked(shifted, monkeypatch):
    monkeypatch.setattr("tvgl.analysis.networks._CHUNK_ENTRIES", 700)
    result = type(shifted)(shifted.table, shifted.slices, shifted.settings, shifted.solution)
    for found, stack in (
        (result.deviation, result.precision),
        (result.structure_deviation, result.partial_correlation),
    ):
        expected = np.append(0, np.linalg.norm(np.diff(stack, axis=0), axis=(1, 2)))
        np.testing.assert_allclose(found, expected)
    np.testing.assert_array_equal(result.node_change.any(axis=1), result.deviation > 0)


def test_a_rewired_node_owns_the_change_and_its_neighbours_do_not():
    result = tvgl.fit(local_shift(0).table, window=10, penalty="node", lam=0.15, beta=8)
    shares = result.node_change[48:53].sum(axis=0)
    assert shares[0] > 3 * shares[1:].max()


def test_edges_lists_every_edge_once_strongest_first(shifted):
    edges = shifted.edges(-1)
    assert (
        len(edges) == shifted.edge_counts[-1] == (np.count_nonzero(shifted.precision[-1]) - 10) / 2
    )
    assert edges["partial_correlation"].abs().is_monotonic_decreasing


@pytest.mark.parametrize("t", [100, -101, 2.5, "2020", None, True])
def test_a_slice_that_does_not_exist_is_refused(shifted, t):
    with pytest.raises(tvgl.InputError, match="from 0 to 99"):
        shifted.edges(t)


def test_a_lead_is_listed_from_leader_to_follower_and_its_start_is_a_shift():
    values = np.random.default_rng(0).standard_normal((1000, 4))
    values[500:, 0] = 0.6 * values[500:, 0] + 0.8 * values[498:-2, 3]
    table = pd.DataFrame(values, columns=["follower", "b", "c", "leader"])
    result = tvgl.fit(table, window=20, lags=2, refine=True)

    assert result.signals == list(table.columns)
    assert len(result.names) == result.precision.shape[1] == 12
    assert result.edges(0).empty
    assert result.edges(-1)[["source", "target", "lag"]].values.tolist() == [
        ["leader", "follower", 2]
    ]
    shift = result.shifts(test=True).iloc[0]
    assert (shift["slice"], shift["kind"]) == (25, "a few edges")
    assert shift["node"] in ("follower", "leader")
    assert shift["p_value"] < 0.01


def test_a_tie_is_not_listed_again_between_its_lagged_copies():
    values = np.random.default_rng(0).standard_normal((600, 3))
    values[:, 1] += values[:, 0]
    result = tvgl.fit(values, window=100, lags=1, lam=0.3, beta=10)
    assert result.precision[0, 3, 4] != 0
    assert result.edges(0)["lag"].tolist() == [0]
    assert result.edge_counts[0] == 1


@pytest.mark.parametrize("penalty", [name for name in PENALTIES if PENALTIES[name].is_norm])
def test_the_sliders_reach_from_dense_and_restless_to_empty_and_constant(penalty):
    table = global_shift(0, signals=6, slices=20).table
    slices = slice_table(table, Settings(window=10))
    (least_lam, most_lam), (least_beta, most_beta) = slider_ranges(slices, penalty)
    lam, beta = rule_of_thumb(slices, penalty)

    def fit(lam, beta):
        return fit_slices(table, slices, Settings(penalty=penalty, lam=lam, beta=beta))

    assert fit(least_lam, beta).edge_counts.mean() > 12
    assert not fit(most_lam, beta).edge_counts.any()
    assert fit(lam, least_beta).deviation[1:].all()
    assert not fit(lam, most_beta).deviation.any()


def test_a_large_result_pickles_small_and_comes_back_the_same():
    result = tvgl.fit(global_shift(0, signals=150, slices=30).table, window=10, lam=1.5, beta=20)
    result = type(result)(
        result.table, result.slices, result.settings, replace(result.solution, state=None)
    )
    assert result.partial_correlation.nbytes == result.precision.nbytes
    pickled = pickle.dumps(result)
    assert len(pickled) < result.precision.nbytes / 4
    for twin in (pickle.loads(pickled), copy.deepcopy(result), copy.copy(result)):
        np.testing.assert_array_equal(twin.precision, result.precision)
        np.testing.assert_array_equal(twin.slices.covariances, result.slices.covariances)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"penalty": "l3"}, "Unknown penalty 'l3'.*laplacian"),
        ({"criterion": "cv"}, "Unknown criterion 'cv'.*heldout"),
        ({"lam": -1}, "lam must be"),
        ({"lam": "0.1"}, "lam must be"),
        ({"beta": np.nan}, "beta must be"),
        ({"beta": np.ones(3)}, "beta must be"),
        ({"refine": "no"}, "refine must be"),
        ({"lags": 1.5}, "lags must be"),
        ({"workers": 0}, "workers is 0"),
    ],
)
def test_a_bad_setting_is_named(keywords, words):
    with pytest.raises(tvgl.InputError, match=words):
        tvgl.fit(global_shift(0).table, **keywords)


def test_numpy_numbers_make_the_same_settings_as_plain_ones():
    assert repr(Settings(np.int64(5), lam=np.float32(0.5), beta=2)) == repr(
        Settings(5, lam=0.5, beta=2.0)
    )


@pytest.mark.parametrize(
    ("rows", "signals", "window"),
    [(3, 2, "auto"), (5, 8, 1), (13, 3, 1), (13, 3, 12), (40, 3, 40), (40, 3, 20), (60, 2, 2)],
)
@pytest.mark.parametrize("penalty", ["l2", "laplacian"])
def test_the_smallest_tables_go_through_every_stage(rows, signals, window, penalty):
    values = np.random.default_rng(0).standard_normal((rows, signals))
    plain = tvgl.fit(values, window, "none", penalty)
    assert plain.shifts(test=True, resamples=19)["p_value"].between(0, 1).all()
    refined = tvgl.fit(values, window, "none", penalty, 0.1, 0.1, refine=True)
    for result in (plain, refined, plain.baseline("static"), plain.baseline("kernel")):
        assert np.linalg.eigvalsh(result.precision).min() > 0


def test_progress_only_rises_and_cancel_stops_every_stage():
    table = global_shift(0, signals=5, slices=20).table
    seen = []
    tvgl.fit(table, window=10, refine=True, progress=lambda *report: seen.append(report))
    fractions = [fraction for fraction, _ in seen]
    assert np.diff(fractions).min() >= -1e-12
    assert fractions[-1] == pytest.approx(1)
    for stage in ("Choosing λ and β", "Looking for events", "Testing the edges"):
        seen.clear()
        with pytest.raises(tvgl.Cancelled):
            tvgl.fit(
                table,
                window=10,
                refine=True,
                progress=lambda _, message: seen.append(message),
                cancel=lambda stage=stage: stage in seen,
            )
