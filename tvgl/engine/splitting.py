"""The part of an ADMM iteration that each block of time does alone."""

import numpy as np

from tvgl.engine.arrays import Array
from tvgl.engine.jit import kernel
from tvgl.engine.logdet import logdet_prox
from tvgl.engine.workspace import Workspace

RELAXATION = 1.7


def proximal_steps(part: Workspace) -> None:
    """Move each point towards the consensus, and take its prox there."""
    n = len(part.X)
    _relax(
        *_flat(n, part.X, part.DX, part.theta, part.W, part.W_point),
        *_flat(n, part.Z, part.Z_point, part.Z_rho),
        part.work_lam.reshape(len(part.work_lam), -1),
        part.work_beta,
        RELAXATION,
    )
    logdet_prox(part.theta_point, part.X, part.scaled_S, part.scale, part.theta)
    part.penalty.prox(part.W_point, part.W_rho, part.work_beta, part.levels, part.W)


def set_targets(part: Workspace) -> None:
    """Reflect each point in its prox, and pool the results for the consensus step."""
    n = len(part.X)
    _reflect(
        *_flat(n, part.theta, part.theta_point, part.scale, part.Z, part.Z_point, part.Z_rho),
        *_flat(n, part.W, part.W_point, part.W_rho, part.X_give, part.DX_give, part.X, part.DX),
        part.work_weights,
    )
    if not part.penalty.keeps_symmetry:
        symmetrise(part.DX)


def _flat(n: int, *stacks: Array) -> list[Array]:
    return [stack.reshape(n, -1) for stack in stacks]


@kernel
def _relax(
    X: Array,
    DX: Array,
    theta: Array,
    W: Array,
    W_point: Array,
    Z: Array,
    Z_point: Array,
    Z_rho: Array,
    lam: Array,
    beta: Array,
    relaxation: float,
) -> None:
    """Also soft-thresholds Z, and leaves in X the step of the likelihood's point."""
    alpha = X.dtype.type(relaxation)
    for t in range(X.shape[0]):
        lam_t = lam[min(t, lam.shape[0] - 1)]
        for k in range(X.shape[1]):
            point = Z_point[t, k] + alpha * (X[t, k] - Z[t, k])
            threshold = lam_t[k] / Z_rho[t, k]
            Z_point[t, k] = point
            Z[t, k] = point - min(max(point, -threshold), threshold)
        for k in range(X.shape[1]):
            X[t, k] = alpha * (X[t, k] - theta[t, k])
        if beta[t] == 0:  # No link: W stays at zero, with a ρ too small to matter.
            continue
        for k in range(X.shape[1]):
            W_point[t, k] += alpha * (DX[t, k] - W[t, k])


@kernel
def _reflect(
    theta: Array,
    theta_point: Array,
    scale: Array,
    Z: Array,
    Z_point: Array,
    Z_rho: Array,
    W: Array,
    W_point: Array,
    W_rho: Array,
    X_give: Array,
    DX_give: Array,
    X: Array,
    DX: Array,
    weights: Array,
) -> None:
    for t in range(X.shape[0]):
        weight = weights[t]
        for k in range(X.shape[1]):
            likelihood = (theta[t, k] + theta[t, k] - theta_point[t, k]) * scale[t, k]
            sparsity = (Z[t, k] + Z[t, k] - Z_point[t, k]) * Z_rho[t, k]
            X[t, k] = (likelihood * scale[t, k] * weight + sparsity) * X_give[t, k]
        for k in range(X.shape[1]):
            DX[t, k] = (W[t, k] + W[t, k] - W_point[t, k]) * W_rho[t, k] * DX_give[t, k]


@kernel
def symmetrise(stack: Array) -> None:
    half, p = stack.dtype.type(0.5), stack.shape[1]
    for t in range(stack.shape[0]):
        for band in range(0, p, 16):
            for i in range(np.uintp(band), np.uintp(p)):
                for j in range(np.uintp(band), min(np.uintp(band + 16), i)):
                    stack[t, i, j] = stack[t, j, i] = half * (stack[t, i, j] + stack[t, j, i])
