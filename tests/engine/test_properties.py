import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import tvgl
from tests.engine.oracle import cvxpy_solve
from tests.engine.problems import PENALTIES, assert_valid, shifting


@st.composite
def problems(draw):
    slices, signals = draw(st.integers(1, 5)), draw(st.integers(2, 4))
    seed = draw(st.integers(0, 99))
    rng = np.random.default_rng(seed)
    return {
        "S": shifting(slices, signals, draw(st.integers(2, 12)), seed),
        "lam": draw(st.floats(0.02, 0.6)),
        "beta": draw(st.floats(0.02, 5)),
        "penalty": draw(st.sampled_from(PENALTIES)),
        "weights": rng.uniform(0.5, 2, slices),
        "gaps": rng.uniform(0.5, 2, slices - 1),
    }


def assert_same_optimum(one, other, precision):
    assert abs(one.objective - other.objective) < 1e-7
    np.testing.assert_allclose(other.precision, precision, atol=1e-3 * np.abs(precision).max())


@settings(max_examples=30)
@given(problems(), st.sampled_from([2, 5, 10, 1000]))
def test_the_gap_bounds_the_true_excess_wherever_the_solver_stops(problem, iterations):
    solution = tvgl.solve(**problem, max_iterations=iterations, warn=False)
    size = problem["S"].shape[1] * problem["weights"].sum()
    excess = (solution.objective - cvxpy_solve(**problem)[1]) / size
    assert -1e-6 <= excess <= solution.gap + 1e-6
    np.linalg.cholesky(solution.precision)


@settings(max_examples=40)
@given(problems(), st.data())
def test_permuting_the_signals_permutes_the_answer(problem, data):
    order = np.array(data.draw(st.permutations(range(problem["S"].shape[1]))))
    plain = tvgl.solve(**problem, tol=1e-9)
    permuted = tvgl.solve(**problem | {"S": problem["S"][:, order[:, None], order]}, tol=1e-9)
    assert_same_optimum(plain, permuted, plain.precision[:, order[:, None], order])


@settings(max_examples=40)
@given(problems())
def test_reversing_time_reverses_the_answer(problem):
    plain = tvgl.solve(**problem, tol=1e-9)
    backwards = problem | {key: problem[key][::-1] for key in ("S", "weights", "gaps")}
    assert_same_optimum(plain, tvgl.solve(**backwards, tol=1e-9), plain.precision[::-1])


@settings(max_examples=20)
@given(problems())
def test_every_run_gives_the_same_bits_and_leaves_its_input_alone(problem):
    before = problem["S"].copy()
    first, second = tvgl.solve(**problem), tvgl.solve(**problem)
    assert_valid(first)
    assert np.array_equal(first.precision, second.precision)
    assert np.array_equal(problem["S"], before)
