"""The part of an ADMM iteration that each block of time does alone."""

import numpy as np

from tvgl.engine.admm.likelihood_prox import logdet_prox
from tvgl.engine.admm.workspace import Workspace
from tvgl.engine.arrays import Array
from tvgl.engine.jit import kernel, vectorised
from tvgl.engine.kernels.primitives import lanes
from tvgl.engine.kernels.smoother import smooth

_RELAXATION = 1.7


def proximal_steps(part: Workspace) -> None:
    """Move each point towards the consensus, and take its prox there."""
    f = part.flat
    _relax(f.X, f.DX, f.theta, f.W, f.W_point, f.Z, f.Z_point, f.Z_rho, f.work_lam, part.work_beta)
    logdet_prox(f.theta_point, f.X, f.scaled_S, f.scale, f.theta)
    # Every ψ leaves a zero at zero, so this is the prox with the frozen entries held there.
    point = part.W_point * part.free if part.layout.freezes else part.W_point
    part.penalty.prox(point, part.W_rho, part.work_beta, part.levels, part.W)


def set_targets(part: Workspace) -> None:
    """Reflect each point in its prox, and pool the results for the consensus step."""
    f = part.flat
    _reflect(
        *(f.theta, f.theta_point, f.scale, f.Z, f.Z_point, f.Z_rho, f.W, f.W_point, f.W_rho),
        *(f.X_give, f.DX_give, f.X, f.DX, part.work_weights),
    )
    if not part.penalty.keeps_symmetry:
        symmetrise(part.DX)


def agree(part: Workspace) -> None:
    f = part.flat
    smooth(f.X, f.X_give, f.DX, f.DX_give, f.work_anchor[0], part.block.start, part.block.stop)


@vectorised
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
) -> None:
    """Also soft-thresholds Z. Leaves in X the step of the likelihood's point, and Θ in DX."""
    alpha = X.dtype.type(_RELAXATION)
    for t in range(X.shape[0]):
        lam_t = lam[min(t, lam.shape[0] - 1)]
        for k in lanes(0, X.shape[1]):
            point = Z_point[t, k] + alpha * (X[t, k] - Z[t, k])
            threshold = lam_t[k] / Z_rho[t, k]
            Z_point[t, k] = point
            Z[t, k] = point - min(max(point, -threshold), threshold)
        # Where there is no link W stays at zero, with a ρ too small to matter.
        pace = alpha if beta[t] else alpha - alpha
        for k in lanes(0, X.shape[1]):
            W_point[t, k] += pace * (DX[t, k] - W[t, k])
            X[t, k] = alpha * (X[t, k] - theta[t, k])
            DX[t, k] = theta[t, k]


@vectorised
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
        for k in lanes(0, X.shape[1]):
            likelihood = (theta[t, k] + theta[t, k] - theta_point[t, k]) * scale[t, k]
            sparsity = (Z[t, k] + Z[t, k] - Z_point[t, k]) * Z_rho[t, k]
            X[t, k] = (likelihood * scale[t, k] * weight + sparsity) * X_give[t, k]
        for k in lanes(0, X.shape[1]):
            DX[t, k] = (W[t, k] + W[t, k] - W_point[t, k]) * W_rho[t, k] * DX_give[t, k]


@kernel
def symmetrise(stack: Array) -> None:
    half, p = stack.dtype.type(0.5), stack.shape[1]
    for t in range(stack.shape[0]):
        for band in range(0, p, 16):
            for i in range(band, p):
                for j in range(np.uintp(band), np.uintp(min(band + 16, i))):
                    stack[t, i, j] = stack[t, j, i] = half * (stack[t, i, j] + stack[t, j, i])
