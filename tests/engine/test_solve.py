"""Warm starts, progress, cancellation and running out of iterations."""

import numpy as np
import pytest

import tvgl
from tests.engine.problems import PENALTIES, assert_valid, shifting
from tvgl.engine.solution import advance

S = shifting(30, 8, 8)


@pytest.mark.parametrize("penalty", PENALTIES)
def test_a_warm_start_saves_iterations(penalty):
    earlier = tvgl.solve(S, 0.1, 1.0, penalty)
    cold, warm = (tvgl.solve(S, 0.1, 1.1, penalty, start=start) for start in (None, earlier))
    assert warm.iterations < cold.iterations
    assert warm.objective == pytest.approx(cold.objective, abs=1e-4 * 240)


def test_matrices_another_penalty_and_a_moved_window_all_serve_as_a_start():
    earlier = tvgl.solve(S, penalty="l1")
    for start in (earlier.precision, earlier, advance(tvgl.solve(S), drop=1)):
        solution = tvgl.solve(S, start=start)
        assert_valid(solution)
        assert solution.objective == pytest.approx(tvgl.solve(S).objective, abs=1e-4 * 240)


@pytest.mark.parametrize("iterations", [1, 3])
def test_running_out_of_iterations_warns_and_still_returns_precision_matrices(iterations):
    with pytest.warns(tvgl.ConvergenceWarning, match="Raise max_iterations"):
        solution = tvgl.solve(shifting(10, 12, 1), 0.01, max_iterations=iterations)
    assert (solution.converged, solution.iterations) == (False, iterations)
    assert solution.gap > 1e-4 and np.isfinite(solution.objective)
    np.linalg.cholesky(solution.precision)


@pytest.mark.parametrize("tol", [1e-4, 1e-8])
def test_progress_rises_to_one(tol):
    fractions = []
    tvgl.solve(S, tol=tol, progress=lambda fraction, _: fractions.append(fraction))
    assert fractions == sorted(fractions)
    assert fractions[0] == 0 and fractions[-1] == 1 and any(0 < f < 1 for f in fractions)


def test_cancelling_stops_at_the_next_iteration():
    seen = []
    with pytest.raises(tvgl.Cancelled):
        tvgl.solve(S, progress=lambda *report: seen.append(report), cancel=lambda: len(seen) == 3)
    assert len(seen) == 3


def test_progress_moves_before_there_is_a_gap_to_judge_it_by():
    fractions = []
    tvgl.solve(shifting(), progress=lambda fraction, _: fractions.append(fraction))
    assert fractions[0] < fractions[1] < fractions[2] < 0.5


@pytest.mark.parametrize("dtype", [np.float32, np.float64, bool])
def test_a_lam_for_each_entry_is_read_as_it_comes_and_left_alone(dtype):
    lam = np.tile(np.tri(8) * np.tri(8, k=3).T / 4, (30, 1, 1))
    for given in (lam.astype(dtype), (lam + lam.swapaxes(1, 2) - np.eye(8) / 2).astype(dtype)):
        before = given.copy()
        found, expected = tvgl.solve(S, given), tvgl.solve(S, given.astype(float).tolist())
        assert np.array_equal(found.precision, expected.precision) and np.array_equal(given, before)


@pytest.mark.parametrize("penalty", PENALTIES)
def test_a_preview_leaves_the_answer_as_it_is(penalty):
    watched = tvgl.solve(S, penalty=penalty, preview=lambda rough: None)
    assert np.array_equal(watched.precision, tvgl.solve(S, penalty=penalty).precision)
