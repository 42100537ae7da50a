"""Compile the kernels ahead of need."""

import numpy as np

from tvgl.engine.attribution import node_change
from tvgl.engine.memory import SPARSE_FROM
from tvgl.engine.penalties import PENALTIES
from tvgl.engine.solve import solve


def warm_up() -> None:
    """Compile, or load from disk, every penalty's kernels in both precisions and routes."""
    S = np.array([[[2.0, 1.0], [1.0, 2.0]], [[1.0, 0.0], [0.0, 3.0]]])
    for tol in (1e-4, 1e-9):
        for penalty in PENALTIES:
            node_change(solve(S, 0.1, 0.1, penalty, tol=tol, workers=1).precision)
    for penalty in (name for name, each in PENALTIES.items() if each.sparse_stiffness):
        solve(np.kron(np.eye(SPARSE_FROM // 2), S), 0.1, 0.1, penalty, workers=1)
