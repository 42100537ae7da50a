"""The problem stated in CVXPY, independently of the engine."""

import cvxpy as cp
import numpy as np


def _psi(change, penalty, constraints):
    if penalty == "l1":
        return cp.sum(cp.abs(change))
    if penalty == "l2":
        return cp.sum(cp.norm(change, 2, axis=0))
    if penalty == "laplacian":
        return cp.sum_squares(change)
    if penalty == "linf":
        return cp.sum(cp.max(cp.abs(change), axis=0))
    half = cp.Variable(change.shape)
    upper = np.triu_indices(change.shape[0])
    constraints.append((half + half.T)[upper] == change[upper])
    return cp.sum(cp.norm(half, 2, axis=0))


def _minimum(thetas, S, lam, beta, penalty, weights, gaps, anchor, frozen=None):
    T, p, _ = S.shape
    chain = thetas if anchor is None else [anchor, *thetas]
    weights = np.ones(T) if weights is None else weights
    gaps = np.ones(len(chain) - 1) if gaps is None else gaps
    lam = np.broadcast_to(lam, S.shape) * (1 - np.eye(p))
    beta = np.broadcast_to(beta, len(chain) - 1)
    total, constraints = 0, []
    for t, theta in enumerate(thetas):
        total += weights[t] * (cp.trace(S[t] @ theta) - cp.log_det(theta))
        total += cp.sum(cp.multiply(lam[t], cp.abs(theta)))
    for t, h in enumerate(gaps):
        total += beta[t] * h * _psi((chain[t + 1] - chain[t]) / h, penalty, constraints)
        if frozen is not None:
            constraints.append((chain[t + 1] - chain[t])[np.nonzero(np.triu(frozen[t]))] == 0)
    return cp.Problem(cp.Minimize(total), constraints).solve(solver=cp.CLARABEL)


def cvxpy_solve(S, lam, beta, penalty, weights=None, gaps=None, anchor=None, frozen=None):
    """The optimal precision matrices and the optimum."""
    thetas = [cp.Variable(S.shape[1:], symmetric=True) for _ in S]
    optimum = _minimum(thetas, S, lam, beta, penalty, weights, gaps, anchor, frozen)
    return np.array([theta.value for theta in thetas]), optimum


def cvxpy_objective(precision, S, lam, beta, penalty, weights=None, gaps=None, anchor=None):
    """The objective of given matrices."""
    thetas = [cp.Constant(theta) for theta in precision]
    return _minimum(thetas, S, lam, beta, penalty, weights, gaps, anchor)


def cvxpy_psi(change, penalty):
    constraints = []
    value = _psi(cp.Constant(change), penalty, constraints)
    return cp.Problem(cp.Minimize(value), constraints).solve(solver=cp.CLARABEL)


def cvxpy_prox(point, rho, beta, penalty):
    """The engine's prox works on rows, so ψ is taken of the transpose."""
    out, constraints = cp.Variable(point.shape, symmetric=penalty == "node"), []
    distance = cp.sum(cp.multiply(rho, cp.square(out - point))) / 2
    total = distance + beta * _psi(out.T, penalty, constraints)
    cp.Problem(cp.Minimize(total), constraints).solve(solver=cp.CLARABEL)
    return out.value
