import numpy as np
import pytest

import tvgl
from tests.engine.oracle import cvxpy_solve
from tvgl.engine.penalties import PENALTIES
from tvgl.engine.problem import make_problem
from tvgl.engine.sparse.loop import suits


def problem(signals, rows, slices=3):
    """Over gap t, only signal t's row may change."""
    values = np.random.default_rng(0).standard_normal((slices, rows, signals))
    values[1:, :, 0] += values[1:, :, 1]
    frozen = np.ones((slices - 1, signals, signals), dtype=bool)
    for t, gap in enumerate(frozen):
        gap[t] = gap[:, t] = False
    return values.swapaxes(1, 2) @ values / rows, frozen


@pytest.mark.parametrize("penalty", PENALTIES)
def test_frozen_entries_hold_and_the_rest_is_the_optimum(penalty):
    S, frozen = problem(4, 30)
    found = tvgl.solve(S, 0.05, 0.05, penalty, frozen=frozen, tol=1e-7)
    precision, optimum = cvxpy_solve(S, 0.05, 0.05, penalty, frozen=frozen)
    change = np.diff(found.precision, axis=0)
    assert found.converged and not change[frozen].any() and change[~frozen].any()
    assert found.objective == pytest.approx(optimum, abs=1e-5)
    assert np.abs(found.precision - precision).max() < 2e-3


@pytest.mark.parametrize("penalty", ["l1", "l2"])
def test_the_sparse_route_and_two_processes_agree(penalty, monkeypatch):
    S, frozen = problem(130, 400)
    assert suits(make_problem(S, 0.12, 0.05, penalty, None, None, None, None, frozen))
    sparse = tvgl.solve(S, 0.12, 0.05, penalty, frozen=frozen)
    monkeypatch.setattr("tvgl.engine.solve.suits", lambda problem: False)
    dense = tvgl.solve(S, 0.12, 0.05, penalty, frozen=frozen, workers=2)
    for found in (sparse, dense):
        assert found.converged and not np.diff(found.precision, axis=0)[frozen].any()
    assert sparse.objective == pytest.approx(dense.objective, abs=1e-4 * 3 * 130)


def test_a_gap_with_no_beta_cannot_freeze():
    S, frozen = problem(4, 30)
    with pytest.raises(tvgl.InputError, match="beta is zero"):
        tvgl.solve(S, 0.1, [1, 0], frozen=frozen)
