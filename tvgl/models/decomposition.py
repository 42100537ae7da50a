"""A table as its model takes it apart. The fit, the events, `compare` and streams all read this."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from tvgl.data.prepare.ranks import normal_scores
from tvgl.data.prepare.rows import Prepared
from tvgl.models.markets.returns import Market


@dataclass(frozen=True)
class Decomposition:
    """n rows of q signals, of which p are in the network.

    A row of those p is `scale × residuals + loadings · factors`, in the units of `residuals`. The k
    factors are independent, with unit variance.
    """

    readings: Prepared  # the q signals: returns, or levels with totals as rates and angles unwound
    residuals: Prepared  # the p that the network is fitted to
    scale: np.ndarray | None = None  # (n, p); None where it is 1 throughout
    loadings: np.ndarray | None = None  # (n, p, k)
    floor: np.ndarray | None = None  # (p,) the least variance that a slice is given
    resting: np.ndarray | None = None  # (n, p) where a signal does not move
    dials: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # lowest value, turn

    @cached_property
    def columns(self) -> np.ndarray:
        """(p,) the place in `readings` of each signal of the network."""
        return pd.Index(self.readings.names).get_indexer(self.residuals.names)


@dataclass(frozen=True, kw_only=True)
class FullDecomposition(Decomposition):
    """With what the search for changes needs too. All is NaN where missing."""

    adjusted: np.ndarray  # (n, q) `readings` less cycles and glitches; returns over common scale
    moves: np.ndarray  # (n, q) what each one's own past does not predict, in the same units
    rhythm: np.ndarray  # (n, q) how loud `moves` are at that time of day or week
    even: np.ndarray  # (n, p) `residuals` at one scale throughout, and NaN at rest
    periods: Sequence[Sequence[float]]  # of each one's cycles, in rows
    market: Market | None = None

    @cached_property
    def scores(self) -> np.ndarray:
        """(n, p) `even` as normal scores, whose correlations no heavy tail or skew can sway."""
        return without_loud_rows(normal_scores(self.even).astype(np.float32))


def without_loud_rows(rows: np.ndarray) -> np.ndarray:
    """Each row over the best linear estimate of its own scale: 1 where rows differ only by chance.

    A day on which all signals leap would otherwise count for many.
    """
    seen, filled = np.isfinite(rows), np.nan_to_num(rows)
    squares = np.einsum("ij,ij->i", filled, filled) / np.maximum(seen.sum(axis=1), 1)
    if not seen.any() or not (usual := squares[seen.any(axis=1)]).var():
        return rows
    moments = filled.T @ filled / len(rows)
    chance = 2 * np.sum(moments**2) / np.trace(moments) ** 2
    real = max(1 - chance * usual.mean() ** 2 / usual.var(), 0.0)
    return rows / np.sqrt(1 + real * (squares / usual.mean() - 1), dtype=rows.dtype)[:, None]
