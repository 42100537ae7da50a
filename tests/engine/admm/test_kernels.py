"""Each compiled kernel against a plain statement of its mathematics."""

import numpy as np
import pytest

from tests.engine.oracle import cvxpy_prox, cvxpy_psi
from tests.engine.problems import PENALTIES as NAMES
from tvgl.engine.admm.deflation import track_deflated
from tvgl.engine.admm.likelihood_prox import exact_prox, logdet_prox
from tvgl.engine.attribution import node_change
from tvgl.engine.kernels.runs import over_runs
from tvgl.engine.kernels.smoother import smooth
from tvgl.engine.penalties import PENALTIES


def symmetric(rng, *shape):
    half = rng.normal(size=shape)
    return (half + half.swapaxes(-1, -2)) / 2


@pytest.mark.parametrize("name", NAMES)
def test_a_prox_settles_on_the_minimiser(name):
    rng = np.random.default_rng(0)
    point, rho = symmetric(rng, 3, 5, 5), np.exp(2 * symmetric(rng, 3, 5, 5))
    beta, levels, out = np.array([0.1, 2.0, 500.0]), np.zeros((3, 5)), np.empty_like(point)
    for _ in range(20):
        PENALTIES[name].prox(point, rho, beta, levels, out)
    expected = [cvxpy_prox(*link, name) for link in zip(point, rho, beta, strict=True)]
    np.testing.assert_allclose(out, expected, atol=2e-4)


@pytest.mark.parametrize("name", NAMES)
def test_a_penalty_has_the_value_of_its_definition(name):
    rng = np.random.default_rng(1)
    changes = symmetric(rng, 12, 6, 6)
    changes[2:] *= np.abs(symmetric(rng, 10, 6, 6)) > 0.8
    changes[-1] = 0
    expected = [cvxpy_psi(change, name) for change in changes]
    np.testing.assert_allclose(PENALTIES[name].value(changes), expected, rtol=1e-6, atol=1e-7)


def test_a_rewired_node_gets_the_whole_change_and_a_lone_edge_is_shared():
    star, edge = np.zeros((2, 5, 5))
    star[2, [0, 1, 4]] = star[[0, 1, 4], 2] = [0.3, -0.4, 0.5]
    edge[0, 3] = edge[3, 0] = 1
    expected = [[0, 0, np.sqrt(0.5), 0, 0], [0.5, 0, 0, 0.5, 0], [0] * 5]
    np.testing.assert_allclose(node_change(np.array([star, edge, 0 * edge])), expected, atol=2e-3)


def test_the_exact_likelihood_prox_is_stationary():
    M = 30 * symmetric(np.random.default_rng(2), 4, 6, 6)
    theta = exact_prox(M)
    np.testing.assert_allclose(theta - np.linalg.inv(theta), M, atol=1e-8)


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize(
    ("p", "jump"), [(3, 0.05), (10, 0.05), (10, 300.0), (130, 0.01), (230, 0.01)]
)
def test_tracking_the_root_follows_the_exact_prox(p, jump, dtype):
    rng = np.random.default_rng(3)
    point, S = symmetric(rng, 2, 11, p, p) / np.sqrt(p)
    step, root = jump * symmetric(rng, 11, p, p), rng.uniform(0.7, 1.5, (11, p))
    scale = root[:, :, None] * root[:, None, :]
    old, new = (exact_prox(at * scale - S) / scale for at in (point, point + step))
    stacks = [stack.reshape(11, -1).astype(dtype) for stack in (point, step, S, scale, old)]
    logdet_prox(*stacks)
    assert np.linalg.norm(stacks[-1].reshape(new.shape) - new) < 0.1 * np.linalg.norm(new - old)


def test_a_market_factor_does_not_stall_the_deflated_steps():
    rng = np.random.default_rng(5)
    factor = rng.normal(size=(200, 3)) * [1.5, 0.5, 0.3]
    old = symmetric(rng, 200, 200) / 10 - factor @ factor.T
    new = old + 0.003 * symmetric(rng, 200, 200)
    theta, exact = exact_prox(np.array([old, new]))
    error = np.linalg.norm(theta - exact)
    assert track_deflated(new, theta, error_allowed=0.08, most_steps=4)
    assert np.linalg.norm(theta - exact) < 0.08 * error


def test_the_consensus_step_solves_its_least_squares_problem():
    rng = np.random.default_rng(4)
    a, b = rng.normal(size=(2, 7, 3))
    r, c = np.exp(3 * rng.normal(size=(2, 7, 3)))
    anchor = rng.normal(size=3)
    X, DX = a.copy(), b.copy()
    smooth(X, r, DX, c, anchor, 0, 3)
    D = np.eye(7) - np.eye(7, k=-1)
    for k in range(3):
        target = b[:, k] + anchor[k] * np.eye(7)[0]
        normal = np.diag(1 / r[:, k]) + D.T @ (D / c[:, k, None])
        expected = np.linalg.solve(normal, a[:, k] / r[:, k] + D.T @ (target / c[:, k]))
        np.testing.assert_allclose(X[:, k], expected)
        np.testing.assert_allclose(DX[:, k], np.diff(expected, prepend=anchor[k]), atol=1e-12)


def test_runs_take_the_anchor_their_mean_or_zero_despite_a_stray_slice():
    (X, Z, W), out = np.ones((3, 7, 4)), np.empty((7, 1))
    X[:, 1] = Z[:, 1] = [9, 9, 1, 2, 0, 0.1, 0]
    W[:, 2] = [0, 0, 1, 0, 1, 0, 0]
    over_runs(X, Z, W, np.ones(7), np.array([1]), np.array([2]), np.array([8.0]), out)
    assert out[:, 0].tolist() == [8, 8, 1.5, 1.5, 0, 0, 0]
