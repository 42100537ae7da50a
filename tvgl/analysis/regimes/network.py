"""The networks of regimes, each pooled over its visits."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from tvgl.analysis.guided.cuts import LEVEL
from tvgl.analysis.guided.evidence import interval_columns
from tvgl.analysis.guided.weights import LEAST_LAM
from tvgl.analysis.networks import edge_table
from tvgl.analysis.regimes.pair_tests import centred_and_filled, regime_tests, without_echoes
from tvgl.data.backdrop import raise_to_floor
from tvgl.engine.solve import solve
from tvgl.models.decomposition import FullDecomposition

_LEAST_VARIANCE = 0.01  # of the run's, so that a signal that never moves has a finite precision


def regime_edges(
    parts: FullDecomposition, labels: np.ndarray, regimes: Sequence[np.ndarray]
) -> list[pd.DataFrame]:
    """The edges that pass, unshrunk, in the residuals of the rows that each of `regimes` marks."""
    rows = without_echoes(parts, labels)
    seen = np.isfinite(rows) if parts.resting is None else np.isfinite(rows) & ~parts.resting
    tests = regime_tests(rows, seen, regimes, np.zeros(rows.shape[1], dtype=bool))
    return [
        _edges(parts, rows[own], np.array([each[k] for each in tests[:3]]))
        for k, own in enumerate(regimes)
    ]


def _edges(parts: FullDecomposition, rows: np.ndarray, by_pair: np.ndarray) -> pd.DataFrame:
    """`by_pair` is (3, pairs): z, its error and the q-value."""
    names, covariance = parts.residuals.names, centred_and_filled(rows)[0]
    raise_to_floor(covariance, np.array([_LEAST_VARIANCE]) if parts.floor is None else parts.floor)
    tests = np.ones((3, len(names), len(names)))
    tests[:, *np.triu_indices(len(names), 1)] = by_pair
    lam = np.where(np.minimum(tests[2], tests[2].T) <= LEVEL, LEAST_LAM, 2.0)
    # On correlations, which a λ of 2 bars, and which are fair to a calm regime.
    deviations = np.sqrt(np.diag(covariance[0]))
    scale = np.outer(deviations, deviations)
    solution = solve(covariance / scale, lam, 0.0, "l1", workers=1, names=names)
    return edge_table(
        solution.precision[0] / scale, names, lambda *pair: interval_columns(*tests[:, *pair])
    )
