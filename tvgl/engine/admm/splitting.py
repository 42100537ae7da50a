"""The part of an ADMM iteration that each block of time does alone."""

from tvgl.engine.admm.likelihood_prox import logdet_prox
from tvgl.engine.admm.workspace import Stacks, Workspace
from tvgl.engine.arrays import Array, flattened
from tvgl.engine.jit import kernel, vectorised
from tvgl.engine.kernels.primitives import lanes
from tvgl.engine.kernels.smoother import smooth

_RELAXATION = 1.7


def proximal_steps(part: Workspace) -> None:
    """Move each point towards the consensus, and take its prox there."""
    f = part.flat
    _relax(f, flattened(part.work_lam), part.work_beta)
    logdet_prox(f.theta_point, f.X, f.scaled_S, f.scale, f.theta)
    # Every ψ leaves a zero at zero, so this is the prox with the frozen entries held there.
    point = part.W_point * part.free if part.layout.freezes else part.W_point
    part.penalty.prox(point, part.W_rho, part.work_beta, part.levels, part.W)


def set_targets(part: Workspace) -> None:
    """Reflect each point in its prox, and pool the results for the consensus step."""
    _reflect(part.flat, part.work_weights)
    if not part.penalty.keeps_symmetry:
        symmetrise(part.DX)


def agree(whole: Workspace, entries: slice) -> None:
    f = whole.flat
    smooth(f.X, f.X_give, f.DX, f.DX_give, whole.work_anchor.ravel(), entries.start, entries.stop)


@vectorised
def _relax(f: Stacks, lam: Array, beta: Array) -> None:
    """Also soft-thresholds Z. Leaves in X the step of the likelihood's point, and Θ in DX."""
    alpha, (n, entries) = f.X.dtype.type(_RELAXATION), f.X.shape
    for t in range(n):
        lam_t = lam[t % len(lam)]
        for k in lanes(0, entries):
            point = f.Z_point[t, k] + alpha * (f.X[t, k] - f.Z[t, k])
            threshold = lam_t[k] / f.Z_rho[t, k]
            f.Z_point[t, k] = point
            f.Z[t, k] = point - min(max(point, -threshold), threshold)
        # Where there is no link W stays at zero, with a ρ too small to matter.
        pace = alpha if beta[t] else alpha - alpha
        for k in lanes(0, entries):
            f.W_point[t, k] += pace * (f.DX[t, k] - f.W[t, k])
            f.X[t, k] = alpha * (f.X[t, k] - f.theta[t, k])
            f.DX[t, k] = f.theta[t, k]


@vectorised
def _reflect(f: Stacks, weights: Array) -> None:
    n, entries = f.X.shape
    for t in range(n):
        weight = weights[t]
        for k in lanes(0, entries):
            likelihood = (f.theta[t, k] + f.theta[t, k] - f.theta_point[t, k]) * f.scale[t, k]
            sparsity = (f.Z[t, k] + f.Z[t, k] - f.Z_point[t, k]) * f.Z_rho[t, k]
            f.X[t, k] = (likelihood * f.scale[t, k] * weight + sparsity) * f.X_give[t, k]
        for k in lanes(0, entries):
            f.DX[t, k] = (f.W[t, k] + f.W[t, k] - f.W_point[t, k]) * f.W_rho[t, k] * f.DX_give[t, k]


@kernel
def symmetrise(stack: Array) -> None:
    half, p = stack.dtype.type(0.5), stack.shape[1]
    for t in range(stack.shape[0]):
        for band in range(0, p, 16):
            for i in range(band, p):
                for j in lanes(band, min(band + 16, i)):
                    stack[t, i, j] = stack[t, j, i] = half * (stack[t, i, j] + stack[t, j, i])
