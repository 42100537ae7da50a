from functools import partial

import numpy as np
import pandas as pd
import pytest

import tvgl
from benchmarks.accuracy.case_studies import steering_centrality
from benchmarks.accuracy.measures import f1_score
from benchmarks.accuracy.problems import autocorrelated, no_shift
from tvgl.analysis.covariance_series import CovarianceSeries
from tvgl.analysis.dependence import memory_factor
from tvgl.analysis.settings import CRITERIA, Settings
from tvgl.analysis.slicing import slice_table
from tvgl.analysis.tuning import choose, grid_row
from tvgl.analysis.tuning.choose import grid_axes, select
from tvgl.analysis.tuning.criteria import degrees_of_freedom
from tvgl.analysis.tuning.holdout import assign_rows
from tvgl.analysis.tuning.reduced_problem import reduce_problem
from tvgl.analysis.tuning.rule_of_thumb import rule_of_thumb
from tvgl.data.examples.synthetic import global_shift

small_shift = partial(global_shift, signals=6, slices=30)


def test_the_default_recovers_the_network_and_its_shift():
    truth = global_shift(0)
    result = tvgl.fit(truth.table, window=10)
    assert f1_score(result.precision, truth.precision, diagonal=True) > 0.8
    assert result.shifts()["slice"][0] == 50
    assert f"λ = {result.settings.lam:g}, β = {result.settings.beta:g}" in " ".join(result.notes)
    again = tvgl.fit(truth.table, window=10, lam=result.settings.lam, beta=result.settings.beta)
    np.testing.assert_array_equal(again.precision, result.precision)


@pytest.mark.parametrize("criterion", CRITERIA)
def test_every_criterion_chooses_its_lowest_score_and_finds_the_shift(criterion):
    result = tvgl.fit(small_shift(0).table, window=10, criterion=criterion)
    grid = result.selection.grid
    best = grid.loc[grid["score"].idxmin()]
    assert (best["lam"], best["beta"]) == (result.settings.lam, result.settings.beta)
    assert result.shifts()["before"][0] < 15 <= result.shifts()["after"][0]


@pytest.mark.parametrize("seed", range(3))
def test_the_default_does_not_chase_autocorrelated_noise(seed):
    table = autocorrelated(partial(no_shift, signals=6, slices=60), seed).table
    default = tvgl.fit(table, window=10)
    lam, beta = rule_of_thumb(default.slices, "l2")  # which takes the rows to be independent
    assert len(tvgl.fit(table, window=10, lam=lam, beta=beta).shifts()) > 3
    assert default.shifts().empty


def test_the_default_stock_network_is_neither_empty_nor_a_hairball():
    result = tvgl.fit(tvgl.example("stocks"), workers=1)
    assert 20 < result.edge_counts.mean() < 100
    assert result.shifts()["time"][0].strftime("%Y-%m") in ("2020-02", "2020-03")


def test_steering_is_central_in_every_real_turn(outside_data):
    result = tvgl.fit(
        tvgl.read(outside_data / "car" / "openxc_drive_10hz.csv"), penalty="laplacian"
    )
    straight, turns = steering_centrality(result)
    assert min(turns) > 1.5 * straight > 0
    assert not result.selection.on_edge


def test_more_signals_than_rows_still_give_a_network(outside_data):
    result = tvgl.fit(tvgl.read(outside_data / "files" / "fmri_comet.txt"), workers=1)
    assert result.edge_counts.min() > 100
    assert "sample of 40 of the 161 signals" in " ".join(result.notes)


def test_folds_on_threads_score_as_they_do_in_turn(monkeypatch):
    table = small_shift(0).table
    in_turn = select(table, Settings(10), workers=1).grid
    monkeypatch.setattr(grid_row, "_THREADS_FROM", 0)
    monkeypatch.setattr(choose, "available_cores", lambda: 3)
    pd.testing.assert_frame_equal(select(table, Settings(10)).grid, in_turn, check_exact=True)


def test_a_lam_that_starts_behind_every_point_so_far_is_not_walked():
    slices = slice_table(small_shift(0).table, Settings(10))
    given = reduce_problem(slices, "heldout"), "l2", 0.2, (0.5, 1.0, 2.0), 1, False
    walked = grid_row.score_row(grid_row.Row(*given, hopeless=np.inf))
    (first,) = (point for point in walked if point.beta == 1)
    assert len(walked) > 1
    assert grid_row.score_row(grid_row.Row(*given, hopeless=first.score - 1)) == [first]


def test_only_what_is_automatic_is_searched():
    grid = select(small_shift(0).table, Settings(10, lam=0.123)).grid
    assert set(grid["lam"]) == {0.123}
    assert grid["beta"].nunique() > 2


def test_comparing_penalties_prefers_a_norm_for_a_sudden_shift():
    result = tvgl.fit(small_shift(0).table, window=10, penalty="auto", lam=0.2)
    assert result.selection.grid["penalty"].nunique() == 5
    assert result.settings.penalty != "laplacian"


def test_the_fine_grid_is_a_whole_map_with_the_counts_of_real_fits():
    table = small_shift(0).table
    selection = select(table, Settings(10), fine=True)
    scores = selection.grid.pivot(index="lam", columns="beta", values="score")
    assert scores.shape == (10, 8)
    assert scores.notna().all().all()
    best = selection.grid.loc[selection.grid["score"].idxmin()]
    result = tvgl.fit(table, window=10, lam=selection.lam, beta=selection.beta)
    assert best["edges"] == pytest.approx(result.edge_counts.mean(), abs=0.5)
    assert best["shifts"] == len(result.shifts())


def test_a_best_point_on_the_edge_of_the_grid_is_reported():
    random = np.random.default_rng(0)
    # Every slice has its own scale and ample rows, so any tie between slices does harm.
    values = random.standard_normal((12, 200, 3)) * random.choice([0.02, 1], (12, 1, 3))
    result = tvgl.fit(values.reshape(-1, 3), window=200, transform="none")
    assert "beta low" in result.selection.on_edge
    assert "on the edge of the grid" in result.notes[-1]


def test_a_long_run_is_searched_on_merged_slices_with_the_same_effect():
    slices = slice_table(global_shift(0, signals=5).table, Settings(1))
    trial = reduce_problem(slices, "bic")
    assert "1,000 slices merged into 250" in trial.notes[0]
    for penalty, beta in (("l2", 60), ("laplacian", 3000)):
        full = CovarianceSeries.of(slices).solve(0.1, beta, penalty).precision
        merged = trial.series.solve(*trial.strengths(penalty, 0.1, beta), penalty).precision
        assert np.abs(full[2::4] - merged).mean() < 0.03 * np.abs(full - full.mean(axis=0)).mean()


def test_fused_values_count_once():
    precision = np.stack([np.eye(3)] * 6)
    precision[2:5, 0, 1] = precision[2:5, 1, 0] = 0.3
    precision[4:, 2, 2] = 2
    chain = CovarianceSeries(precision, np.ones(6), np.arange(6.0))
    assert degrees_of_freedom(chain, precision, "l1", 1.0) == 3 + 1 + 1


def test_the_laplacians_freedom_is_how_far_the_fit_follows_its_data():
    variances = np.random.default_rng(0).uniform(0.5, 2, 6)

    def fitted(variances):
        chain = CovarianceSeries(
            variances[:, None, None], np.array([1, 2, 1, 3, 1, 1]), np.arange(6.0) ** 1.5
        )
        return chain, chain.solve(0, 0.8, "laplacian", tol=1e-12).precision

    chain, precision = fitted(variances)
    nudged = [1 / fitted(variances + 0.01 * unit)[1][t] for t, unit in enumerate(np.eye(6))]
    divergence = np.sum(nudged - 1 / precision) / 0.01
    assert degrees_of_freedom(chain, precision, "laplacian", 0.8) == pytest.approx(divergence, 0.02)


def test_hidden_blocks_outlast_the_signals_memory():
    rows = autocorrelated(no_shift, 0).table.to_numpy()
    assert memory_factor(rows) == pytest.approx(1.64 / 0.36, rel=0.15)
    folds = assign_rows(rows, np.arange(1001))
    assert np.diff(np.flatnonzero(np.diff(folds))).min() >= 15
    assert np.bincount(folds).min() > 300


def test_processes_and_a_dask_cluster_give_the_same_answers():
    distributed = pytest.importorskip("distributed")

    def answers(**where):
        result = tvgl.fit(small_shift(0).table, window=10, beta=0.5, **where)
        return result.selection.grid, result.shifts(test=True, resamples=199, **where)

    expected = answers(workers=1)
    assert expected[1]["p_value"].nunique() > 1
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with (
        distributed.LocalCluster(n_workers=2, **options) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        on_cluster = answers(client=client)
        ran = client.run(lambda dask_worker: dask_worker.state.executed_count)
        assert sum(ran.values()) >= 5
    in_processes = select(small_shift(0).table, Settings(10, beta=0.5), workers=2).grid
    for found, wanted in zip((*on_cluster, in_processes), (*expected, expected[0]), strict=True):
        pd.testing.assert_frame_equal(found, wanted)


def test_beta_stays_low_enough_to_keep_a_few_signals_that_swing_ten_times_as_widely():
    table = pd.DataFrame(np.random.default_rng(0).standard_normal((600, 50)))
    steady = slice_table(table, Settings(10))
    table.loc[100:, :2] *= 10
    slices = slice_table(table, Settings(10))
    largest = grid_axes(slices, Settings(), "l2").betas[-1]
    assert largest < grid_axes(steady, Settings(), "l2").betas[-1]
    assert tvgl.fit(table, 10, lam=0.3, beta=largest).shifts()["time"][0] == 100
