"""The answer against independent solvers."""

import numpy as np
import pytest
from sklearn.covariance import graphical_lasso

import tvgl
from tests.engine.oracle import cvxpy_objective, cvxpy_solve
from tests.engine.problems import PENALTIES, assert_valid, shifting
from tvgl.engine.decomposition import independent_parts
from tvgl.engine.problem import make_problem
from tvgl.engine.ranges import beta_max, lam_max

each_penalty = pytest.mark.parametrize("penalty", PENALTIES)


def assert_matches_cvxpy(S, **problem):
    expected, optimum = cvxpy_solve(S, **problem)
    solution = tvgl.solve(S, **problem, tol=1e-8)
    assert_valid(solution, 1e-8)
    assert abs(solution.objective - optimum) <= 1e-6 * S.shape[0] * S.shape[1]
    np.testing.assert_allclose(solution.precision, expected, atol=2e-3)
    return solution.precision, expected


@each_penalty
def test_matches_cvxpy_with_weights_and_gaps(penalty):
    S, rng = shifting(), np.random.default_rng(1)
    weights, gaps = rng.uniform(0.5, 2, 6), rng.uniform(0.3, 3, 5)
    found, _ = assert_matches_cvxpy(
        S, lam=0.15 * lam_max(S), beta=0.3, penalty=penalty, weights=weights, gaps=gaps
    )
    assert (found == 0).any() and np.triu(found, 1).any() and np.diff(found, axis=0).any()


@each_penalty
def test_matches_cvxpy_with_an_anchor_and_a_strength_for_each_edge_and_link(penalty):
    S, rng = shifting(seed=2), np.random.default_rng(2)
    lam = rng.uniform(0, 0.15, S.shape)
    assert_matches_cvxpy(
        S,
        lam=lam + lam.swapaxes(1, 2),
        beta=np.array([0.8, 0.3, 0.0, 0.5, 5.0, 0.2]),
        penalty=penalty,
        gaps=rng.uniform(0.5, 2, 6),
        anchor=np.linalg.inv(S[0] + np.eye(4)),
    )


@each_penalty
def test_the_objective_is_that_of_the_matrices_returned(penalty):
    S = shifting(signals=6, seed=3)
    solution = tvgl.solve(S, 0.1, 0.4, penalty, tol=1e-3)
    expected = cvxpy_objective(solution.precision, S, 0.1, 0.4, penalty)
    assert solution.objective == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("penalty", ["l1", "l2", "linf", "node"])
def test_absent_edges_and_unchanged_entries_are_exact(penalty):
    S = shifting(slices=8, rows=40, seed=4)
    found, expected = assert_matches_cvxpy(S, lam=0.15, beta=0.9, penalty=penalty)
    for ours, theirs in [(found, expected), (np.diff(found, axis=0), np.diff(expected, axis=0))]:
        absent = np.abs(theirs) < 1e-6
        assert absent.any()
        assert not ours[absent].any()
        assert ours[np.abs(theirs) > 1e-3].all()


@each_penalty
def test_zero_beta_is_a_graphical_lasso_for_each_slice(penalty):
    S = shifting(rows=30)
    expected = [graphical_lasso(s, 0.1, tol=1e-9, enet_tol=1e-10, max_iter=500)[1] for s in S]
    found = tvgl.solve(S, 0.1, 0, penalty, tol=1e-10).precision
    np.testing.assert_allclose(found, expected, atol=2e-4)


@each_penalty
def test_huge_beta_is_one_graphical_lasso_of_the_mean(penalty):
    S = shifting(rows=30)
    expected = graphical_lasso(S.mean(axis=0), 0.1, tol=1e-9, enet_tol=1e-10)[1]
    found = tvgl.solve(S, 0.1, 1e6, penalty, tol=1e-8).precision
    np.testing.assert_allclose(found, np.broadcast_to(expected, S.shape), atol=5e-4)


@each_penalty
def test_independent_groups_give_the_answer_of_the_whole(penalty, monkeypatch):
    S = shifting(slices=4, signals=40, rows=300)
    problem = make_problem(S, 0.6, 0.2, penalty, None, None, None, None)
    assert len(independent_parts(problem)) > 1
    split = tvgl.solve(S, 0.6, 0.2, penalty, tol=1e-7)
    again = tvgl.solve(S, 0.6, 0.2, penalty, tol=1e-5, start=split)
    monkeypatch.setattr("tvgl.engine.decomposition._PACK", 40)
    whole = tvgl.solve(S, 0.6, 0.2, penalty, tol=1e-7)
    assert_valid(split, 1e-7)
    assert np.triu(split.precision, 1).any()
    assert split.objective == pytest.approx(whole.objective, abs=1e-7 * 160)
    np.testing.assert_allclose(split.precision, whole.precision, atol=2e-3)
    assert again.iterations < 10


def test_past_the_largest_lam_there_is_no_edge():
    S, weights = shifting(), np.arange(1.0, 7)
    largest = lam_max(S, weights)
    assert not np.triu(tvgl.solve(S, largest, 0, weights=weights).precision, 1).any()
    assert np.triu(tvgl.solve(S, 0.9 * largest, 0, weights=weights).precision, 1).any()


@pytest.mark.parametrize("penalty", ["l1", "l2", "linf", "node"])
def test_past_the_largest_beta_nothing_changes(penalty):
    S, weights = shifting(), np.arange(1.0, 7)
    largest = beta_max(S, penalty, weights)
    above, below = (
        tvgl.solve(S, 0, factor * largest, penalty, weights, tol=1e-7).precision
        for factor in (1.01, 0.5)
    )
    assert not np.diff(above, axis=0).any()
    assert np.diff(below, axis=0).any()
