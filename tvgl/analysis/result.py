"""What `tvgl.fit` returns: a network for each slice, and how they change."""

from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from tvgl.analysis import networks
from tvgl.analysis.settings import Settings
from tvgl.analysis.shifts import describe_shifts, find_spikes
from tvgl.data.slices import Slices
from tvgl.engine.attribution import node_change
from tvgl.engine.solution import Solution
from tvgl.errors import InputError


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """T networks over p signals. Everything but the fields is worked out on first use."""

    table: pd.DataFrame
    slices: Slices
    settings: Settings
    solution: Solution
    notes: list[str] = field(default_factory=list)
    seconds: float = 0.0

    @property
    def precision(self) -> np.ndarray:
        """(T, p, p) inverse covariances of the standardised signals."""
        return self.solution.precision

    @property
    def times(self) -> pd.Index:
        """The start of each slice."""
        return self.slices.times

    @property
    def names(self) -> list[str]:
        return list(self.slices.names)

    @cached_property
    def partial_correlation(self) -> np.ndarray:
        """(T, p, p), with ones on the diagonal."""
        partial = np.empty_like(self.precision)
        for chunk in networks.chunks(partial):
            partial[chunk] = networks.partial_correlation(self.precision[chunk])
        return partial

    @cached_property
    def deviation(self) -> np.ndarray:
        """(T,) size of the change in precision from slice t − 1 to t."""
        return networks.deviation(self.precision)

    @cached_property
    def structure_deviation(self) -> np.ndarray:
        """(T,) size of the change in partial correlations, to which volatility adds nothing."""
        return networks.deviation(self.precision, networks.partial_correlation)

    @cached_property
    def node_change(self) -> np.ndarray:
        """(T, p) each node's own share of the change from slice t − 1 to t."""
        shares = np.zeros(self.precision.shape[:2])
        for where, change in networks.changes(self.precision):
            moved = self.deviation[where] > 0
            if moved.any():
                shares[where][moved] = node_change(change[moved])
        return shares

    @cached_property
    def edge_counts(self) -> np.ndarray:
        """(T,) number of edges in each slice."""
        return networks.edge_counts(self.precision)

    @cached_property
    def _shifts(self) -> pd.DataFrame:
        spikes = find_spikes(self.precision, self.deviation)
        return describe_shifts(self.precision, spikes, self.times, self.names)

    def shifts(self) -> pd.DataFrame:
        """The shifts, largest first."""
        return self._shifts.copy()

    def edges(self, t: Any) -> pd.DataFrame:
        """The edges of slice number `t`, strongest first."""
        precision = self.precision[self._slice_number(t)]
        sources, targets = np.nonzero(np.triu(precision, 1))
        names = np.array(self.names, dtype=object)
        edges = pd.DataFrame(
            {
                "source": names[sources],
                "target": names[targets],
                "partial_correlation": networks.partial_correlation(precision)[sources, targets],
                "precision": precision[sources, targets],
                "lag": 0,
            }
        )
        return edges.sort_values(
            "partial_correlation", key=np.abs, ascending=False, kind="stable", ignore_index=True
        )

    def _slice_number(self, t: Any) -> int:
        count = len(self.times)
        if isinstance(t, bool) or not isinstance(t, Integral) or not -count <= int(t) < count:
            raise InputError(
                f"There is no slice {t!r}. Give a slice number from 0 to {count - 1}, "
                "or use result.at(time) for the network at a time."
            )
        return int(t)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "partial_correlation"}

    def __repr__(self) -> str:
        settings = self.settings
        return (
            f"<tvgl result: {len(self.names)} signals, {len(self.times)} slices, "
            f"penalty={settings.penalty!r}, lam={settings.lam:.3g}, beta={settings.beta:.3g}, "
            f"{self.edge_counts.mean():.0f} edges a slice>"
        )
