"""The network of one regime, pooled over its visits."""

import numpy as np
import pandas as pd

from tvgl.analysis.guided.cuts import LEVEL
from tvgl.analysis.guided.evidence import interval_columns
from tvgl.analysis.guided.partial_tests import false_discovery_rates, partial_tests
from tvgl.analysis.guided.weights import LEAST_LAM
from tvgl.analysis.networks import edge_table
from tvgl.changes.correlations import FEWEST_ROWS
from tvgl.data.backdrop import raise_to_floor
from tvgl.data.prepare.missing import complete
from tvgl.engine.solve import solve
from tvgl.models.decomposition import FullDecomposition

_LEAST_VARIANCE = 0.01  # of the run's, so that a signal that never moves has a finite precision


def settled_rows(labels: np.ndarray, regime: int) -> np.ndarray:
    """(n,) a regime's rows but for those at a switch, whose jump would tie every signal."""
    own = labels == regime
    padded = np.pad(own, (2, 1), mode="edge")  # A switch is dated to within a row.
    settled = own & padded[:-3] & padded[1:-2] & padded[3:]
    return settled if settled.sum() >= FEWEST_ROWS else own


def regime_edges(parts: FullDecomposition, chosen: np.ndarray) -> pd.DataFrame:
    """The edges that pass, unshrunk, in the residuals of the rows that `chosen` marks as True."""
    names, rows = parts.residuals.names, parts.residuals.values[chosen]
    rows = rows - np.nansum(rows, axis=0) / np.isfinite(rows).sum(axis=0).clip(1)
    covariance, filled = complete(rows, np.array([0, len(rows)]))
    raise_to_floor(covariance, np.array([_LEAST_VARIANCE]) if parts.floor is None else parts.floor)
    seen = (
        np.isfinite(rows) if parts.resting is None else np.isfinite(rows) & ~parts.resting[chosen]
    )
    pairs = np.triu_indices(len(names), 1)
    z, errors = partial_tests(filled, seen, *pairs, np.zeros(len(names), dtype=bool))
    tests = np.ones((3, len(names), len(names)))
    tests[:, *pairs] = z, errors, false_discovery_rates(z, errors, LEVEL)[0]
    lam = np.where(np.minimum(tests[2], tests[2].T) <= LEVEL, LEAST_LAM, 2.0)
    # On correlations, which a λ of 2 bars, and which are fair to a calm regime.
    deviations = np.sqrt(np.diag(covariance[0]))
    scale = np.outer(deviations, deviations)
    solution = solve(covariance / scale, lam, 0.0, "l1", workers=1, names=names)
    return edge_table(
        solution.precision[0] / scale, names, lambda *pair: interval_columns(*tests[:, *pair])
    )
