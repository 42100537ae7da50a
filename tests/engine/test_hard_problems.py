"""Problems on which other solvers are reported to fail. All converge with default settings."""

import numpy as np
import pytest

import tvgl
from tests.engine.problems import PENALTIES, assert_valid, covariances, shifting, shifting_rows
from tvgl.engine.admm.stopping import StoppingRule

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def identical_signals():
    rows = shifting_rows(20, 6, 10)
    rows[..., 1] = rows[..., 0]
    return covariances(rows)


def half_constant():
    rows = shifting_rows(20, 6, 10)
    rows[:10, :, 2] = 0
    return covariances(rows)


def mixed_units(decades, *shape):
    return covariances(shifting_rows(*shape) * np.logspace(-decades / 2, decades / 2, shape[1]))


CASES = {
    "one slice": (shifting(1, 6), 0.1, 1),
    "one signal": (shifting(5, 1), 0.1, 1),
    "one row a slice": (shifting(60, 8, 1), 0.1, 1),
    "far more signals than rows": (shifting(4, 40, 2), 0.1, 1),
    "more signals than rows, tiny lam": (shifting(3, 15, 3), 1e-4, 0.1),
    "identical signals": (identical_signals(), 0.1, 1),
    "identical signals, small lam": (identical_signals(), 1e-3, 1),
    "constant for half the run": (half_constant(), 0.1, 1),
    "constant for half the run, tiny beta": (half_constant(), 0.1, 1e-6),
    "raw daily returns": (1e-4 * shifting(30, 8, 5), 0.1, 1),
    "raw daily returns, matching strengths": (1e-4 * shifting(30, 8, 5), 1e-5, 1e-4),
    "units differ by 1e4": (mixed_units(4, 20, 6, 10), 0.1, 1),
    "units differ by 1e8": (mixed_units(8, 20, 6, 10), 0.1, 1),
    "mixed units and too few rows": (mixed_units(4, 2, 8, 1), 5e-3, 0.2),
    "huge beta": (shifting(30, 8), 0.1, 1e6),
    "astronomical strengths": (shifting(), 1e30, 1e12),
    "a long constant stretch": (shifting(1500, 3, 5), 0.1, 1e4),
    "zero lam": (shifting(10, 5, 2), 0, 1),
    "ill conditioned, two signals": (np.array([[[6.0, 2.0], [2.0, 1.0]]]), 0.1, 1),
}


@pytest.mark.parametrize("penalty", PENALTIES)
@pytest.mark.parametrize("case", CASES)
def test_converges(case, penalty):
    assert_valid(tvgl.solve(*CASES[case], penalty))


def test_the_two_by_two_case_has_its_closed_form():
    solution = tvgl.solve([[[6, 2], [2, 1]]], 0.1, tol=1e-10)
    np.testing.assert_allclose(solution.precision[0], np.linalg.inv([[6, 1.9], [1.9, 1]]), 1e-4)


def test_tiny_covariances_give_the_rescaled_answer():
    S = shifting()
    plain, tiny = tvgl.solve(S, 0.1, 0.5, tol=1e-8), tvgl.solve(S * 1e-8, 1e-9, 5e-9, tol=1e-8)
    np.testing.assert_allclose(tiny.precision * 1e-8, plain.precision, atol=1e-3)
    assert tiny.objective == pytest.approx(plain.objective + 24 * np.log(1e-8), abs=1e-6)


def test_one_row_a_slice_still_finds_edges():
    assert np.triu(tvgl.solve(*CASES["one row a slice"]).precision, 1).any()


@pytest.mark.parametrize("penalty", PENALTIES)
def test_a_warm_start_survives_any_jump(penalty):
    S, solution = shifting(40, 8, 10), None
    for lam, beta in [(0.1, 3), (0.1, 500), (0.1, 1e6), (0.002, 0.01), (50, 0), (0.1, 3)]:
        solution = tvgl.solve(S, lam, beta, penalty, start=solution)
        assert_valid(solution)
        assert solution.iterations < 300


@pytest.mark.parametrize(("early", "kept"), [(0.3, False), (1e-3, True)])
def test_only_a_tight_gap_that_is_lost_again_counts_towards_a_stall(early, kept):
    rule = StoppingRule(size=1.0, goal=1e-4, warm=False, large=True)
    rule.record(14, early, 0.0)
    assert rule.has_gap
    rule.record(24, np.inf, 0.0)
    assert rule.has_gap is kept
