"""Put a problem and a first guess into a workspace, and take the multipliers out again."""

import numpy as np

from tvgl.engine.admm import step_sizes
from tvgl.engine.admm.workspace import Workspace
from tvgl.engine.arrays import diagonal
from tvgl.engine.problem import Problem
from tvgl.engine.solution import Multipliers, Solution

# A multiplier follows a small rise of λ or β. After a large one it is no longer at its limit.
_MOST_RISE = 1.3


def load_problem(whole: Workspace, problem: Problem, unit: float, weight: float) -> None:
    """Variances are measured in `unit` and weights in `weight`, which leaves the answer as is."""
    np.divide(problem.S, unit, out=whole.S)
    whole.weights[:] = whole.work_weights[:] = problem.weights / weight
    whole.anchor[:] = whole.work_anchor[:] = problem.anchor * unit
    np.divide(problem.lam, unit * weight, out=whole.lam, dtype=np.float64)
    whole.beta[:] = problem.beta / (unit**problem.penalty.degree * weight)
    # The kernels take powers of β. The certificate still judges by the true one.
    limit = float(np.finfo(whole.X.dtype).max) ** (1 / 4)
    whole.work_beta[:] = np.minimum(whole.beta, limit) * (whole.beta > 1 / limit)
    np.minimum(whole.lam, limit, out=whole.work_lam, casting="same_kind")
    if problem.free is not None:
        whole.free[:] = problem.free
    whole.component[:] = problem.component
    whole.spread[:] = problem.variances / unit


def load_start(whole: Workspace, problem: Problem, start: Solution | None, unit: float) -> None:
    state = start.state if start else None
    if state and state.penalty != whole.penalty.name:
        state = None
    parts = whole.by_time()
    for part in parts:
        block = part.block
        if start:
            np.multiply(start.matrices[block], unit, out=part.theta, casting="same_kind")
        else:
            diagonal(part.theta)[:] = 1 / part.spread
        part.boost[:] = state.boost[block] if state else step_sizes.FIRST_BOOST
        part.spread[:] = part.boost / diagonal(part.theta)
        before = whole.theta[block.start - 1] if block.start else whole.work_anchor[0]
        part.W[0] = part.theta[0] - before
        np.subtract(part.theta[1:], part.theta[:-1], out=part.W[1:])
        part.W[part.work_beta == 0] = 0
        part.Z[:] = part.theta_point[:] = part.Z_point[:] = part.theta
        part.W_point[:] = part.W
        part.scale[:] = part.Z_rho[:] = part.W_rho[:] = 1
        if state:
            _load_multipliers(part, state, problem.strengths)
    for part in parts:
        step_sizes.retune(part, informed=state is not None)
        part.X[:], part.DX[:] = part.theta, part.W


def _load_multipliers(part: Workspace, state: Multipliers, strengths: tuple[float, float]) -> None:
    """With every ρ at one, a point is its value plus its multiplier."""
    links = slice(part.block.start, part.block.stop + 1)
    lam_share, beta_share = (
        _MOST_RISE * old / new if new > _MOST_RISE * old else 1.0
        for old, new in zip(state.strengths, strengths, strict=True)
    )
    sparsity = state.sparsity[part.block] * (lam_share * part.work_lam)
    forces = state.links[links] * (beta_share * part.whole.work_beta[links, None, None])
    part.Z_point[:] += sparsity
    part.W_point[:] += forces[: len(sparsity)]
    forces[:-1] -= forces[1:]
    forces = forces[: len(sparsity)]
    total = sparsity + (forces + forces.swapaxes(1, 2)) / 2
    part.theta_point[:] -= total / part.work_weights[:, None, None]


def multipliers(whole: Workspace, problem: Problem) -> Multipliers:
    sparsity = whole.Z_point * whole.Z_rho
    np.clip(sparsity, -whole.work_lam, whole.work_lam, out=sparsity)
    np.divide(sparsity, whole.work_lam, out=sparsity, where=whole.work_lam > 0)
    links = whole.W_point - whole.W
    links *= whole.W_rho
    links /= np.where(whole.work_beta > 0, whole.work_beta, 1)[:, None, None]
    return Multipliers(sparsity, links, whole.boost.copy(), whole.penalty.name, problem.strengths)
