"""A network for each slice, and how they change: what the layers below `tvgl.api` work on."""

from dataclasses import dataclass, field
from functools import cached_property, partial
from numbers import Integral
from typing import Any, Self

import numpy as np
import pandas as pd

from tvgl.analysis import networks
from tvgl.analysis.backdrop_series import backdrop_series
from tvgl.analysis.covariance_series import plain_solution
from tvgl.analysis.guided.evidence import Evidence, gather_evidence
from tvgl.analysis.option_types import require_whole
from tvgl.analysis.reference import Reference
from tvgl.analysis.regimes.find import Regimes, checked_count, regime_starts, regimes_from
from tvgl.analysis.settings import Settings
from tvgl.analysis.shifts.significance import RESAMPLES, shift_p_values
from tvgl.analysis.shifts.spikes import describe_shifts, find_spikes
from tvgl.analysis.slicing import full_decomposition, scales_alone
from tvgl.analysis.tuning.choose import Selection
from tvgl.changes.change import Change
from tvgl.changes.compare import compare_periods
from tvgl.changes.events import at_level, checked, events_table, merged_changes
from tvgl.data.backdrop import Backdrop
from tvgl.data.runs import one_run
from tvgl.data.slices import Slices
from tvgl.engine.attribution import node_change
from tvgl.engine.penalties import PENALTIES
from tvgl.engine.solution import Solution
from tvgl.engine.sparse.stack import Stack
from tvgl.errors import InputError
from tvgl.models.decomposition import FullDecomposition
from tvgl.monitoring.shocks import find_shocks, shocks_table
from tvgl.parallel.long_work import Cancel, LongWork, Progress
from tvgl.parallel.notebook import shows_progress

_REMADE = ("partial_correlation", "decomposition", "as_reference")  # not worth pickling


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """T networks over p signals. Everything but the fields is worked out on first use."""

    table: pd.DataFrame
    slices: Slices
    settings: Settings
    solution: Solution
    notes: list[str] = field(default_factory=list)
    seconds: float = 0.0
    selection: Selection | None = None  # how "auto" was resolved
    method: str = "tvgl"  # or the name of a baseline
    known_events: dict[tuple[float, int], pd.DataFrame] = field(default_factory=dict)  # alpha, seed
    known_regimes: dict[int | str, pd.Series] = field(default_factory=dict)  # starts, by count
    reference: "pd.DataFrame | Estimate | None" = None  # Internal: good data that is saved with it.

    @property
    def precision(self) -> np.ndarray:
        """(T, p, p) inverse covariances of the standardised signals. An absent edge is 0."""
        return self.solution.precision

    @property
    def matrices(self) -> Stack:
        """Internal: `precision` as it is kept. Index it for a few slices without making all."""
        return self.solution.matrices

    @property
    def times(self) -> pd.Index:
        """The start of each slice."""
        return self.slices.times

    @property
    def names(self) -> list[str]:
        """The p columns: the signals, then any lagged copies of them."""
        return list(self.slices.names)

    @property
    def signals(self) -> list[str]:
        """The names without the lagged copies."""
        return self.names[: len(self.names) // (self.settings.lags + 1)]

    @cached_property
    def partial_correlation(self) -> np.ndarray:
        """(T, p, p) −Θᵢⱼ/√(ΘᵢᵢΘⱼⱼ), with ones on the diagonal."""
        found = np.empty(self.matrices.shape)
        for chunk in networks.chunks(found):
            found[chunk] = networks.partial_correlation(self.matrices[chunk])
        return found

    @cached_property
    def deviation(self) -> np.ndarray:
        """(T,) Frobenius norm of the change in precision from slice t − 1 to t; 0 at first."""
        return networks.deviation(self.matrices)

    @cached_property
    def structure_deviation(self) -> np.ndarray:
        """(T,) size of the change in partial correlations, to which volatility adds nothing."""
        return networks.deviation(self.matrices, networks.partial_correlation)

    @cached_property
    def node_change(self) -> np.ndarray:
        """(T, p) each node's own share of the change from slice t − 1 to t."""
        shares = np.zeros(self.matrices.shape[:2])
        for where, change in networks.changes(self.matrices):
            moved = self.deviation[where] > 0
            if moved.any():
                shares[where][moved] = node_change(change[moved])
        return shares

    @cached_property
    def edge_counts(self) -> np.ndarray:
        """(T,) number of edges in each slice."""
        return networks.edge_counts(self.matrices, len(self.signals))

    @cached_property
    def backdrop(self) -> pd.DataFrame:
        """For each slice, `volatility` (1 is the run's) and `comovement` (a share of variance)."""
        return backdrop_series(self.slices, self._backdrop)

    @cached_property
    def _backdrop(self) -> Backdrop:
        # A file from before the models does not hold the signals' scales.
        return self.slices.backdrop or scales_alone(self.table, self.slices, self.settings)

    def covariance(self, t: int) -> pd.DataFrame:
        """One slice's covariance, with the scale and factors that the model took out put back.

        Args:
            t: the slice's number; a negative one counts from the end.

        Returns:
            A frame, signal by signal, in the transformed signals' own units.
        """
        t, signals = self._slice_number(t), self.signals
        rest = np.linalg.inv(self.matrices[t])[: len(signals), : len(signals)]
        return pd.DataFrame(self._backdrop.covariance(t, (rest + rest.T) / 2), signals, signals)

    @cached_property
    def _shifts(self) -> pd.DataFrame:
        cuts = self.evidence.cuts if self.settings.refine and "evidence" in vars(self) else []
        steps = {cut.slice for cut in cuts if cut.is_structural and cut.strength >= 1}
        in_steps = PENALTIES[self.settings.penalty].is_norm
        spikes = find_spikes(self.matrices, self.deviation, sorted(steps) if in_steps else ())
        return describe_shifts(self.matrices, spikes, self.times, self.signals)

    @shows_progress
    def shifts(
        self,
        test: bool = False,
        *,
        seed: int = 0,
        resamples: int = RESAMPLES,
        progress: Progress | None = None,
        cancel: Cancel | None = None,
        workers: int | str = "auto",
        client: Any = None,
    ) -> pd.DataFrame:
        """The peaks of the deviation, largest first. Unlike events, they depend on λ and β.

        Args:
            test: add a p-value, corrected for searching all times, from a block permutation test.
            seed, resamples: the permutations' seed and number. No p-value is below 1/(number + 1).
            progress, cancel, workers, client: as for `tvgl.fit`.

        Returns:
            A row a shift: slice and time (where the change is largest), size (the Frobenius norm of
            the change from slice `before` to slice `after`), node (with the largest share of it),
            kind ("one node", "a few edges" or "global") and volatility (from 0 if only partial
            correlations changed, to 1 if only scales did).
        """
        shifts = self._shifts.copy()
        if test:
            shifts["p_value"] = shift_p_values(
                self.slices,
                list(zip(shifts["before"] + 1, shifts["after"], strict=True)),
                LongWork(progress, cancel, workers, client),
                seed=require_whole("seed", seed, 0),
                resamples=require_whole("resamples", resamples, 19),
            )
        return shifts

    @shows_progress
    def events(
        self,
        alpha: float = 0.05,
        seed: int = 0,
        *,
        progress: Progress | None = None,
        cancel: Cancel | None = None,
        workers: int | str = "auto",
        client: Any = None,
    ) -> pd.DataFrame:
        """What happened, when and to which signals: the sure ones by size, and then by p-value.

        The penalty, λ, β and the window play no part.

        Args:
            alpha: the family-wise error rate. It only filters, so lists at two levels nest.
            seed: has no effect, since nothing is resampled.
            progress, cancel, workers, client: as for `tvgl.fit`.

        Returns:
            A row an event: time, end (of an episode), type, signals (the most involved first),
            p_value (corrected for the whole search), text, shape ("step", "episode" or "trend"),
            node (the one signal that rewired) and size (in standard deviations, or Fisher's z).
        """
        key = checked(alpha), require_whole("seed", seed, 0)
        work = LongWork(progress, cancel, workers, client)
        if key not in self.known_events:
            self.known_events[key] = at_level(self._all_events(work), key[0])
        work.report(1.0, "Found the events")
        return self.known_events[key].copy()

    def _all_events(self, work: LongWork) -> pd.DataFrame:
        if "evidence" in vars(self):
            return self.evidence.events
        return events_table(self._changes(work), self.decomposition)

    def _changes(self, work: LongWork) -> list[Change]:
        if "_found" not in vars(self):
            vars(self)["_found"] = merged_changes(self.decomposition, work)
        return vars(self)["_found"]

    @cached_property
    def decomposition(self) -> FullDecomposition:
        """Internal: the rows as the model takes them apart."""
        return full_decomposition(self.table, self.settings, self.slices.decomposition)

    @cached_property
    def evidence(self) -> Evidence:
        """Internal: the tests of the edges. A guided fit comes with them."""
        work = LongWork(workers=1)
        return gather_evidence(self._changes(work), self.decomposition, self.slices, work)

    @cached_property
    def as_reference(self) -> Reference:
        """Internal: the table as good data, which other runs are checked against."""
        return Reference(self.table, self.settings)

    @cached_property
    def first_stage(self) -> Solution | None:
        """The paper's plain optimum at this λ and β, if the fit is a guided one."""
        is_guided = self.settings.refine
        return plain_solution(self.slices, self.settings, LongWork()) if is_guided else None

    def regime_starts(self, count: int | str) -> pd.Series | None:
        """Internal: those that are known, if only because they guided the fit."""
        guiding = self.evidence.regimes if count == "auto" and "evidence" in vars(self) else None
        return self.known_regimes.get(count, guiding)

    def found_regimes(self, count: int | str, work: LongWork) -> Regimes:
        """Internal: `Result.regimes`, for the layers below it."""
        parts = self.decomposition
        count = checked_count(count, len(parts.readings.index)) or "auto"
        starts = self.regime_starts(count)
        self.known_regimes[count] = regime_starts(parts, count, work) if starts is None else starts
        work.report(1.0, "Found the regimes")
        index = one_run(self.table, self.settings.run).index
        return regimes_from(self.known_regimes[count], parts, index)

    def shocks(self, limit: int = 50) -> pd.DataFrame:
        """Sudden moves of five deviations or more, the largest first. Facts, with no p-value.

        Args:
            limit: the most that are listed.

        Returns:
            A row a shock: time, signals (the one that moved the most, then those that moved with
            it), size (in trailing standard deviations) and text.
        """
        parts = self.decomposition
        return shocks_table(
            find_shocks(parts, require_whole("limit", limit, 0)), parts.readings.index
        )

    def compare(
        self, before: tuple[Any, Any], after: tuple[Any, Any], of: str = "pairs"
    ) -> pd.DataFrame:
        """What differs between two periods, the clearest first.

        Args:
            before, after: each a (start, end), both included.
            of: "pairs" for correlations, or "signals" for each one's level and volatility.

        Returns:
            For pairs: source, target, and before, after and p_value net of what the model takes
            out; then raw_before, raw_after and raw_p_value of the plain correlation. For signals:
            signal, measure, before, after and p_value. P-values are corrected for their number.
        """
        return compare_periods(self.decomposition, before, after, of)

    def edges(self, t: int) -> pd.DataFrame:
        """One slice's edges, strongest first. On a plain fit, the first call searches for events.

        Args:
            t: the slice's number; a negative one counts from the end.

        Returns:
            A row an edge: source, target, partial_correlation and precision as fitted, lag, and
            then the test of its rows: low and high (95%, of the unshrunk partial correlation) and
            q_value (the false discovery rate at which it passes).
        """
        t = self._slice_number(t) % len(self.times)
        return networks.edge_table(
            self.matrices[t], self.signals, partial(self.evidence.of_pairs, t)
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
        state = {name: value for name, value in vars(self).items() if name not in _REMADE}
        return state | {"slices": self.slices and self.slices.lightened()}

    @classmethod
    def of(cls, estimate: "Estimate", **fields: Any) -> Self:
        """Internal: like `dataclasses.replace`, but what has been worked out already is kept."""
        twin = object.__new__(cls)
        vars(twin).update(vars(estimate), **fields)
        return twin

    def __copy__(self) -> Self:
        """Share the arrays; left to itself, `copy` would use the packed state."""
        return self.of(self)

    def __repr__(self) -> str:
        settings = self.settings
        return (
            f"<tvgl result: {len(self.names)} signals, {len(self.times)} slices, "
            f"penalty={settings.penalty!r}, lam={settings.lam:.3g}, beta={settings.beta:.3g}, "
            f"{self.edge_counts.mean():.0f} edges a slice>"
        )
