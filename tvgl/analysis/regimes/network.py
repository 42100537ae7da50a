"""The network of one regime, pooled over its visits."""

import numpy as np
import pandas as pd

from tvgl.analysis.networks import edge_table
from tvgl.analysis.settings import Settings
from tvgl.analysis.tuning.rule_of_thumb import strengths_for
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


def regime_edges(parts: FullDecomposition, chosen: np.ndarray, settings: Settings) -> pd.DataFrame:
    """The graphical lasso of the residuals in the rows that `chosen` (n,) marks as True."""
    names, rows = parts.residuals.names, parts.residuals.values[chosen]
    rows = rows - np.nansum(rows, axis=0) / np.isfinite(rows).sum(axis=0).clip(1)
    covariance = complete(rows, np.array([0, len(rows)]))[0]
    raise_to_floor(covariance, np.array([_LEAST_VARIANCE]) if parts.floor is None else parts.floor)
    # The fit's λ, unless so few rows need more; and on correlations, to be fair to a calm regime.
    lam = strengths_for(1, len(names), len(rows), "l1")[0]
    lam = lam if isinstance(settings.lam, str) else max(lam, settings.lam)
    deviations = np.sqrt(np.diag(covariance[0]))
    scale = np.outer(deviations, deviations)
    solution = solve(covariance / scale, lam, 0.0, "l1", workers=1, names=names)
    return edge_table(solution.precision[0] / scale, names)
