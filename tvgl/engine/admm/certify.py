"""Read the answer off the iterate, and hand it and the multipliers to the certificate."""

import numpy as np

from tvgl.engine import certificate
from tvgl.engine.admm.workspace import Workspace
from tvgl.engine.arrays import diagonal, flattened, log_determinants
from tvgl.engine.kernels.runs import over_runs
from tvgl.engine.problem import Terms


def read_answer(whole: Workspace, entries: slice) -> None:
    """Fill those of these entries that lie in the upper triangle, and their mirror images."""
    f, p, component = whole.flat, whole.layout.signals, whole.component[0]
    rows, columns = np.divmod(np.arange(entries.start, entries.stop), p)
    possible = (rows <= columns) & (component[rows] == component[columns])
    own, mirror = (rows * p + columns)[possible], (columns * p + rows)[possible]
    values, precision = np.empty((len(f.X), len(own))), flattened(whole.precision)
    over_runs(f.X, f.Z, f.W, whole.work_beta, own, mirror, whole.anchor.take(own), values)
    precision[:, own] = precision[:, mirror] = values


def certify(part: Workspace) -> None:
    """Fill each slice's share of the objective and of the lower bound."""
    whole, block, (n, p, _) = part.whole, part.block, part.S.shape
    terms = Terms(part.S, part.weights, part.lam, part.beta, part.penalty)
    before = whole.precision[block.start - 1] if block.start else whole.anchor[0]
    part.primal[:] = certificate.objective(terms, part.precision, before, part.levels)
    links = slice(block.start, block.stop + 1)
    beta, N = whole.beta[links], np.zeros((n + 1, p, p))
    np.subtract(whole.W_point[links], whole.W[links], out=N[: len(beta)])
    N[: len(beta)] *= whole.W_rho[links]
    # The soft threshold's multiplier is ρ·point, clipped.
    sparsity = np.multiply(part.Z_rho, part.Z_point, dtype=np.float64)
    free = whole.free[links] if whole.layout.freezes else None
    part.dual[:] = certificate.lower_bound(terms, sparsity, N, beta, free)
    if block.start == 0:
        part.dual[0] -= np.vdot(N[0], whole.anchor)


def make_definite(part: Workspace) -> None:
    """Raise the diagonal of any unfinished answer that is not yet a precision matrix."""
    np.clip(np.nan_to_num(part.precision, copy=False), -1e100, 1e100, out=part.precision)
    part.levels[~np.isfinite(part.levels)] = 1
    for matrix in part.precision[:, None]:
        extra = 1e-3 * np.abs(diagonal(matrix)) + 1e-30
        while not np.isfinite(log_determinants(matrix)[0]):
            diagonal(matrix)[:] += extra
            extra *= 2
