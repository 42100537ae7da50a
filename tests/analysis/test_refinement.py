import numpy as np
import pytest

import tvgl
from benchmarks.accuracy.measures import f1_score
from benchmarks.accuracy.problems import PROBLEMS


def refined(truth, **keywords):
    keywords = {"lam": 0.2, "beta": 2.5, **keywords}
    return tvgl.fit(truth.table, window=10, transform="none", refine=True, **keywords)


@pytest.mark.parametrize("problem", ["none", "global", "local", "three shifts", "none, AR(1)"])
@pytest.mark.parametrize("seed", range(2))
def test_the_network_changes_at_the_true_shifts_and_nowhere_else(problem, seed):
    truth = PROBLEMS[problem](seed)
    result = refined(truth)
    assert np.flatnonzero(result.deviation).tolist() == truth.shift_slices
    score = f1_score(result.precision, truth.precision, diagonal=True)
    assert score > max(0.9, f1_score(result.first_stage.precision, truth.precision, diagonal=True))


@pytest.mark.parametrize("penalty", ["l1", "l2", "laplacian", "linf", "node"])
def test_a_local_shift_is_laid_to_its_node_under_any_penalty(penalty):
    shifts = refined(PROBLEMS["local"](0), penalty=penalty).shifts()
    assert shifts[["slice", "node", "kind"]].values.tolist() == [[50, "x0", "one node"]]


def test_edges_are_shrunk_far_less():
    truth = PROBLEMS["global"](0)
    result = refined(truth)
    scale = truth.table.std(ddof=0).to_numpy()
    real = truth.precision * np.outer(scale, scale)
    before, after = (np.linalg.norm(fit.precision - real) for fit in (result.first_stage, result))
    assert after < before / 3


def test_the_first_stage_stays_the_papers_optimum():
    truth = PROBLEMS["global"](0)
    result = refined(truth)
    plain = tvgl.fit(truth.table, window=10, transform="none", lam=0.2, beta=2.5)
    np.testing.assert_array_equal(result.first_stage.precision, plain.precision)


def test_lam_and_beta_keep_their_hold():
    truth = PROBLEMS["global"](0)
    assert not refined(truth, lam=3).edge_counts.any()
    assert not refined(truth, beta=1000).deviation.any()


def test_many_weak_edges_are_not_all_thrown_away():
    result = tvgl.fit(tvgl.example("stocks"), lam=0.3, beta=7, refine=True, workers=1)
    assert result.edge_counts.mean() > 20
    assert result.shifts()["time"][0].strftime("%Y-%m") in ("2020-02", "2020-03")


def test_smooth_signals_keep_their_regimes_and_a_note_says_they_are_untested():
    result = tvgl.fit(tvgl.example("car"), penalty="laplacian", lam=0.25, beta=2, refine=True)
    assert 2 <= np.count_nonzero(result.deviation) <= 15
    assert result.edge_counts.mean() > 3
    assert "untested" in result.notes[-1]
