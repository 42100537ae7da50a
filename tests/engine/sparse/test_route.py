"""The sparse route gives the general solver's answer, under the same certificate."""

import pickle

import numpy as np
import pytest

import tvgl
from tests.engine.problems import assert_valid
from tvgl.engine.admm.likelihood_prox import DEFLATE_FROM
from tvgl.engine.kernels.split import Split
from tvgl.engine.sparse import loop
from tvgl.engine.sparse.working_set import WorkingSet, screen

SIGNALS, SLICES = 130, 6


@pytest.fixture(scope="module")
def S():
    """Industries of ten, one pair of near twins, and a tie that starts half way."""
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(SLICES, 40, SIGNALS))
    rows += 0.7 * rng.normal(size=(SLICES, 40, SIGNALS // 10)).repeat(10, axis=2)
    rows[..., 1] = rows[..., 0] + 0.1 * rows[..., 1]
    rows[3:, :, 50] += rows[3:, :, 90]
    rows /= rows.std(axis=(0, 1))
    return rows.swapaxes(1, 2) @ rows / 40


def generally(*arguments, **keywords):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(loop, "SPARSE_FROM", np.inf)
        return tvgl.solve(*arguments, **keywords)


def sparsely(*arguments, **keywords):
    solution = tvgl.solve(*arguments, **keywords)
    assert not isinstance(solution.matrices, np.ndarray)
    return solution


def assert_agrees(found, best, size=SIGNALS * SLICES):
    assert_valid(found)
    # Each side's lower bound must hold for the other's answer.
    assert found.objective - found.gap * size <= best.objective
    assert best.objective - best.gap * size <= found.objective
    scale = np.sqrt(np.einsum("tii,tjj->tij", best.precision, best.precision))
    assert np.abs((found.precision - best.precision) / scale).max() < 0.03
    assert ((found.precision == 0) == (best.precision == 0)).mean() > 0.98


@pytest.mark.parametrize(("penalty", "beta"), [("l1", 0.5), ("l2", 2), ("laplacian", 2), ("l1", 0)])
def test_it_agrees_with_the_general_solver(S, penalty, beta):
    found = sparsely(S, 0.25, beta, penalty)
    assert_agrees(found, generally(S, 0.25, beta, penalty, tol=1e-6))
    assert found.precision[-1, 50, 90] < 0 and found.precision[0, 0, 1] < 0


def test_weights_gaps_units_and_a_lam_for_each_pair_and_slice_are_heeded(S):
    rng = np.random.default_rng(1)
    lam, weights = rng.uniform(0.2, 0.4, S.shape), rng.uniform(2, 6, SLICES)
    lam[:, 0, 1] = lam[:, 1, 0] = 1e4
    given = (
        1e-4 * S,
        4e-4 * lam,
        1e-4 * np.array([1, 2, 0, 2, 1]),
        "l1",
        weights,
        rng.uniform(1, 2, 5),
    )
    found = sparsely(*given)
    assert_agrees(found, generally(*given, tol=1e-6), SIGNALS * weights.sum())
    assert not found.precision[:, 0, 1].any()


def test_pairs_that_the_first_screen_misses_are_let_in():
    """Two causes of one effect are uncorrelated, yet have an edge."""
    rows = np.random.default_rng(2).normal(size=(3, 5000, SIGNALS))
    rows[..., 2] = 0.7 * (rows[..., 0] + rows[..., 1]) + 0.2 * rows[..., 2]
    S = rows.swapaxes(1, 2) @ rows / 5000
    assert np.abs(S[:, 0, 1]).max() < 0.05
    assert (sparsely(S, 0.1, 0.1, "l1").precision[:, 0, 1] > 0.3).all()


def test_the_answer_depends_on_neither_the_start_nor_the_workers(S):
    alone = sparsely(S, 0.25, 0.5, "l1", workers=1)
    other = sparsely(S, 0.25, 0.5, "l1", workers=3, start=sparsely(S, 0.3, 1, "l1"))
    assert np.array_equal(alone.precision, other.precision)


def test_the_general_solver_finishes_what_the_route_cannot(S, monkeypatch):
    assert tvgl.solve(S, 0.25, 0.5, "l1", tol=1e-8).gap <= 1e-8
    monkeypatch.setattr(loop, "crowding", lambda problem: 0.0)
    market = S[:3] + 30
    assert_valid(tvgl.solve(market, 0.25, 0.5, "l1"))


def test_crowded_rows_take_the_route_only_under_a_penalty_that_bears_them(S):
    assert isinstance(tvgl.solve(S, 0.05, 2, "l2").matrices, np.ndarray)
    sparsely(S, 0.05, 2, "l1")


def test_a_slice_with_strong_common_factors_settles_with_the_rest():
    """One pass over each row's lasso would circle there for ever."""
    rng = np.random.default_rng(6)
    rows = rng.normal(size=(8, 20, 2 * SIGNALS))
    rows[4] += rng.normal(size=(20, 2)) @ rng.normal(size=(2, 2 * SIGNALS)) * 0.6
    found = sparsely(rows.swapaxes(1, 2) @ rows / 20, 0.2, 1.0, "l2")
    assert found.converged and found.iterations < 30


@pytest.mark.parametrize("market", [0.0, 0.7])
def test_single_steps_of_the_large_prox_lead_to_the_optimum(market):
    rng = np.random.default_rng(5)
    rows = rng.normal(size=(3, 20, DEFLATE_FROM)) + market * rng.normal(size=(3, 20, 1))
    given = rows.swapaxes(1, 2) @ rows / 20, 0.15, 1.0, "l2"
    found = generally(*given)
    assert found.iterations < 60
    assert_agrees(found, generally(*given, tol=1e-6), 3 * DEFLATE_FROM)


def test_a_run_cut_short_says_so_and_still_gives_precision_matrices(S):
    with pytest.warns(tvgl.ConvergenceWarning):
        short = tvgl.solve(S, 0.25, 0.5, "l1", max_iterations=2)
    assert not short.converged and short.iterations == 2
    assert np.linalg.eigvalsh(short.precision).min() > 0


@pytest.mark.parametrize("solve", [sparsely, generally])
def test_a_preview_comes_once_and_claims_nothing(S, solve):
    previews = []
    final = solve(S, 0.25, 0.5, "l1", preview=previews.append)
    (rough,) = previews
    assert not rough.converged and rough.gap == np.inf
    strong = np.abs(final.precision) > 0.1
    assert (np.sign(rough.precision) == np.sign(final.precision))[strong].mean() > 0.95


def test_a_solution_s_size_follows_its_edges_even_once_it_has_been_looked_at(S):
    found = sparsely(S, 0.4, 0.5, "l1")
    entries, packed = np.count_nonzero(np.triu(found.precision)), pickle.dumps(found)
    assert len(packed) < 8 * entries + 2000
    assert np.array_equal(pickle.loads(packed).precision, found.precision)
    assert np.array_equal(found.matrices[-2], found.precision[-2])
    assert np.array_equal(found.matrices.diagonal(), np.einsum("tii->ti", found.precision))


def test_the_screen_finds_the_pairs_whose_pull_no_multipliers_can_hold():
    rng = np.random.default_rng(3)
    pull, N = 0.35 * rng.normal(size=(7, 9, 9)), np.empty((7, 9, 9), np.float32)
    slack = np.array([0, *[0.4] * 6, 0])
    wanted = screen(
        np.zeros_like(N), -pull, 1.0, np.ones(7), np.full((1, 9, 9), 0.4), 0.5, slack, N
    )
    # A run of slices can shed λ in each, and the slack at its two ends.
    by_runs = [
        np.abs(pull[a:b].sum(axis=0)) > 0.2 * (b - a) + slack[a] + slack[b]
        for a in range(7)
        for b in range(a + 1, 8)
    ]
    assert np.array_equal(wanted, np.any(by_runs, axis=0)) and 0.2 < wanted.mean() < 0.8
    sparsity = pull + np.diff(N, axis=0, append=0)
    assert np.abs(sparsity[:, ~wanted]).max() < 0.2 + 1e-6 and np.abs(N).max() < 0.4 + 1e-6


def test_a_working_set_keeps_its_values_as_it_grows():
    rng = np.random.default_rng(4)
    stack, chance = rng.normal(size=(2, 9, 9)), rng.random((9, 9))
    small, large = (
        WorkingSet.of((chance + chance.T < cut) | np.eye(9, dtype=bool)) for cut in (0.6, 1)
    )
    widened = small.widened(Split(*[small.gather(stack, 1.0)] * 3), large).value
    assert np.array_equal(widened, large.gather(stack * small.pairs, 1.0))
    mirrored = widened.reshape(2, -1)[:, large.mirror]
    assert np.array_equal(mirrored, large.gather(stack.swapaxes(1, 2) * small.pairs, 1.0))
